#pragma once

#include <QCheckBox>
#include <QComboBox>

#include "widgets/canvas/scene.h"

namespace transect {

/// Chooses a map's field, colours and layers.
class LayersPanel : public QWidget {
    Q_OBJECT

public:
    explicit LayersPanel(QWidget* parent = nullptr);

    const MapStyle& mapStyle() const { return style_; }
    /// Emits changed() if it differs.
    void setMapStyle(const MapStyle& style);
    /// Leaves out the fields and the layers that the scene lacks. The maps that a mission is about
    /// to have can be chosen before it starts.
    void offerPartsOf(const Scene& scene, bool is_mission);
    /// A mission has two maps to choose from, of which one is on show.
    void offerSources(bool has_two, bool shows_best);
    /// Nothing until the user has chosen.
    std::optional<bool> wantsBestMap() const { return wants_best_; }
    /// Under an imperfect radio, each of so many robots has a map too.
    void offerKnowers(int robots);
    /// The robot whose map the user has chosen.
    std::optional<int> knower() const { return knower_; }
    void chooseKnower(int robot);
    void forgetSource();

signals:
    void sourceChosen();
    void changed(const transect::MapStyle& style);

private:
    void offerLayers(const Scene& scene);
    void showStyle();
    void readControls();

    MapStyle style_;
    std::optional<bool> wants_best_;
    std::optional<int> knower_;
    QComboBox* source_;
    QComboBox* kind_;
    QComboBox* colours_;
    std::vector<QCheckBox*> layers_;
    /// The bits of the layers that are on offer.
    unsigned offered_ = 0;
};

}  // namespace transect
