#include "app/library/convert_columns.h"

#include "app/library/convert.h"
#include "core/base/text.h"
#include "core/workflow/moments.h"

namespace transect::api {
namespace {

void checkColumn(const std::vector<double>& column, const std::string& name, std::size_t rows) {
    if (!column.empty() && column.size() != rows)
        fail("there are {} {} for {} positions", column.size(), name, rows);
    if (std::ranges::any_of(column, [](double number) { return std::isinf(number); }))
        fail("one of the {} is infinite", name);
}

void checkColumns(const Columns& columns, std::size_t rows) {
    checkColumn(columns.depths_m, "depths", rows);
    checkColumn(columns.times_s, "times", rows);
    checkColumn(columns.deviations, "deviations", rows);
    for (const auto& [name, column] : columns.covariates) {
        if (column.empty() && rows > 0) fail("there are no values of {}", name);
        checkColumn(column, "values of " + name, rows);
    }
}

}  // namespace

std::shared_ptr<const OtherSources> attachColumns(const Columns& columns,
                                                  transect::Survey& survey) {
    checkColumns(columns, survey.samples.size());
    if (!columns.times_s.empty()) fail("the samples have their own times");
    for (std::size_t i = 0; i < columns.depths_m.size(); ++i) {
        if (std::isnan(columns.depths_m[i])) fail("the depth of sample {} is not a number", i);
        survey.samples[i].depth_m = static_cast<float>(columns.depths_m[i]);
    }
    if (spreadOf(columns.depths_m).mean < 0) fail("depths are positive below the surface");
    for (std::size_t i = 0; i < columns.deviations.size(); ++i) {
        if (!(columns.deviations[i] > 0)) fail("the deviation of sample {} is not above 0", i);
        survey.samples[i].sd = static_cast<float>(columns.deviations[i]);
    }
    OtherSources others;
    for (const auto& [name, values] : columns.covariates) {
        transect::Survey column = survey;
        for (SurveyPoint& sample : column.samples) {
            sample.value = values[sample.row];
            sample.limit = Limit::None;
        }
        std::erase_if(column.samples, [](const SurveyPoint& row) { return std::isnan(row.value); });
        others.columns.push_back({name, {{0, std::move(column)}}});
    }
    return std::make_shared<const OtherSources>(std::move(others));
}

Inputs inputsOf(std::span<const Point> points, const Columns& columns, const FittedSurvey& survey) {
    checkColumns(columns, points.size());
    if (!columns.deviations.empty()) fail("only samples have deviations");
    const SliceRange sampled = SliceRange::of(survey.observations);
    if (!columns.times_s.empty() && std::isnan(sampled.last.time_s))
        fail("the points have times, but the samples have none");
    if (!columns.depths_m.empty() && std::isnan(sampled.last.depth_m))
        fail("the points have depths, but the samples have none");
    for (const auto& [name, column] : columns.covariates) {
        if (std::ranges::count(survey.surroundings.covariates, name, &Covariate::name) == 0)
            fail("the map has no covariate {}", inQuotes(name));
    }
    return {survey.frame.toLocal(inner(points)), columns.times_s, columns.depths_m,
            columns.covariates};
}

}  // namespace transect::api
