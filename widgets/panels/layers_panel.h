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
    /// Greys out the fields that the scene lacks.
    void offerFieldsOf(const Scene& scene);

signals:
    void changed(const transect::MapStyle& style);

private:
    void showStyle();
    void readControls();

    MapStyle style_;
    QComboBox* kind_;
    QComboBox* colours_;
    std::vector<QCheckBox*> layers_;
};

}  // namespace transect
