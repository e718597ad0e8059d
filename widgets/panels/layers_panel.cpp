#include "widgets/panels/layers_panel.h"

#include <QGridLayout>
#include <QListView>
#include <QStandardItemModel>

namespace transect {
namespace {

/// The layers' boxes come under the two rows of menus, in two columns.
constexpr int kFirstLayerRow = 2;
/// The robots' maps come after the algorithm's own and the best.
constexpr int kFirstKnower = 2;
/// No scene has all the layers.
constexpr int kMostLayerRows = 5;

}  // namespace

LayersPanel::LayersPanel(QWidget* parent)
    : QWidget(parent), source_(new QComboBox), kind_(new QComboBox), colours_(new QComboBox) {
    kind_->setObjectName("field");
    kind_->setAccessibleName("Field");
    kind_->setToolTip("The field that the map shows");
    kind_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    for (int kind = 0; kind < fieldKindKeys().size(); ++kind)
        kind_->addItem(fieldKindTitle(static_cast<FieldKind>(kind)));
    colours_->setAccessibleName("Colour map");
    colours_->setToolTip("The colour map");
    colours_->addItem("Usual colours", QString());
    for (const QString& name : ColourMap::names()) colours_->addItem(name, name);

    source_->setObjectName("source");
    source_->setAccessibleName("Which map");
    source_->setToolTip("The best map is the model of a survey on the mission's samples.");
    source_->addItems({"The algorithm's own map", "The best map of the samples"});
    source_->hide();
    connect(source_, &QComboBox::activated, this, [this](int index) {
        if (index >= kFirstKnower) return chooseKnower(index - kFirstKnower);
        knower_.reset();
        wants_best_ = index == 1;
        emit sourceChosen();
    });

    auto* grid = new QGridLayout(this);
    grid->setContentsMargins(10, 2, 10, 6);
    grid->setVerticalSpacing(2);
    grid->setAlignment(Qt::AlignTop);
    grid->addWidget(source_, 0, 0, 1, 2);
    grid->addWidget(kind_, 1, 0);
    grid->addWidget(colours_, 1, 1);
    for (int layer = 0; layer < static_cast<int>(Layer::Count); ++layer) {
        auto* box = layers_.emplace_back(new QCheckBox(layerTitle(static_cast<Layer>(layer))));
        box->setObjectName(box->text());
        grid->addWidget(box, kFirstLayerRow + layer / 2, layer % 2);
        // Its height stays, so that the page above does not jump as layers come and go.
        if (layer / 2 < kMostLayerRows)
            grid->setRowMinimumHeight(kFirstLayerRow + layer / 2, box->sizeHint().height());
        connect(box, &QCheckBox::clicked, this, &LayersPanel::readControls);
    }
    setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Fixed);
    for (QComboBox* menu : {kind_, colours_})
        connect(menu, &QComboBox::activated, this, &LayersPanel::readControls);
    showStyle();
}

void LayersPanel::setMapStyle(const MapStyle& style) {
    if (style_ == style) return;
    style_ = style;
    showStyle();
    emit changed(style_);
}

void LayersPanel::offerLayers(const Scene& scene) {
    unsigned present = 0;
    for (int layer = 0; layer < std::ssize(layers_); ++layer) {
        if (hasLayer(scene, static_cast<Layer>(layer)))
            present |= MapStyle::bit(static_cast<Layer>(layer));
    }
    if (offered_ == present) return;
    offered_ = present;
    auto* grid = static_cast<QGridLayout*>(layout());
    int place = 0;
    for (int layer = 0; layer < std::ssize(layers_); ++layer) {
        const bool exists = (present & MapStyle::bit(static_cast<Layer>(layer))) != 0;
        grid->removeWidget(layers_[layer]);
        layers_[layer]->setVisible(exists);
        if (!exists) continue;
        grid->addWidget(layers_[layer], kFirstLayerRow + place / 2, place % 2);
        ++place;
    }
}

void LayersPanel::offerPartsOf(const Scene& scene, bool is_mission) {
    offerLayers(scene);
    const auto* model = qobject_cast<QStandardItemModel*>(kind_->model());
    for (int row = 0; row < kind_->count(); ++row) {
        const auto kind = static_cast<FieldKind>(row);
        const bool expected = kind == FieldKind::Mean || kind == FieldKind::Variance ||
                              kind == FieldKind::Uncertainty ||
                              (kind == FieldKind::Weights && hasWeights(scene)) ||
                              (kind == FieldKind::Error && scene.snapshot.truth);
        const bool exists = (is_mission && expected) || canShow(scene, kind);
        model->item(row)->setEnabled(exists);
        qobject_cast<QListView*>(kind_->view())->setRowHidden(row, !exists);
    }
}

void LayersPanel::offerSources(bool has_two, bool shows_best) {
    source_->setVisible(has_two);
    source_->setCurrentIndex(knower_ ? kFirstKnower + *knower_ : shows_best ? 1 : 0);
}

void LayersPanel::offerKnowers(int robots) {
    if (knower_ >= robots) knower_.reset();
    while (source_->count() > kFirstKnower + robots) source_->removeItem(source_->count() - 1);
    for (int robot = source_->count() - kFirstKnower; robot < robots; ++robot)
        source_->addItem(QString("The map as robot %1 knows it").arg(robot + 1));
}

void LayersPanel::chooseKnower(int robot) {
    knower_ = robot;
    emit sourceChosen();
}

void LayersPanel::forgetSource() {
    wants_best_.reset();
    knower_.reset();
}

void LayersPanel::showStyle() {
    kind_->setCurrentIndex(static_cast<int>(style_.kind));
    colours_->setCurrentIndex(std::max(0, colours_->findData(style_.colour_map)));
    for (std::size_t layer = 0; layer < layers_.size(); ++layer)
        layers_[layer]->setChecked(style_.shows(static_cast<Layer>(layer)));
}

void LayersPanel::readControls() {
    MapStyle style = style_;
    style.kind = static_cast<FieldKind>(kind_->currentIndex());
    style.colour_map = colours_->currentData().toString();
    for (std::size_t layer = 0; layer < layers_.size(); ++layer)
        style.show(static_cast<Layer>(layer), layers_[layer]->isChecked());
    setMapStyle(style);
}

}  // namespace transect
