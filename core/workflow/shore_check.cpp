#include "core/workflow/shore_check.h"

#include "core/base/statistics.h"
#include "core/base/text.h"
#include "core/field/length_unit.h"
#include "core/io/table/heading.h"

namespace transect {
namespace {

struct BankSample {
    Point position;
    double from_shore_m = 0;
    /// How far its value lies from the shore's.
    double offset = 0;
};

/// Some of the samples in the water, the nearest to the shore first.
std::vector<BankSample> bankSamplesOf(const FittedSurvey& survey, double shore_value) {
    constexpr std::size_t kMostChecked = 2000;
    const Shore shore(survey.surroundings.water, survey.surroundings.shoreline, shore_value);
    const std::size_t stride = survey.observations.size() / kMostChecked + 1;
    std::vector<BankSample> samples;
    for (std::size_t i = 0; i < survey.observations.size(); i += stride) {
        const Observation& sample = survey.observations[i];
        if (!shore.isOnLand(sample.position))
            samples.push_back({sample.position, shore.plainDistanceM(sample.position),
                               std::abs(sample.value - shore_value)});
    }
    std::ranges::sort(samples, {}, &BankSample::from_shore_m);
    return samples;
}

std::vector<double> partOf(std::span<const BankSample> samples, double BankSample::*member) {
    std::vector<double> values;
    for (const BankSample& sample : samples) values.push_back(sample.*member);
    return values;
}

bool leadsToShore(std::span<const BankSample> samples, std::optional<double> unit_m) {
    // A bank of sand or mud stands at half this slope at most.
    constexpr double kSteepestBank = 1.5;
    // Of the values' range. Noise on a flat bed gives the two medians far less of a difference.
    constexpr double kClearTrendShare = 0.25;
    constexpr double kWildShare = 0.02;
    const std::span<const BankSample> nearest = samples.first(samples.size() / 10 + 1);
    const std::span<const BankSample> inner = samples.last(samples.size() / 2);
    const std::vector<double> offsets = partOf(samples, &BankSample::offset);
    const double gap = quantile(offsets, kWildShare);
    const double range = quantile(offsets, 1 - kWildShare) - gap;
    const double near_offset = median(partOf(nearest, &BankSample::offset));
    const bool leads_away =
        near_offset > median(partOf(inner, &BankSample::offset)) + kClearTrendShare * range;
    const double near_m = median(partOf(nearest, &BankSample::from_shore_m));
    const bool is_cliff = unit_m && gap > range && near_offset * *unit_m > kSteepestBank * near_m;
    return !leads_away && !is_cliff;
}

}  // namespace

void checkShoreValue(FittedSurvey& survey, std::optional<double> shore) {
    constexpr std::size_t kLeastToJudge = 20;
    if (survey.surroundings.water.empty()) return;
    const Remedy remedy{"shore", {}, "give the water's height"};
    if (!shore) {
        if (Heading(survey.quantity.name).isHeight())
            survey.findings.push_back({"no_shore",
                                       "If these are heights of a bed, its volume needs the height "
                                       "of the water at the shore.",
                                       Gravity::Note, remedy});
        return;
    }
    const std::vector<BankSample> samples = bankSamplesOf(survey, *shore);
    const std::string& unit = survey.quantity.unit;
    if (samples.size() < kLeastToJudge || leadsToShore(samples, unit.empty() ? 1 : metresIn(unit)))
        return;
    const Spread values = spreadOf(survey.observations);
    survey.findings.push_back(
        {"shore_far",
         fmt::format("The shore is given as {}, but the values run from {} to {}, and do not come "
                     "near it at the banks. If they are heights of the bed, the shore is the "
                     "water's height, and any volume is wrong until it is.",
                     formatNumber(*shore, 6), formatNumber(values.min, 4),
                     formatNumber(values.max, 4)),
         Gravity::Grave,
         remedy,
         {survey.frame.toSource(samples.front().position)}});
}

}  // namespace transect
