#pragma once

#include <QAbstractButton>
#include <QSet>

#include "tests/support.h"
#include "widgets/style/theme.h"

namespace transect::testing {

/// Keeps the window away from the user's own settings and recovery files.
inline void isolateSettings(const Folder& folder) {
    qputenv("XDG_CONFIG_HOME", folder.path("config").c_str());
    qputenv("XDG_DATA_HOME", folder.path("data").c_str());
    qputenv("XDG_CACHE_HOME", folder.path("cache").c_str());
    applyTheme(false);
}

inline void click(const QWidget& parent, const QString& name) {
    auto* button = parent.findChild<QAbstractButton*>(name);
    if (!button || !button->isEnabled())
        qWarning("No button \"%s\" can be pressed", qPrintable(name));
    REQUIRE(button && button->isEnabled());
    QTest::mouseClick(button, Qt::LeftButton);
}

inline qsizetype coloursIn(QWidget& widget) {
    const QImage image = widget.grab().toImage();
    QSet<QRgb> colours;
    for (int y = 0; y < image.height(); y += 2) {
        for (int x = 0; x < image.width(); x += 2) colours.insert(image.pixel(x, y));
    }
    return colours.size();
}

/// Saves a screenshot into the folder that TRANSECT_SCREENSHOTS names, if it is set.
inline void keepPicture(QWidget& widget, const QString& name) {
    if (!qEnvironmentVariableIsSet("TRANSECT_SCREENSHOTS")) return;
    QTest::qWait(600);
    widget.grab().save(qEnvironmentVariable("TRANSECT_SCREENSHOTS") + "/" + name + ".png");
}

}  // namespace transect::testing
