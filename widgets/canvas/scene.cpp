#include "widgets/canvas/scene.h"

#include "core/base/error_bound.h"
#include "core/workflow/answers/answers.h"
#include "core/workflow/answers/goal_answer.h"
#include "widgets/style/theme.h"

namespace transect {
namespace {

Range rangeOf(const Spread& spread) {
    if (spread.count == 0) return {};
    return spread.max > spread.min
               ? Range{spread.min, spread.max}
               : Range{spread.min, spread.min + std::max(1.0, 1e-3 * std::abs(spread.min))};
}

/// The start, the middle of each frame, and moments on the way of the fastest blob across the area.
std::vector<double> tellingMomentsS(const FieldRecipe& recipe, const Region& area) {
    constexpr std::size_t kMoments = 24;
    constexpr double kLatestS = 1e12;
    std::vector<double> moments_s{0};
    for (std::size_t frame = 1; frame < std::min(kMoments, recipe.frames.size()); ++frame)
        moments_s.push_back(std::min(kLatestS, (real(frame) + 0.5) * recipe.frame_s));

    double fastest_mps = 0;
    for (const Shape& shape : recipe.shapes) {
        if (shape.moves()) fastest_mps = std::max(fastest_mps, norm(shape.velocity_mps));
    }
    if (fastest_mps == 0) return moments_s;
    const Box bounds = area.bounds();
    const double crossing_s = std::min(kLatestS, distance(bounds.min, bounds.max) / fastest_mps);
    for (std::size_t step = 1; step <= kMoments; ++step)
        moments_s.push_back(crossing_s * real(step) / kMoments);
    return moments_s;
}

Range rangeOf(const Field& field, const Region& area) {
    const std::vector<Point> points = area.spreadPoints(4000);
    std::vector<double> values;
    for (const double time_s : tellingMomentsS(field.recipe(), area)) {
        const std::vector<double> now = field.at(points, time_s);
        values.insert(values.end(), now.begin(), now.end());
    }
    return rangeOf(spreadOf(values));
}

Range around0(const Raster& raster) {
    const Spread spread = spreadOf(raster.values);
    const double reach = std::min(std::max(-spread.min, spread.max),
                                  4 * std::hypot(spread.mean, spread.deviation()));
    return reach > 0 ? Range{-reach, reach} : Range{-1, 1};
}

/// It follows the map, but not all the way down, so that the variance is seen to fall.
Range varianceRange(const Scene& scene) {
    const Snapshot& snapshot = scene.snapshot;
    // The maps before and after a plan share their colours.
    double top =
        spreadOf((scene.before_plan ? scene.before_plan : snapshot.map)->variance.values).max;
    for (const Metrics& metrics : snapshot.metrics.span().subspan(snapshot.metrics.size() / 8))
        top = std::fmax(top, 0.5 * metrics.mean_variance);
    return {0, top > 0 ? top : 1};
}

std::string momentOfPlan(const Scene& scene) {
    if (!scene.before_plan) return "";
    return scene.before_plan == scene.snapshot.map ? ", before" : ", after";
}

Heat weightsHeat(const Scene& scene) {
    // A few cells beside a track may weigh far more than all others.
    constexpr double kShareInRange = 0.99;
    Raster weights = weightsOn(scene.before_plan ? *scene.before_plan : *scene.snapshot.map,
                               scene.goal.value(), scene.snapshot.density.get());
    std::vector<double> values = weights.values;
    std::erase_if(values, [](double value) { return std::isnan(value); });
    const double top = std::max(1.0, quantile(std::move(values), kShareInRange));
    weights.extend(2);
    return {std::make_shared<const Raster>(std::move(weights)), {0, top}, "Weight (mean 1)"};
}

bool hasMap(const std::shared_ptr<const MapState>& map) {
    return map && !map->variance.values.empty();
}

std::vector<bool> insignificantCells(MapState change) {
    change.mean.extend(2);
    change.variance.extend(2);
    std::vector<bool> cells(change.mean.values.size());
    for (std::size_t cell = 0; cell < cells.size(); ++cell)
        cells[cell] = !isSignificant(change.mean.values[cell], change.variance.values[cell]);
    return cells;
}

}  // namespace

Scene Scene::of(const Project& project, Snapshot snapshot) {
    const World& world = *project.world;
    Scene scene{project.frame(),
                world.quantity,
                world.setup.area,
                world.setup.reachable,
                project.ground->keep_outs.parts(),
                world.setup.starts};
    for (const Ring& ring : project.scenario.keep_outs)
        scene.keep_outs.push_back({project.frame().toLocal(ring), {}});
    if (project.scenario.depot) scene.depot = world.setup.depot;
    scene.current = world.setup.current;
    for (int robot = 0; robot < world.setup.robots(); ++robot)
        scene.speeds_mps.push_back(world.setup.speedOf(robot));
    if (!world.setup.radio.isPerfect()) scene.radio_range_m = world.setup.radio.range_m;
    scene.goal = world.setup.goal;
    const std::optional<FieldSpec>& field = project.scenario.field;
    scene.is_truth_surveyed = field && field->from_surveys;
    scene.is_truth_blank = field && !field->from_surveys && field->raster.empty() &&
                           field->survey.empty() && field->shapes.empty();
    if (!snapshot.truth) snapshot.truth = world.truth;
    if (!snapshot.density) snapshot.density = world.density;
    scene.show(std::move(snapshot));
    return scene;
}

void Scene::show(Snapshot moment) {
    if (moment.truth != snapshot.truth)
        value_range = moment.truth ? std::optional(rangeOf(*moment.truth, area)) : std::nullopt;
    snapshot = std::move(moment);
}

const QStringList& fieldKindKeys() {
    static const QStringList keys{"mean",     "truth",  "variance", "error",
                                  "density",  "before", "change",   "uncertainty",
                                  "possible", "chance", "weights",  "none"};
    return keys;
}

QString fieldKindTitle(FieldKind kind) {
    constexpr std::array kTitles{"Mean",
                                 "Truth",
                                 "Variance",
                                 "Error",
                                 "Density",
                                 "Before correcting",
                                 "Change by correcting",
                                 "Uncertainty (±)",
                                 "Possible fields",
                                 "Chance of the level",
                                 "Goal's weights",
                                 "None"};
    return kTitles.at(static_cast<std::size_t>(kind));
}

bool hasWeights(const Scene& scene) {
    return scene.goal && (scene.goal->name != goals().front().name || scene.snapshot.density);
}

bool canShow(const Scene& scene, FieldKind kind) {
    const Snapshot& now = scene.snapshot;
    const bool has_mean = hasMap(now.map) && !now.map->mean.values.empty();
    switch (kind) {
        case FieldKind::Mean: return has_mean;
        case FieldKind::Truth: return now.truth != nullptr;
        case FieldKind::Uncertainty:
        case FieldKind::Variance: return hasMap(now.map);
        case FieldKind::Error: return has_mean && now.truth;
        case FieldKind::Density: return now.density != nullptr;
        case FieldKind::Possible: return has_mean && scene.posterior;
        case FieldKind::Chance: return scene.limit_scores != nullptr;
        case FieldKind::Weights: return has_mean && hasWeights(scene);
        case FieldKind::Before:
        case FieldKind::Change:
            return has_mean && hasMap(scene.map_before) &&
                   scene.map_before->mean.grid == now.map->mean.grid;
        case FieldKind::None: break;
    }
    return true;
}

bool hasLayer(const Scene& scene, Layer layer) {
    const Snapshot& now = scene.snapshot;
    const Overlay none;
    const Overlay& overlay = now.map ? now.map->overlay : none;
    const auto basis =
        std::ranges::count(overlay.markers, Overlay::Marker::Kind::Basis, &Overlay::Marker::kind);
    const bool has_tracks =
        std::ranges::any_of(now.robots, [](const RobotLog& robot) { return !robot.track.empty(); });
    switch (layer) {
        case Layer::Robots: return has_tracks || !scene.starts.empty();
        case Layer::Tracks: return has_tracks || !scene.believed.empty();
        case Layer::Routes:
            return std::ranges::any_of(
                now.robots, [](const RobotLog& robot) { return robot.route != nullptr; });
        case Layer::Samples: return !now.samples.empty() || scene.soundings;
        case Layer::Crossings: return scene.crossings && !scene.crossings->empty();
        // They would all run together where 360° meets 0°.
        case Layer::Contours: return !scene.is_of_directions;
        case Layer::Current: return !scene.current.isStill();
        case Layer::Shoals: return !overlay.shoals.empty();
        case Layer::Links: return scene.radio_range_m && scene.starts.size() > 1 && has_tracks;
        case Layer::Answer:
            return canShow(scene, FieldKind::Mean) && scene.goal &&
                   (scene.goal->level || goalNamed(scene.goal->name).seeks_peak);
        case Layer::Basis: return basis > 0;
        case Layer::Voronoi: return scene.starts.size() > 1 || !overlay.cells.empty();
        case Layer::Overlay:
            return basis < std::ssize(overlay.markers) || !overlay.disks.empty() ||
                   !overlay.cells.empty() || !overlay.nodes.empty() || !overlay.lines.empty();
        default: return true;
    }
}

QString layerTitle(Layer layer) {
    constexpr std::array kTitles{"Robots",       "Tracks",        "Planned routes",     "Samples",
                                 "Basis points", "Voronoi cells", "Algorithm's shapes", "Contours",
                                 "Colour bar",   "Scale bar",     "Crossings",          "Current",
                                 "Shoals",       "Radio links",   "Goal's answer",      "Legend"};
    return kTitles.at(static_cast<std::size_t>(layer));
}

Heat heatOf(const Scene& scene, const MapStyle& style) {
    const Snapshot& now = scene.snapshot;
    FieldKind kind = style.kind;
    if ((kind == FieldKind::Chance || kind == FieldKind::Weights) && !canShow(scene, kind))
        kind = FieldKind::Mean;
    if (kind == FieldKind::Mean && !canShow(scene, kind))
        kind = scene.is_truth_blank ? FieldKind::None : FieldKind::Truth;
    if (kind == FieldKind::None || !canShow(scene, kind)) return {};
    const auto labelled = [&](const std::string& name, const std::string& unit) {
        return qt(Quantity{name, unit}.label());
    };
    const Quantity& quantity = scene.quantity;
    Heat heat;
    QString colours = "viridis";
    if (kind == FieldKind::Truth) {
        heat = {now.truth->picture(now.time_s), scene.value_range.value_or(Range()),
                labelled(quantity.name + (scene.is_truth_surveyed ? ", as surveyed" : ", true"),
                         quantity.unit)};
    } else if (kind == FieldKind::Chance) {
        Raster chances = *scene.limit_scores;
        for (double& value : chances.values) value = 100 * chanceOfScore(value);
        heat = {std::make_shared<const Raster>(std::move(chances)), {0, 100}, "Chance (%)"};
        colours = "embers";
    } else if (kind == FieldKind::Weights) {
        heat = weightsHeat(scene);
        colours = "embers";
    } else if (kind == FieldKind::Density) {
        heat = {now.density->picture(now.time_s), rangeOf(*now.density, scene.area),
                "Density (relative)"};
    } else {
        const bool is_of_variance = kind == FieldKind::Variance || kind == FieldKind::Uncertainty;
        Raster raster = is_of_variance              ? now.map->variance
                        : kind == FieldKind::Before ? scene.map_before->mean
                                                    : now.map->mean;
        const bool is_drawn = kind == FieldKind::Possible && scene.possible;
        if (is_drawn) raster = *scene.possible;
        if (kind == FieldKind::Variance) {
            heat = {nullptr, varianceRange(scene),
                    labelled("Variance" + momentOfPlan(scene), quantity.varianceUnit())};
            colours = "magma";
        } else if (kind == FieldKind::Uncertainty) {
            for (double& value : raster.values) value = errorForVariance(value);
            heat = {nullptr,
                    {0, errorForVariance(varianceRange(scene).max)},
                    labelled("± for 95 %" + momentOfPlan(scene), quantity.unit)};
            colours = "magma";
        } else if (kind == FieldKind::Error || kind == FieldKind::Change) {
            for (std::size_t cell = 0; cell < raster.values.size(); ++cell) {
                if (std::isnan(raster.values[cell])) continue;
                raster.values[cell] -= kind == FieldKind::Error
                                           ? now.truth->at(raster.grid.centre(cell), now.time_s)
                                           : scene.map_before->mean.values[cell];
            }
            heat = {
                nullptr, around0(raster),
                labelled(kind == FieldKind::Error ? "Mean less truth" : "Change", quantity.unit)};
            colours = "blue-red";
        } else {
            heat = {
                nullptr,
                scene.value_range ? *scene.value_range : rangeOf(spreadOf(now.map->mean.values)),
                is_drawn ? labelled(quantity.name + ", one possibility", quantity.unit)
                         : qt(quantity.label())};
            if (!scene.change_colours.isEmpty()) {
                heat.range = around0(raster);
                heat.greyed = insignificantCells(*now.map);
                colours = scene.change_colours;
            }
            if (scene.is_of_directions) {
                heat.range = heat.range.min < 0 ? Range{-180, 180} : Range{0, 360};
                colours = "compass";
            }
        }
        // Cells stop short of the outline, which is where the picture should stop.
        if (!scene.is_of_directions) raster.extend(2);
        heat.raster = std::make_shared<const Raster>(std::move(raster));
    }
    heat.range = style.range.value_or(heat.range);
    heat.colours = &ColourMap::named(style.colour_map.isEmpty() ? colours : style.colour_map);
    return heat;
}

void colourCells(const Raster& raster, const Heat& heat, const Box& box, QImage& image) {
    const Grid& grid = raster.grid;
    const int west = grid.columnAt(box.min.x);
    const int east = grid.columnAt(box.max.x);
    for (int row = grid.rowAt(box.min.y), north = grid.rowAt(box.max.y); row <= north; ++row) {
        auto* pixels = reinterpret_cast<QRgb*>(image.scanLine(grid.rows - 1 - row));
        for (int column = west; column <= east; ++column) {
            const double value = raster.values[grid.index(column, row)];
            const bool is_grey = !heat.greyed.empty() && heat.greyed[grid.index(column, row)];
            const QRgb colour =
                is_grey ? kInsignificantGrey : heat.colours->at(heat.range.share(value));
            pixels[column] = std::isnan(value) ? 0 : colour;
        }
    }
}

QImage Heat::image() const {
    QImage result(raster->grid.columns, raster->grid.rows, QImage::Format_ARGB32_Premultiplied);
    colourCells(*raster, *this, raster->grid.bounds, result);
    return result;
}

}  // namespace transect
