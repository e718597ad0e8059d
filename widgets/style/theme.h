#pragma once

#include <QColor>
#include <QFont>
#include <QIcon>

#include <string_view>

namespace transect {

/// The colours that maps and plots are drawn with.
struct Inks {
    QColor paper;
    QColor land;
    QColor water;
    QColor line;
    QColor faint;
    QColor text;
    QColor accent;
    QColor alarm;

    /// Behind a legend, so that it can be read over any map.
    QColor backing() const { return {land.red(), land.green(), land.blue(), 215}; }

    static const Inks& light();
    static const Inks& dark();
    /// For figures: white paper.
    static const Inks& print();
    /// Those of the application's theme.
    static const Inks& current();
};

void applyTheme(bool dark);
bool isDarkTheme();

/// Whether the user would rather see uncertainty as a variance than as ±.
bool prefersVariance();
void setPrefersVariance(bool prefers);

/// The font of maps, plots and figures, 12 pixels high.
QFont drawingFont();

/// A line icon that follows the theme.
QIcon icon(const char* name);

inline QString qt(std::string_view text) {
    return QString::fromUtf8(text.data(), static_cast<qsizetype>(text.size()));
}
/// A tooltip that wraps, and shows markup as the text that it is.
QString plainToolTip(const QString& text);

}  // namespace transect
