#include "widgets/canvas/plan_scene.h"

#include "core/geo/point_index.h"
#include "core/model/fit.h"
#include "core/plan/further_lines.h"

namespace transect {

Scene planScene(const Project& project, const PlanRequest& request, const Plan& plan,
                const Progress& progress) {
    Scene scene = Scene::of(project);
    scene.reachable = plan.proven;
    scene.depot = request.depot;
    scene.starts.clear();
    Observations all = plan.placement.sites;
    std::ranges::copy(request.earlier, std::back_inserter(all));
    const Grid grid = Grid::withCells(plan.proven.bounds(), 60'000);
    MapState map{0, {}, Raster::filled(grid, kNoValue)};
    const std::vector<std::size_t> cells = plan.proven.cellsOf(grid);
    const std::vector<Point> points = pick(grid.centres(), cells);
    const Prediction left =
        request.posterior
            ? request.posterior->withSites(plan.placement.sites, progress).predict(points, progress)
            : fitModel(*request.prior, all)->predict(points, progress);
    for (std::size_t i = 0; i < cells.size(); ++i) map.variance.values[cells[i]] = left.variance[i];
    scene.goal.reset();
    if (plan.forecast) {
        const Prediction before =
            request.posterior
                ? request.posterior->predict(points, progress)
                : fitModel(*request.prior, request.earlier)->predict(points, progress);
        MapState earlier{0, Raster::filled(grid, kNoValue), Raster::filled(grid, kNoValue)};
        for (std::size_t i = 0; i < cells.size(); ++i) {
            earlier.mean.values[cells[i]] = before.mean[i];
            earlier.variance.values[cells[i]] = before.variance[i];
        }
        map.mean = earlier.mean;
        scene.goal = goalOfPlan(request);
        scene.before_plan = std::make_shared<const MapState>(std::move(earlier));
    }
    map.overlay.disks = plan.placement.disks;

    std::vector<Route> routes(request.robots);
    for (const PlannedTour& tour : plan.tours) {
        routes[tour.robot].insert(routes[tour.robot].end(), tour.route.begin(), tour.route.end());
        for (const Waypoint& site : tour.route) {
            if (site.samples > 0 && !plan.placement.on_the_move)
                map.overlay.markers.push_back({site.position, Overlay::Marker::Kind::Site});
        }
    }
    for (Route& route : routes)
        scene.snapshot.robots.push_back({{}, std::make_shared<const Route>(std::move(route))});
    scene.snapshot.map = std::make_shared<const MapState>(std::move(map));
    return scene;
}

}  // namespace transect
