#include "widgets/style/theme.h"

#include <QApplication>
#include <QFontInfo>
#include <QPainter>
#include <QPalette>
#include <QProxyStyle>
#include <QSettings>
#include <QStyle>
#include <QStyleOption>

namespace transect {
namespace {

constexpr const char* kStyleSheet = R"(
    QMainWindow::separator { background: %1; width: 1px; height: 1px; }
    QDockWidget::title { background: palette(window); padding: 5px 8px; }
    QToolBar { border: none; spacing: 2px; padding: 2px 6px; background: palette(window); }
    QMenuBar QToolBar { background: transparent; }
    QDialogButtonBox { dialogbuttonbox-buttons-have-icons: 0; }
    QStatusBar { border-top: 1px solid %1; }
    QStatusBar::item { border: none; }
    QTabWidget::pane { border: none; border-top: 1px solid %1; }
    QTabBar::tab { background: transparent; padding: 6px 10px; border: none; border-bottom: 2px solid transparent; }
    QTabBar::tab:selected { border-bottom-color: palette(highlight); }
    QTabBar::tab:!selected { color: %2; }
    QTabBar::tab:focus { background: %1; }
    QScrollArea { border: none; }
    QToolButton#section { border: none; font-weight: 600; padding: 4px 0; }
    QToolButton#section:focus { color: palette(highlight); }
    QLabel#title { font-size: 24px; font-weight: 600; }
    QLabel#heading { font-size: 15px; font-weight: 600; }
    QLabel#note { color: %2; }
    QLabel#plot-readout { background: palette(window); border: 1px solid %1; border-radius: 3px; padding: 2px 5px; }
    QLabel#caution { color: %4; }
    QLabel#problem { color: %3; }
    QLabel#alarm { background: #C0302B; color: white; font-weight: 600; padding: 4px 6px; border-radius: 3px; }
    QFrame#safety { border-bottom: 1px solid %1; }
    QPushButton#stop-motors { padding: 8px 12px; }
    QPushButton#hold-all { background: #C0302B; color: white; border: none; border-radius: 4px; padding: 8px 18px; font-size: 15px; font-weight: 700; }
    QPushButton#hold-all:focus, QPushButton#hold-all:hover { background: #9C221E; }
    QFrame#grave-finding { background: rgba(214, 60, 50, 34); border-left: 3px solid %3; }
    QFrame#warning-finding { background: rgba(230, 159, 0, 30); border-left: 3px solid #E69F00; }
    QFrame#note-finding { border-left: 3px solid %1; }
    QMenuBar { border-bottom: 1px solid %1; }
    QMenuBar::item { padding: 9px 9px; background: transparent; }
    QMenuBar::item:selected { background: %1; }
    QPushButton#primary { background: palette(highlight); color: white; border: none; border-radius: 4px; padding: 6px 14px; font-weight: 600; }
    QPushButton#primary:focus, QPushButton#primary:hover { background: #1d5fb0; }
    QPushButton#primary:disabled { background: %1; color: %2; }
)";

/// Fusion, whose own outline of a check box is lost on a dark ground.
class Style final : public QProxyStyle {
public:
    Style() : QProxyStyle("Fusion") {}

    void drawPrimitive(PrimitiveElement element, const QStyleOption* option, QPainter* painter,
                       const QWidget* widget) const override {
        QProxyStyle::drawPrimitive(element, option, painter, widget);
        if (element != PE_IndicatorCheckBox || !isDarkTheme()) return;
        const bool focused = option->state.testFlags(State_HasFocus | State_KeyboardFocusChange);
        painter->save();
        painter->setPen(focused ? Inks::dark().accent : QColor(0x646E79));
        painter->setBrush(Qt::NoBrush);
        painter->drawRect(option->rect.adjusted(0, 0, -1, -1));
        painter->restore();
    }
};

}  // namespace

const Inks& Inks::light() {
    static const Inks inks{"#FFFFFF", "#EFECE6", "#D3E3EE", "#4A5560",
                           "#DFE3E8", "#20262D", "#2472D0", "#C0302B"};
    return inks;
}

const Inks& Inks::dark() {
    static const Inks inks{"#1B1F24", "#2A2E33", "#1D3447", "#9AA5B1",
                           "#3A4149", "#E4E8EC", "#3D8BEA", "#FF7B72"};
    return inks;
}

const Inks& Inks::print() {
    static const Inks inks{"#FFFFFF", "#FFFFFF", "#E3EDF4", "#303030",
                           "#E2E2E2", "#000000", "#0072B2", "#C0302B"};
    return inks;
}

const Inks& Inks::current() {
    return isDarkTheme() ? dark() : light();
}

bool isDarkTheme() {
    return QApplication::palette().color(QPalette::Window).lightness() < 128;
}

void applyTheme(bool dark) {
    const Inks& inks = dark ? Inks::dark() : Inks::light();
    const QColor muted(dark ? "#9AA5B1" : "#636E7A");
    QPalette palette(QColor(dark ? "#30363D" : "#F7F8FA"), QColor(dark ? "#23282E" : "#F4F5F7"));
    palette.setColor(QPalette::Base, inks.paper);
    palette.setColor(QPalette::AlternateBase, palette.color(QPalette::Window));
    palette.setColor(QPalette::Highlight, inks.accent);
    palette.setColor(QPalette::Link, inks.accent);
    palette.setColor(QPalette::HighlightedText, Qt::white);
    for (const QPalette::ColorRole role :
         {QPalette::WindowText, QPalette::Text, QPalette::ButtonText}) {
        palette.setColor(role, inks.text);
        palette.setColor(QPalette::Disabled, role, QColor(dark ? "#646E79" : "#A3ABB4"));
    }
    palette.setColor(QPalette::PlaceholderText, QColor("#8A949F"));
    if (qApp->styleSheet().isEmpty()) {
        QApplication::setStyle(new Style);
        // A desktop that has chosen no font falls back on DejaVu, which is too wide for forms.
        QFont font = QApplication::font();
        if (QFontInfo(font).family().startsWith("DejaVu")) {
            font.setFamilies({"Inter", font.family()});
            font.setPixelSize(12);
            QApplication::setFont(font);
        }
    }
    QApplication::setPalette(palette);
    qApp->setStyleSheet(
        QString(kStyleSheet)
            .arg(inks.faint.name(), muted.name(), inks.alarm.name(), dark ? "#E3B341" : "#8A5A00"));
}

bool prefersVariance() {
    return QSettings().value("variance").toBool();
}

void setPrefersVariance(bool prefers) {
    QSettings().setValue("variance", prefers);
}

QFont drawingFont() {
    QFont font;
    font.setFamilies({"Inter", "DejaVu Sans"});
    font.setPixelSize(12);
    // Unhinted text has the same width at every scale, so a layout holds for print too.
    font.setHintingPreference(QFont::PreferNoHinting);
    // Shaping swaps punctuation beside capitals and digits for glyphs that a PDF cannot name.
    font.setStyleStrategy(
        QFont::StyleStrategy(QFont::NoSubpixelAntialias | QFont::PreferNoShaping));
    return font;
}

QString plainToolTip(const QString& text) {
    return "<p>" + text.toHtmlEscaped() + "</p>";
}

}  // namespace transect
