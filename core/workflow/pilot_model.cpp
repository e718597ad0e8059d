#include "core/workflow/pilot_model.h"

#include "core/base/text.h"
#include "core/field/length_unit.h"
#include "core/geo/region_ops.h"
#include "core/geo/sample_spacing.h"
#include "core/io/geodata/contours.h"
#include "core/model/model_choice.h"
#include "core/workflow/saved_model.h"
#include "core/workflow/survey_fit.h"

namespace transect {
namespace {

/// Empty if the samples can carry a promise for the whole area.
std::string whyTooThin(const Observations& pilot, const Region& area) {
    constexpr std::size_t kLeastPlaces = 20;
    constexpr double kPlacesAcross = 40;
    constexpr double kLeastSpannedShare = 0.1;
    const std::vector<Point> positions = positionsOf(pilot);
    const std::size_t places = thinned(positions, std::sqrt(area.area()) / kPlacesAcross).size();
    if (places < kLeastPlaces) return fmt::format("lie at only {} distinct places", places);
    const Region hull = convexHull(positions);
    const double spanned = hull.empty() ? 0 : intersection(hull, area).area() / area.area();
    return spanned < kLeastSpannedShare
               ? fmt::format("span only {:.0f} % of the area", 100 * spanned)
               : "";
}

/// One kernel in place of a sum of parts. A plan's sites are close, so it has the shape of the
/// finest.
Prior priorForDraft(const LearnedModel& learned, const Observations& pilot) {
    Prior prior = learned.typicalPrior(pilot);
    const double signal_var = prior.kernel.signal_var;
    prior.kernel = learned.priors.front().prior.kernel;
    prior.kernel.broad = {};
    prior.kernel.signal_var = signal_var;
    return prior;
}

/// Where the map's interval lies wholly below `least`, which is in the map's own unit.
Region deepWater(const Model& map, const Region& area, double least, const Progress& progress) {
    constexpr double kCells = 300 * 300;
    const Grid grid =
        Grid::withCells(area.bounds().grown(area.bounds().longerSide() / 100), kCells);
    const std::vector<std::size_t> cells = area.cellsOf(grid);
    const Prediction depths = map.predict(pick(grid.centres(), cells), progress);
    const bool counts_up = spreadOf(depths.mean).mean < 0;
    // It is 1 at the least depth, and falls to 0 at twice that.
    Raster shallowness = Raster::filled(grid, kNoValue);
    for (std::size_t i = 0; i < cells.size(); ++i) {
        const double surely = counts_up ? -depths.highAt(i) : depths.lowAt(i);
        shallowness.values[cells[i]] = std::max(0.01, 2 - surely / least);
    }
    shallowness.extend(2);
    const Region deep = regionUnderOne(std::move(shallowness));
    return deep.empty() ? deep : intersection(simplified(deep, grid.cellWidth() / 10), area);
}

void keepToDeepWater(const Model& map, double least_m, PlanRequest& request, Findings& findings,
                     const Progress& progress) {
    const double least = least_m / metresInDepthUnit(request.unit);
    const Region deep = deepWater(map, request.area, least, progress);
    const Router router(deep, request.clearance_m, request.router.turnRadiusM());
    if (router.navigable().empty())
        fail("the earlier samples show no water that is surely {} m deep", least_m);
    findings.push_back(
        {"shallows_left_out",
         fmt::format("{} % of the area is not known to be {} m deep, and is left out of the plan "
                     "and its proof.",
                     formatNumber(100 * (1 - deep.area() / request.area.area()), 2), least_m)});
    if (!router.navigable().contains(request.depot)) {
        request.depot = router.snap(request.depot, 0);
        findings.push_back(
            {"depot_moved", fmt::format("The depot is in that water, so the tours begin at {}.",
                                        request.placeText(request.depot))});
    }
    request.area = deep;
    request.router = router;
}

}  // namespace

void learnFromPilot(const Project& project, const ModelSpec& stated, PlanRequest& request,
                    Findings& findings, const Progress& progress) {
    const Setup& setup = project.world->setup;
    const std::optional<double> least_m = setup.vehicle.least_depth_m;
    if (request.earlier.empty() && least_m)
        fail(
            "a least depth needs earlier samples to know the depth from; give a survey with "
            "--from");
    const bool is_one_prior = (stated.isGivenInFull() && !stated.shore) || stated.stationary;
    // The proof knows nothing of positions that are off.
    const bool can_prove = is_one_prior && stated.position_sd_m == 0;
    const bool is_textbook = stated.file.empty() && (request.earlier.empty() || can_prove);
    if (request.earlier.empty() && stated.position_sd_m > 0)
        findings.push_back({"position_sd_unused",
                            "Without earlier samples the field's slopes are not known, so the plan "
                            "does not allow for the positions' error."});
    if (is_textbook) request.prior = planningPrior(stated, request.earlier, findings, progress);
    if (is_textbook && request.earlier.empty()) return;

    const bool is_learned = stated.file.empty() && !stated.isGivenInFull();
    if (const std::string why = is_learned ? whyTooThin(request.earlier, request.area) : "";
        !why.empty()) {
        request.is_model_sound = false;
        findings.push_back(
            {"thin_pilot",
             fmt::format("The earlier samples {}, which is too thin to promise anything, so the "
                         "plan is not certified. Survey a few lanes across the whole area first.",
                         why)});
    }
    if (is_textbook && !least_m) return;
    Surroundings surroundings = setup.surroundings;
    if (project.scenario.fieldwork.has_stand_in_area && !stated.shore) surroundings.water = {};
    Findings of_model;
    const ModelSpec spec = withModelPlaced(
        stated, {project.frame(), request.area.bounds(), surroundings, request.unit});
    const LearnedModel learned =
        learnModel(request.earlier, spec, surroundings, of_model, progress);
    addLocalFindings(findings, of_model, project.frame());
    const PosteriorPtr map = learned.fit(request.earlier, progress);
    if (!is_textbook) {
        request.prior = priorForDraft(learned, request.earlier);
        request.learned = std::make_shared<const LearnedModel>(learned);
        request.posterior = map;
    }
    if (least_m) keepToDeepWater(*map, *least_m, request, findings, progress);
}

}  // namespace transect
