#pragma once

#include <QActionGroup>
#include <QMenu>

#include "widgets/basemap/tile_source.h"

namespace transect {

/// Chooses the base map. The choice of tiles is the user's own setting, and no part of any project.
class BaseMapMenu : public QMenu {
    Q_OBJECT

public:
    explicit BaseMapMenu(QWidget* parent = nullptr);

    const std::optional<TileSource>& tiles() const { return tiles_; }
    /// Remembers the choice, and emits tilesChosen().
    void setTiles(std::optional<TileSource> tiles);
    void setHasImage(bool has_image) { no_image_->setEnabled(has_image); }

signals:
    void tilesChosen();
    /// Empty for none.
    void imageChosen(const QString& path);

private:
    void askForAddress();
    void showChoice();

    std::optional<TileSource> tiles_;
    QAction* no_tiles_;
    QAction* open_street_map_;
    QAction* address_;
    QAction* no_image_;
};

}  // namespace transect
