#include "widgets/answers/mapped_change.h"

#include "core/geo/region_ops.h"

namespace transect {

Scene MappedChange::swipedAt(double x) const {
    MapState map = *after;
    const Grid& grid = map.mean.grid;
    for (std::size_t cell = 0; cell < grid.size(); ++cell) {
        if (grid.centre(cell).x >= x) continue;
        map.mean.values[cell] = before->mean.values[cell];
        map.variance.values[cell] = before->variance.values[cell];
    }
    const Spread earlier = spreadOf(before->mean.values);
    const Spread later = spreadOf(after->mean.values);
    Scene scene{fitted.frame, compared->before.fitted.quantity, difference.area, compared->covered};
    const Range range{std::min(earlier.min, later.min), std::max(earlier.max, later.max)};
    if (range.max > range.min) scene.value_range = range;
    scene.snapshot.map = std::make_shared<const MapState>(std::move(map));
    scene.is_of_water = false;
    return scene;
}

MappedChange mapChange(const Project& project, const MappedSurveys& mapped, SampleTables& tables,
                       const Progress& progress) {
    SurveyResult both = mapped;
    both.scenario = project.scenario;
    const ChangeOptions options{
        .model = project.world->setup.survey_model,
        .level_sd_m = Questions::of(project.scenario.fieldwork.output.asked).level_sd_m};
    MappedChange change{compareSurveys(both, options, tables, progress)};
    const FittedSurvey& fitted = change.fitted;
    const ComparedSurveys& compared = *change.compared;
    const Region& area = mapped.scene.area;
    change.difference = {fitted.frame, fitted.quantity, area, fitted.boundary};
    change.difference.snapshot.map = mapOver(area, fitted, *fitted.model, progress);
    change.difference.is_of_water = false;
    // As on a chart, water that has become deeper is blue.
    change.difference.change_colours =
        compared.depth_unit_m.value_or(0) > 0 ? "red-blue" : "blue-red";
    change.difference.unsurveyed = difference(compared.covered, fitted.boundary);
    const auto mapOf = [&](const SurveyResult& side) {
        FittedSurvey limited = side.fitted;
        limited.boundary = change.compared->covered;
        return mapOver(area, limited, *limited.model, progress);
    };
    change.before = mapOf(compared.before);
    change.after = mapOf(compared.after);
    return change;
}

}  // namespace transect
