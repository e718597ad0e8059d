#pragma once

#include <QImage>

#include "core/mission/snapshot.h"
#include "core/model/posterior.h"
#include "core/model/track_crossings.h"
#include "core/workflow/project.h"
#include "widgets/basemap/backdrop.h"
#include "widgets/canvas/soundings.h"
#include "widgets/style/colour_map.h"

namespace transect {

struct WaterColumn;

struct Range {
    double min = 0;
    double max = 1;

    double share(double value) const { return (value - min) / (max - min); }
    bool operator==(const Range&) const = default;
};

/// All that a map view draws: a mission, a survey or a plan. Cheap to copy.
struct Scene {
    static Scene of(const Project& project, Snapshot snapshot = {});

    /// Shows another moment of the same mission.
    void show(Snapshot moment);

    Frame frame;
    Quantity quantity;
    Region area;
    Region reachable;
    std::vector<Polygon> keep_outs;
    std::vector<Point> starts;
    std::optional<Point> depot;
    /// Of the true field over all time, so that its map and the truth share their colours.
    std::optional<Range> value_range;
    Snapshot snapshot;
    /// A survey's readings, which are drawn in place of the snapshot's samples.
    std::shared_ptr<const Soundings> soundings;
    std::vector<MarkCount> marks;
    std::shared_ptr<const Selection> selection;
    std::shared_ptr<const std::vector<TrackCrossing>> crossings;
    /// By default, a round one that suits.
    std::optional<double> contour_interval;
    /// Where samples were thought to be, before their positions were corrected.
    LogView<Sample> believed;
    /// The map before that correction.
    std::shared_ptr<const MapState> map_before;
    std::shared_ptr<const Backdrop> backdrop;
    Current current;
    /// What possible fields are drawn from, and the one of them that is on show.
    PosteriorPtr posterior;
    std::shared_ptr<const Raster> possible;
    /// Of a field that varies with depth, of which the map is one layer.
    std::shared_ptr<const WaterColumn> column;
    /// Whether the values are degrees round a circle.
    bool is_of_directions = false;
    /// Otherwise the area is not given the colour of water.
    bool is_of_water = true;
    /// Set if the map is of a change, which is grey where it is not significant.
    QString change_colours;
    /// What only one of the two surveys of a change covers.
    Region unsurveyed;
    /// How many deviations each place lies beyond the level that is asked for.
    std::shared_ptr<const Raster> limit_scores;
    /// One for each start. They weigh the Voronoi cells.
    std::vector<double> speeds_mps;
    /// Nothing if the radio is perfect, and so has nothing to show.
    std::optional<double> radio_range_m;
    /// Of a mission or a plan. A survey has none.
    std::optional<GoalSpec> goal;
    /// The map without a plan's lines, where the snapshot's is that with them.
    std::shared_ptr<const MapState> before_plan;
    /// What stands for the true field is only the map of the project's surveys.
    bool is_truth_surveyed = false;
    /// Nothing has been drawn on the true field, as in a project that is only an outline.
    bool is_truth_blank = false;
};

enum class FieldKind {
    Mean,
    Truth,
    Variance,
    Error,
    Density,
    Before,
    Change,
    Uncertainty,
    Possible,
    Chance,
    Weights,
    None
};

/// "mean", "truth" and so on, in the enum's order.
const QStringList& fieldKindKeys();
QString fieldKindTitle(FieldKind kind);
/// Whether its goal or its density makes some places matter more than others.
bool hasWeights(const Scene& scene);
bool canShow(const Scene& scene, FieldKind kind);

enum class Layer {
    Robots,
    Tracks,
    Routes,
    Samples,
    Basis,
    Voronoi,
    Overlay,
    Contours,
    ColourBar,
    ScaleBar,
    Crossings,
    Current,
    Shoals,
    Links,
    Answer,
    Key,
    Count
};

QString layerTitle(Layer layer);
/// Whether the scene has anything to draw in a layer.
bool hasLayer(const Scene& scene, Layer layer);

struct MapStyle {
    FieldKind kind = FieldKind::Mean;
    /// Empty for the one that suits the kind.
    QString colour_map;
    std::optional<Range> range;
    unsigned layers = ~(bit(Layer::Voronoi) | bit(Layer::Contours) | bit(Layer::Samples) |
                        bit(Layer::Crossings) | bit(Layer::Basis));
    int selected_node = -1;

    static constexpr unsigned bit(Layer layer) { return 1U << static_cast<unsigned>(layer); }
    bool shows(Layer layer) const { return (layers & bit(layer)) != 0; }
    void show(Layer layer, bool shown) {
        layers = shown ? layers | bit(layer) : layers & ~bit(layer);
    }
    bool operator==(const MapStyle&) const = default;
};

/// A raster, with how to colour it. The raster is null where there is nothing to show.
struct Heat {
    std::shared_ptr<const Raster> raster;
    Range range;
    QString label;
    const ColourMap* colours = nullptr;
    /// For each cell, whether it is grey instead. Empty for none.
    std::vector<bool> greyed;

    /// North up, with a transparent pixel for each cell that has no value.
    QImage image() const;
};

/// Before there is any map, the mean shows the truth unless that is blank, so that a scenario opens
/// on its field.
Heat heatOf(const Scene& scene, const MapStyle& style);

/// Colours the cells that `box` touches, in an image as large as the raster.
void colourCells(const Raster& raster, const Heat& heat, const Box& box, QImage& image);

}  // namespace transect
