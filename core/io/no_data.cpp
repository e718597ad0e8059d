#include "core/io/no_data.h"

#include <array>
#include <set>

#include "core/base/text.h"

namespace transect {
namespace {

constexpr std::array kMarkers{-999.0, -9999.0, -99999.0, -32768.0};
/// Nothing that is measured is so large.
constexpr double kLeastHugeMarker = 1e30;

bool isHuge(double value) {
    return std::abs(value) >= kLeastHugeMarker;
}

/// Whether other values come close to the marker, and about as often.
bool liesAmong(const std::vector<double>& others, double marker, std::size_t count) {
    constexpr double kNearShare = 0.05;
    // A true value may be a few times as common as any beside it, by chance.
    constexpr std::size_t kMostExcess = 5;
    const double reach = std::fmax(kNearShare * std::abs(marker), spreadOf(others).deviation());
    std::map<double, std::size_t> repeats;
    std::size_t most_repeats = 0;
    for (const double value : others) {
        if (std::abs(value - marker) <= reach)
            most_repeats = std::max(most_repeats, ++repeats[value]);
    }
    return count <= kMostExcess * most_repeats;
}

}  // namespace

bool couldBeNoData(double value) {
    return isHuge(value) || std::ranges::find(kMarkers, value) != kMarkers.end();
}

bool callsReadingBad(std::string_view words) {
    static const std::set<std::string_view> kBad{
        "bad",     "doubtful", "dubious", "err",     "erroneous",     "error",
        "errors",  "fail",     "failed",  "failure", "fault",         "faulty",
        "invalid", "missing",  "nofix",   "nok",     "nonfunctional", "questionable",
        "reject",  "rejected", "spike",   "suspect", "suspicious",    "unusable",
        "void",    "worst"};
    static const std::set<std::string_view> kGood{"bottom", "fix",   "good",  "lock",
                                                  "ok",     "range", "valid", "usable"};
    static const std::set<std::string_view> kDenials{"no", "not", "out", "outside", "lost"};
    std::string text = lowercase(words);
    std::ranges::replace_if(
        text, [](char letter) { return letter < 'a' || letter > 'z'; }, ' ');
    bool is_denied = false;
    for (const std::string_view word : split(text, ' ')) {
        is_denied = is_denied || kDenials.contains(word);
        if (kBad.contains(word)) return !is_denied;
        if (kGood.contains(word) && is_denied) return true;
    }
    return false;
}

Finding noteOfFlagged(std::string_view which) {
    return {"flagged_readings", fmt::format("Readings {} are left out.", which), Gravity::Note,
            Remedy{"flagged", "keep", "keep them"}};
}

void dropNoDataMarkers(Survey& survey) {
    if (std::ranges::none_of(survey.samples, couldBeNoData, &SurveyPoint::value)) return;
    std::vector<double> others;
    std::map<double, std::size_t> markers;
    for (const SurveyPoint& sample : survey.samples) {
        if (couldBeNoData(sample.value)) {
            ++markers[sample.value];
        } else {
            others.push_back(sample.value);
        }
    }
    std::erase_if(markers, [&](const auto& entry) {
        const auto& [marker, count] = entry;
        const bool is_data = !isHuge(marker) && liesAmong(others, marker, count);
        if (is_data)
            survey.findings.push_back(
                {"marker_kept",
                 fmt::format(
                     "{} often means no data, but lies among the other values here, and is kept.",
                     marker)});
        return is_data;
    });
    const std::size_t dropped = std::erase_if(
        survey.samples, [&](const SurveyPoint& sample) { return markers.contains(sample.value); });
    if (dropped > 0) survey.skipped["no-data marker"] += dropped;
}

}  // namespace transect
