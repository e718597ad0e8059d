#include <QApplication>
#include <QIconEngine>
#include <QPainter>
#include <QPalette>
#include <QSvgRenderer>

#include <map>

#include "widgets/style/theme.h"

namespace transect {
namespace {

/// SVG paths on a 24 × 24 grid. A leading "*" fills the path.
const std::map<std::string_view, const char*> kPaths{
    {"play", "*M8 5v14l11-7z"},
    {"pause", "*M7 5h3v14h-3zM14 5h3v14h-3z"},
    {"step", "*M6 6v12l9-6zM18 6v12"},
    {"step-back", "*M18 6v12l-9-6zM6 6v12"},
    {"reverse", "*M16 5v14l-11-7z"},
    {"stop", "*M7 7h10v10h-10z"},
    {"reset", "M5 5v5h5M5.5 10a7.3 7.3 0 1 1-.3 4"},
    {"branch", "M7 4v16M7 15c0-5 10-2 10-9M14 8l3-3 3 3"},
    {"open", "M3 18V6h6l2 2h8v3M3 18l3-7h16l-3 7z"},
    {"save", "M5 4h11l3 3v13H5zM8 4v5h7V4M8 20v-6h8v6"},
    {"examples", "M4 4h7v7H4zM13 4h7v7h-7zM4 13h7v7H4zM13 13h7v7h-7z"},
    {"figure", "M4 5h16v14H4zM4 16l5-5 4 4 2-2 5 5M16 9v.1"},
    {"undo", "M9 5L4 10l5 5M4 10h10a5 4.5 0 0 1 0 9h-3"},
    {"redo", "M15 5l5 5-5 5M20 10H10a5 4.5 0 0 0 0 9h3"},
    {"fit", "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5"},
    {"close", "M7 7l10 10M17 7L7 17"},
    {"pan",
     "M12 3v18M3 12h18M9.5 5.5L12 3l2.5 2.5M9.5 18.5L12 21l2.5-2.5M5.5 9.5L3 12l2.5 2.5M18.5 "
     "9.5L21 12l-2.5 2.5"},
    {"edit", "M6 4l12 8-5.5 1.5L10 19z"},
    {"brush", "M20 4l-9 8 2 2zM10 13c-4 0-2 5-6 6 4 2 9 0 8-4z"},
    {"blob", "M4 16a9 5.5-30 1 1 16-8 9 5.5-30 1 1-16 8M9 13.5a3.3 2-30 1 1 6-3 3.3 2-30 1 1-6 3"},
    {"front", "M3 17c5 0 3-6 9-5s4-6 9-6M7 11l-2-3M13 8l-1-3"},
    {"polygon", "*M5 9l7-4 7 5-3 9H7z"},
    {"boundary", "M5 8l8-4 7 6-4 10-10-3z"},
    {"keep-out", "M4 12a8 8 0 1 1 16 0 8 8 0 1 1-16 0M6.5 6.5l11 11"},
    {"measure", "M3 16L16 3l5 5L8 21zM7 12l2 2M10 9l2 2M13 6l2 2"},
    {"profile", "M4 4v16h16M7 15c3-9 5-7 7-3s4 0 6-4"},
    {"open-section", "M7 10l5 5 5-5"},
    {"closed-section", "M10 7l5 5-5 5"},
};

class LineIcon final : public QIconEngine {
public:
    explicit LineIcon(QString path) : path_(std::move(path)) {}

    QIconEngine* clone() const override { return new LineIcon(path_); }

    void paint(QPainter* painter, const QRect& rect, QIcon::Mode mode,
               QIcon::State /*state*/) override {
        const QString colour =
            QApplication::palette()
                .color(mode == QIcon::Disabled ? QPalette::Disabled : QPalette::Active,
                       QPalette::ButtonText)
                .name();
        const bool filled = path_.startsWith('*');
        QSvgRenderer(
            QString(
                R"(<svg viewBox="0 0 24 24"><path d="%1" fill="%2" stroke="%3" stroke-width="1.7" stroke-linecap="round" stroke-linejoin="round"/></svg>)")
                .arg(path_.mid(filled ? 1 : 0), filled ? colour : "none", colour)
                .toUtf8())
            .render(painter, rect);
    }

    QPixmap pixmap(const QSize& size, QIcon::Mode mode, QIcon::State state) override {
        QPixmap result(size);
        result.fill(Qt::transparent);
        QPainter painter(&result);
        paint(&painter, result.rect(), mode, state);
        return result;
    }

private:
    QString path_;
};

}  // namespace

QIcon icon(const char* name) {
    return QIcon(new LineIcon(kPaths.at(name)));
}

}  // namespace transect
