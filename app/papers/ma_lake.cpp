#include "app/papers/trials.h"
#include "core/base/text.h"
#include "core/workflow/examples.h"

namespace transect::papers {
namespace {

/// The trial's 170 × 165 m and 19 m of depth, with the relief of the widest water in `strait`.
Project lakeProject() {
    const Project strait = loadProject(exampleScenario("strait"));
    const World& sea = *strait.world;
    const auto room = [&](Point p) { return distance(p, sea.setup.area.nearestEdgePoint(p)); };
    const Point centre = std::ranges::max(sea.points, {}, room);
    const Box lake{{0, 0}, {170, 165}};
    const double scale = 2 * room(centre) / lake.diagonal();
    Raster depth = Raster::filled(Grid::covering(lake, 2.5), 0);
    for (std::size_t cell = 0; cell < depth.values.size(); ++cell)
        depth.values[cell] =
            sea.truth->at(centre + scale * (depth.grid.centre(cell) - lake.centre()), 0);
    const double deepest = spreadOf(depth.values).max;
    for (double& value : depth.values) value *= 19 / deepest;

    Ground ground;
    ground.field = {
        {std::make_shared<const Raster>(std::move(depth))}, {}, {"Depth", "m"}, Region::of(lake)};
    Scenario scenario;
    scenario.field.emplace();
    scenario.starts = {lake.centre()};
    scenario.settings = {{"fleet.speed_mps", 1.5},
                         {"sensor.period_s", 1.0},
                         {"sensor.noise_sd", 0.1},
                         {"mission.time_limit_s", 1200.0}};
    scenario.parameters = {{"max_basis", 100.0}, {"grid", 12.0}, {"waypoints", 8.0}};
    return buildProject(std::move(scenario), std::make_shared<const Ground>(std::move(ground)));
}

}  // namespace

void reproduceMaLake(Report& report, const Options& options) {
    report.paragraph(
        "The lake trial is simulated: 20 minutes at 1.5 m/s and 1 Hz on 170 × 165 m. The bed is "
        "the widest water of the example `strait`, scaled to that size and to 19 m of depth.");
    const Project lake = lakeProject();
    const Trials informative(lake, {"Informative", "informative"}, options);
    const Trials random(lake, {"Random", "random"}, options);
    const Trials lanes(lake, {"Sized lanes", "lawnmower"}, options);
    report.maps("Fig. 20", "The tracks, over the true depth.",
                {random.end(), informative.end(), lanes.end()}, FieldKind::Truth, {Layer::Tracks});
    report.maps("Fig. 21", "The map from random sites, with its basis points.", {random.end()},
                FieldKind::Mean, {Layer::Basis});
    report.maps("Fig. 22", "The map along the informative path, with its basis points.",
                informative.strip(8), FieldKind::Mean, {Layer::Basis});
    report.plot("Fig. 23", "The error, with its 95 % confidence band.",
                errorPlot({&informative, &random, &lanes}, lake.world->quantity));
    const auto error = [](const Trials& method) { return method.errorAt(kInfinity); };
    report.claim(
        "On the lake it ends with a lower MSE than random sites", "1.40 m², and random higher",
        fmt::format("{} m² against {}; sized lanes {}", formatNumber(error(informative), 2),
                    formatNumber(error(random), 2), formatNumber(error(lanes), 2)),
        error(informative) < error(random));
}

}  // namespace transect::papers
