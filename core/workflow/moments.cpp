#include "core/workflow/moments.h"

#include <fmt/chrono.h>

#include "core/base/calendar.h"
#include "core/base/text.h"
#include "core/io/table/time_cell.h"
#include "core/workflow/survey_fit.h"

namespace transect {
namespace {

double parseMoment(const std::string& text, const SliceRange& sampled) {
    if (std::isnan(sampled.last.time_s))
        fail("a map of a moment needs samples with times, all by one clock");
    const double time_s = parseNumber(text).value_or(parseIsoTime(text));
    if (!std::isfinite(time_s))
        fail("{} is no moment; write one as 2024-06-01T10:00:00Z, or in seconds", inQuotes(text));
    // Further off, the map is no more than the samples' mean, and the moment is likely a slip.
    constexpr double kMostSpansBeyond = 10;
    const double reach_s = kMostSpansBeyond * (sampled.last.time_s - sampled.first.time_s);
    if (time_s < sampled.first.time_s - reach_s || time_s > sampled.last.time_s + reach_s)
        fail("{} is far from the samples, which run from {} to {}", formatMoment(time_s),
             formatMoment(sampled.first.time_s), formatMoment(sampled.last.time_s));
    return time_s;
}

void checkLayer(double depth_m, const SliceRange& sampled, Findings& findings) {
    if (std::isnan(sampled.last.depth_m))
        failWith({"z", {}, "name their column"}, "a map of a layer needs samples with depths");
    if (!(depth_m >= 0 && std::isfinite(depth_m)))
        fail("a layer's depth is 0 at the surface and positive below it, but is {}", depth_m);
    if (depth_m > sampled.last.depth_m)
        findings.push_back(
            {"layer_unsampled",
             fmt::format("No sample is deeper than {}, so the layer at {} is a guess.",
                         formatDistance(sampled.last.depth_m), formatDistance(depth_m))});
}

}  // namespace

bool shareOneClock(const std::vector<SurveyPoint>& samples) {
    return std::ranges::all_of(samples, [&](const SurveyPoint& sample) {
        const double time_s = momentOf(sample);
        const bool is_dated = isUtc(momentOf(samples.front()));
        return is_dated ? isUtc(time_s)
                        : !std::isnan(time_s) && sample.source == samples.front().source;
    });
}

std::string formatMoment(double time_s) {
    if (!isUtc(time_s)) return formatNumber(time_s, 9) + " s";
    return fmt::format("{:%Y-%m-%d %H:%M:%S} UTC", fmt::gmtime(std::llround(time_s)));
}

std::string describeSlice(const Slice& slice) {
    std::vector<std::string> parts;
    if (!std::isnan(slice.time_s)) parts.push_back(formatMoment(std::round(slice.time_s)));
    if (!std::isnan(slice.depth_m)) parts.push_back(formatNumber(slice.depth_m) + " m deep");
    return joined(parts);
}

SliceRange SliceRange::of(std::span<const Observation> samples) {
    SliceRange range;
    for (const Observation& sample : samples) {
        range.first = {std::fmin(range.first.time_s, sample.time_s),
                       std::fmin(range.first.depth_m, sample.depth_m)};
        range.last = {std::fmax(range.last.time_s, sample.time_s),
                      std::fmax(range.last.depth_m, sample.depth_m)};
    }
    return range;
}

void chooseSlice(FittedSurvey& survey, const std::string& when, std::optional<double> layer_m) {
    const SliceRange sampled = SliceRange::of(survey.observations);
    std::erase_if(survey.findings, [](const Finding& finding) {
        return finding.kind == "map_slice" || finding.kind == "layer_unsampled";
    });
    Slice slice;
    if (!when.empty()) slice.time_s = parseMoment(when, sampled);
    if (layer_m) {
        checkLayer(*layer_m, sampled, survey.findings);
        slice.depth_m = *layer_m;
    }
    if (!when.empty() && !survey.learned.changes())
        survey.findings.push_back({"no_change",
                                   "The field is taken to be still, so its map is the same at "
                                   "every moment.",
                                   Gravity::Note});
    if (layer_m && !survey.learned.hasDepth())
        survey.findings.push_back({"no_layers",
                                   "The samples do not vary with depth, so the map is the same at "
                                   "every depth.",
                                   Gravity::Note});
    if (!survey.learned.sum) return;
    survey = survey.at(slice);
    survey.findings.push_back(
        {"map_slice", fmt::format("The map shows the field at {}.", describeSlice(survey.slice())),
         Gravity::Note});
}

}  // namespace transect
