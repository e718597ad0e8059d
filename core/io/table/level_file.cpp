#include "core/io/table/level_file.h"

#include "core/base/calendar.h"
#include "core/base/statistics.h"
#include "core/base/text.h"
#include "core/io/any_file.h"

namespace transect {
namespace {

/// A table's column is chosen by a setting of its own. The other reading options are the survey's.
std::optional<Remedy> remedyForGauge(std::optional<Remedy> remedy) {
    if (!remedy || remedy->setting != "value") return std::nullopt;
    remedy->setting = "level_value";
    return remedy;
}

Survey readGauge(const InputFile& file, const ReadingOptions& options) {
    if (formatOf(file).kind != FileKind::Table)
        fail("{}: water levels must be in a table or a workbook", file.name());
    try {
        return readSurvey(file, options);
    } catch (const Error& error) {
        if (const auto remedy = remedyForGauge(remedyOf(error)))
            throw RemediableError(error.what(), *remedy);
        throw Error(error.what());
    }
}

WaterLevels levelsIn(const InputFile& file, const ReadingOptions& options) {
    Survey gauge = readGauge(file, options);
    WaterLevels levels{.unit = gauge.quantity.unit, .has_unzoned_times = gauge.has_unzoned_times};
    for (const SurveyPoint& reading : gauge.samples) {
        if (std::isnan(reading.time_s)) {
            gauge.skip("no time");
        } else {
            levels.entries.push_back({reading.time_s, reading.value});
        }
    }
    std::ranges::stable_sort(levels.entries, {}, &WaterLevels::Entry::time_s);
    std::vector<double> intervals;
    for (std::size_t i = 1; i < levels.entries.size(); ++i) {
        const double interval_s = levels.entries[i].time_s - levels.entries[i - 1].time_s;
        if (interval_s > 0) intervals.push_back(interval_s);
    }
    levels.interval_s = intervals.empty() ? 0 : median(intervals);

    for (const char* harmless : {"title or summary row", "comment", "empty row"})
        gauge.skipped.erase(harmless);
    if (!gauge.skipped.empty())
        gauge.findings.push_back({"rows_skipped", "Skipped: " + gauge.skippedSummary() + "."});
    for (Finding& finding : gauge.findings) {
        finding.text = file.path().filename().string() + ": " + finding.text;
        finding.remedy = remedyForGauge(finding.remedy);
    }
    levels.findings = std::move(gauge.findings);
    return levels;
}

std::ptrdiff_t countCovered(const WaterLevels& levels, std::span<const double> times_s) {
    return std::ranges::count_if(times_s,
                                 [&](double time_s) { return !std::isnan(levels.at(time_s)); });
}

}  // namespace

std::optional<WaterLevels::Gap> WaterLevels::gapAt(double time_s) const {
    // Over an hour, a straight line misses a tide of 2 m by 3 cm. A slower gauge may miss one
    // reading.
    constexpr double kLongestBridgedS = 3600;
    constexpr double kMostIntervalsBridged = 2.5;
    const auto after = std::ranges::upper_bound(entries, time_s, {}, &Entry::time_s);
    if (after == entries.begin() || after == entries.end()) return std::nullopt;
    const Gap gap{std::prev(after)->time_s, after->time_s};
    const double longest_s = std::max(kLongestBridgedS, kMostIntervalsBridged * interval_s);
    return gap.to_s - gap.from_s > longest_s ? std::optional(gap) : std::nullopt;
}

double WaterLevels::at(double time_s) const {
    if (entries.empty()) return kNoValue;
    const auto after = std::ranges::upper_bound(entries, time_s, {}, &Entry::time_s);
    const Entry& earlier = after == entries.begin() ? *after : *std::prev(after);
    const Entry& later = after == entries.end() ? earlier : *after;
    if (&earlier != &later && !gapAt(time_s)) {
        const double share = (time_s - earlier.time_s) / (later.time_s - earlier.time_s);
        return std::lerp(earlier.height, later.height, share);
    }
    const Entry& nearest = time_s - earlier.time_s < later.time_s - time_s ? earlier : later;
    const double hold_s = interval_s > 0 ? interval_s : kDayS;
    return std::abs(time_s - nearest.time_s) <= hold_s ? nearest.height : kNoValue;
}

WaterLevels readWaterLevels(const InputFile& file, ReadingOptions options,
                            std::span<const double> wanted_s) {
    options.is_time_series = true;
    WaterLevels levels = levelsIn(file, options);
    const bool is_order_open =
        std::ranges::count(levels.findings, "date_order", &Finding::kind) > 0;
    if (is_order_open || countCovered(levels, wanted_s) == 0) {
        options.date_order = DateOrder::DayFirst;
        const WaterLevels by_days = levelsIn(file, options);
        options.date_order = DateOrder::MonthFirst;
        const WaterLevels by_months = levelsIn(file, options);
        const std::ptrdiff_t lead_of_days =
            countCovered(by_days, wanted_s) - countCovered(by_months, wanted_s);
        if (lead_of_days != 0) levels = lead_of_days > 0 ? by_days : by_months;
    }
    if (levels.entries.empty())
        fail("{}: no row has a time and a height, as in \"2024-05-01 12:00,0.35\"", file.name());
    return levels;
}

}  // namespace transect
