#include "app/gui/base_map_menu.h"

#include <QDesktopServices>
#include <QFileDialog>
#include <QSettings>

#include "core/base/error.h"
#include "widgets/panels/form_dialog.h"

namespace transect {
namespace {

std::optional<TileSource> savedTiles() {
    const QSettings settings;
    if (!settings.value("tiles/on").toBool()) return std::nullopt;
    try {
        return TileSource(settings.value("tiles/address").toString(),
                          settings.value("tiles/credit").toString());
    } catch (const Error&) {
        return std::nullopt;
    }
}

}  // namespace

BaseMapMenu::BaseMapMenu(QWidget* parent)
    : QMenu("&Base map", parent),
      tiles_(savedTiles()),
      no_tiles_(addAction("&No tiles, and no network", this, [this] { setTiles(std::nullopt); })),
      open_street_map_(addAction("Tiles from &OpenStreetMap", this,
                                 [this] { setTiles(TileSource::openStreetMap()); })),
      address_(addAction("Tiles from an &address…", this, &BaseMapMenu::askForAddress)) {
    auto* group = new QActionGroup(this);
    for (QAction* choice : {no_tiles_, open_street_map_, address_}) {
        choice->setCheckable(true);
        group->addAction(choice);
    }
    addSeparator();
    addAction("A GeoTIFF or MBTiles &image…", this, [this] {
        const QString path =
            QFileDialog::getOpenFileName(parentWidget(), "Choose a base map", {},
                                         "Images (*.tif *.tiff *.mbtiles);;All files (*)");
        if (!path.isEmpty()) emit imageChosen(path);
    });
    no_image_ = addAction("No i&mage", this, [this] { emit imageChosen({}); });
    addSeparator();
    addAction("OpenStreetMap's &licence", this,
              [] { QDesktopServices::openUrl(QUrl("https://www.openstreetmap.org/copyright")); });
    connect(this, &QMenu::aboutToShow, this, &BaseMapMenu::showChoice);
}

void BaseMapMenu::showChoice() {
    QAction* chosen = !tiles_                                 ? no_tiles_
                      : tiles_ == TileSource::openStreetMap() ? open_street_map_
                                                              : address_;
    chosen->setChecked(true);
}

void BaseMapMenu::setTiles(std::optional<TileSource> tiles) {
    tiles_ = std::move(tiles);
    QSettings settings;
    settings.setValue("tiles/on", tiles_.has_value());
    if (tiles_) {
        settings.setValue("tiles/address", tiles_->address());
        settings.setValue("tiles/credit", tiles_->credit());
    }
    emit tilesChosen();
}

void BaseMapMenu::askForAddress() {
    auto* dialog = new FormDialog(
        "Tiles from an address",
        "Transect asks this server for the tiles that are on show, so it learns which "
        "places you look at. Check that its terms allow this.",
        parentWidget());
    QLineEdit* address = dialog->addField("Address", "https://example.org/tiles/{z}/{x}/{y}.png");
    QLineEdit* credit = dialog->addField("Credit", "as the server's terms ask");
    const QSettings settings;
    address->setText(settings.value("tiles/own address").toString());
    credit->setText(settings.value("tiles/own credit").toString());
    dialog->openFor([this, address, credit] {
        setTiles(TileSource(address->text(), credit->text()));
        QSettings().setValue("tiles/own address", address->text());
        QSettings().setValue("tiles/own credit", credit->text());
    });
}

}  // namespace transect
