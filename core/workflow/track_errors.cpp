#include "core/workflow/track_errors.h"

#include <fmt/chrono.h>

#include "core/base/text.h"
#include "core/model/lag.h"
#include "core/model/levels.h"
#include "core/workflow/survey_files.h"

namespace transect {
namespace {

/// "monday.csv, robot 2, 2024-05-01 09:30", with only the parts that tell outings apart.
std::string nameOf(const Outing& outing, const Fieldwork& fieldwork, const Survey& survey) {
    const SurveyPoint& first = survey.samples[outing.readings.front()];
    std::vector<std::string> parts;
    if (fieldwork.surveys.size() > 1)
        parts.push_back(titleOf(fieldwork.surveys[first.source].file));
    if (survey.robots.size() > fieldwork.surveys.size())
        parts.push_back("robot " + survey.robots[first.robot]);
    const double time_s = std::isnan(first.utc_s) ? first.time_s : first.utc_s;
    // From 1979 to 2286; any other number is no date.
    if (time_s > 3e8 && time_s < 1e10) {
        parts.push_back(
            fmt::format("{:%Y-%m-%d %H:%M}", fmt::gmtime(static_cast<std::time_t>(time_s))));
    } else if (std::isfinite(time_s)) {
        parts.push_back(formatDuration(time_s));
    }
    return joined(parts);
}

void warnOfSteps(const std::vector<Outing>& outings, const Fieldwork& fieldwork, double deviation,
                 GatheredSurvey& gathered) {
    const Outing* worst = nullptr;
    std::size_t count = 0;
    for (const Outing& outing : outings) {
        if (!outing.standsOut(deviation)) continue;
        ++count;
        if (!worst || std::abs(outing.level) > std::abs(worst->level)) worst = &outing;
    }
    if (!worst) return;
    const Survey& survey = gathered.survey;
    const std::string size = formatNumber(std::abs(worst->level), 2) + " " + survey.quantity.unit;
    gathered.warn(
        {"level_step",
         fmt::format(
             "The level changes between outings: that of {} reads {} {} than the first{}. "
             "Left in, this draws stripes, which the validation does not see. A table of the water "
             "level is the surest cure.{}",
             nameOf(*worst, fieldwork, survey), trimmed(size), worst->level < 0 ? "less" : "more",
             count > 1 ? fmt::format(", and {} more differ from it", count - 1) : "",
             fieldwork.surveys.size() > 1
                 ? " If the field itself has changed between the files, map their change "
                   "instead, since matching the levels would erase it."
                 : ""),
         Gravity::Warning,
         Remedy{"match_levels", true, "match the levels"},
         {survey.samples[worst->readings[worst->readings.size() / 2]].position}});
}

void matchLevels(const std::vector<Outing>& outings, const Fieldwork& fieldwork,
                 GatheredSurvey& gathered) {
    Survey& survey = gathered.survey;
    if (outings.size() < 2)
        return gathered.warn(
            {"nothing_to_match",
             "The readings are of one file, day and robot, so there are no levels to match.",
             Gravity::Note});
    for (const Outing& outing : outings) {
        const std::string name = nameOf(outing, fieldwork, survey);
        gathered.levels.push_back({name, 0 - outing.level});
        if (std::isinf(outing.error))
            gathered.warn(
                {"level_unmatched",
                 fmt::format("The outing of {} meets no other, so its level stays as it is.",
                             name)});
        for (const std::size_t i : outing.readings)
            survey.samples[i].correctTo(survey.samples[i].value - outing.level);
    }
}

}  // namespace

void checkTracks(const Fieldwork& fieldwork, std::vector<RawSample> readings,
                 GatheredSurvey& gathered) {
    const std::vector<Crossing> crossings = crossingsOf(readings);
    std::vector<Outing> outings = outingsOf(readings);
    estimateLevels(readings, crossings, outings);
    std::vector<double> values;
    for (const RawSample& reading : readings) values.push_back(reading.value);
    if (fieldwork.match_levels) {
        matchLevels(outings, fieldwork, gathered);
    } else {
        warnOfSteps(outings, fieldwork, spreadOf(values).deviation(), gathered);
    }

    // A step that is left in would hide a lag.
    for (const Outing& outing : outings) {
        for (const std::size_t i : outing.readings) readings[i].value -= outing.level;
    }
    const std::optional<double> lag_s = estimateLag(readings, crossings);
    if (!lag_s) return;
    gathered.warn(
        {"lag",
         fmt::format(
             "The readings seem to come {} s {}: with that lag, passes in opposite directions "
             "agree better. It draws stripes, which the validation does not see.",
             formatNumber(std::abs(*lag_s), 2), *lag_s > 0 ? "late" : "early"),
         Gravity::Warning, Remedy{"lag_s", "auto", "correct the lag"}});
}

}  // namespace transect
