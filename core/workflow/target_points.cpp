#include "core/workflow/target_points.h"

#include "core/base/calendar.h"
#include "core/io/any_file.h"
#include "core/io/plans/site_file.h"
#include "core/workflow/moments.h"
#include "core/workflow/recipe/other_channel.h"
#include "core/workflow/sample_depths.h"

namespace transect {
namespace {

/// Nothing if the file has no such column.
std::optional<Survey> columnOfTargets(const InputFile& file, const Survey& targets,
                                      const std::string& name) {
    const std::string channel = channelLike(targets, name);
    if (std::ranges::count(targets.channels, channel) == 0) return std::nullopt;
    return readSurvey(file, {.value = channel, .may_lack_crs = true});
}

std::vector<double> valuesAtTargets(const Survey& column, const Survey& targets) {
    const OtherChannel channel(column);
    std::vector<double> values;
    for (const SurveyPoint& target : targets.samples) values.push_back(channel.at(target));
    return values;
}

std::vector<double> timesOfTargets(const Survey& targets, const FittedSurvey& survey) {
    const double own_s = survey.slice().time_s;
    std::vector<double> times_s;
    for (const SurveyPoint& target : targets.samples) {
        const double time_s = momentOf(target);
        if (!std::isnan(time_s) && isUtc(time_s) != isUtc(own_s))
            fail(
                "a point's time is {}, but the survey's clock reads {}; give both dates, or "
                "neither",
                formatMoment(time_s), formatMoment(own_s));
        times_s.push_back(time_s);
    }
    return times_s;
}

std::string settingOf(const Scenario& scenario, const std::string& key) {
    for (const SurveySpec& survey : scenario.fieldwork.surveys) {
        if (survey.reading.contains(key)) return toText(survey.reading.at(key));
    }
    return {};
}

}  // namespace

TargetPoints readTargetPoints(const InputFile& file, const Scenario& scenario,
                              const FittedSurvey& survey) {
    // Their times are written as the survey's are.
    ReadingOptions options;
    options.zone = settingOf(scenario, "zone");
    const Survey targets = readSites(file, options);
    return within(file.name(), [&] {
        const Crs& crs = survey.frame.crs();
        if (crs.empty() && targets.crs.geographic)
            failWith({"crs", {}, "name its system"},
                     "the points are in longitude and latitude, but the survey is in plain metres");
        TargetPoints result{targets.samplePositions()};
        reproject(result.points, targets.crs, crs);
        Inputs& inputs = result.inputs;
        inputs.positions = survey.frame.toLocal(result.points);
        if (survey.learned.changes()) inputs.times_s = timesOfTargets(targets, survey);
        const std::string z = survey.learned.hasDepth() ? settingOf(scenario, "z") : "";
        if (const auto column = z.empty() ? std::nullopt : columnOfTargets(file, targets, z))
            inputs.depths_m = depthsInMetres(valuesAtTargets(*column, targets), column->quantity);
        for (const std::string& name : scenario.fieldwork.with_columns) {
            if (const auto column = columnOfTargets(file, targets, name))
                inputs.covariates[name] = valuesAtTargets(*column, targets);
        }
        return result;
    });
}

}  // namespace transect
