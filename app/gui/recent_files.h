#pragma once

#include <QTimer>

#include "widgets/canvas/map_canvas.h"

namespace transect {

/// The newest is first.
QStringList recentFiles();
void addToRecent(const QString& path);
/// What the map last showed of a recent file. Null if there is no picture.
QPixmap recentPicture(const QString& path);

/// Keeps those pictures.
class RecentPictures : public QObject {
    Q_OBJECT

public:
    explicit RecentPictures(const MapCanvas& canvas);

    /// The map is now of this file, or with an empty path, of none.
    void follow(const QString& path);

private:
    void takePicture();

    const MapCanvas& canvas_;
    QString path_;
    QTimer calm_;
    LatestJob job_;
};

}  // namespace transect
