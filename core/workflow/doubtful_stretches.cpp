#include "core/workflow/doubtful_stretches.h"

#include "core/base/text.h"
#include "core/model/cleaning/doubted_field.h"

namespace transect {
namespace {

Finding findingOfDoubts(const std::vector<const GatheredSurvey::DoubtfulStretch*>& doubts,
                        const Quantity& quantity) {
    const GatheredSurvey::DoubtfulStretch& first = *doubts.front();
    const bool is_one = doubts.size() == 1;
    Finding finding{std::string(findingKindOf(first))};
    if (first.is_shoal) {
        finding.text =
            fmt::format("One pass alone shows {}, which may be false or may be a danger to boats. ",
                        is_one ? "a shoal" : fmt::format("{} shoals", doubts.size()));
    } else {
        finding.text = fmt::format("{} may be false, or may show a real feature. ",
                                   is_one ? "A stretch of readings"
                                          : fmt::format("{} stretches of readings", doubts.size()));
    }
    if (!is_one) finding.text += first.is_shoal ? "At the shallowest, " : "At the likeliest, ";
    finding.text += sentencesOf(first, quantity);
    for (const auto* doubt : doubts) finding.places.push_back(doubt->peak.position);
    return finding;
}

}  // namespace

std::string_view findingKindOf(const GatheredSurvey::DoubtfulStretch& doubt) {
    return doubt.is_shoal ? "lone_shoal" : "doubtful_stretch";
}

Findings findingsOfDoubts(const GatheredSurvey& gathered) {
    Findings findings;
    for (const bool are_shoals : {true, false}) {
        std::vector<const GatheredSurvey::DoubtfulStretch*> doubts;
        for (const GatheredSurvey::DoubtfulStretch& doubt : gathered.doubts) {
            if (doubt.is_shoal == are_shoals) doubts.push_back(&doubt);
        }
        if (!doubts.empty()) findings.push_back(findingOfDoubts(doubts, gathered.survey.quantity));
    }
    return findings;
}

std::string sentencesOf(const GatheredSurvey::DoubtfulStretch& doubt, const Quantity& quantity) {
    const auto withUnit = [&](double value) {
        return std::string(trimmed(formatNumber(value) + " " + quantity.unit));
    };
    const bool is_one = doubt.samples.size() == 1;
    const double percent = 100 * doubt.chance_real;
    return fmt::format(
        "{} {} {}, with {} around. That is real with a chance of {} %, and is {}in the map.",
        doubt.samples.size(), is_one ? "reading gives" : "readings reach",
        withUnit(doubt.peak.value), withUnit(doubt.around),
        percent < 1 ? "under 1" : fmt::format("about {}", formatNumber(percent, 1)),
        doubt.is_left_out ? "not " : "");
}

Json describeDoubt(const GatheredSurvey::DoubtfulStretch& doubt) {
    Json rows = Json::array();
    for (const SurveyPoint& sample : doubt.samples) rows.push_back(sample.row + 1);
    return {{"x", doubt.peak.position.x},
            {"y", doubt.peak.position.y},
            {doubt.is_shoal ? "depth" : "value", doubt.peak.value},
            {"around", doubt.around},
            {"left_out", doubt.is_left_out},
            {"chance_real", doubt.chance_real},
            {"survey", doubt.peak.source + 1},
            {"rows", rows}};
}

void widenAtDoubts(FittedSurvey& fitted, const GatheredSurvey& gathered) {
    // A smaller chance lies well within what a 95 % interval leaves out anyway.
    constexpr double kLeastChance = 0.01;
    std::vector<DoubtfulPatch> patches;
    for (const GatheredSurvey::DoubtfulStretch& doubt : gathered.doubts) {
        if (doubt.chance_real < kLeastChance) continue;
        const Survey own{.crs = gathered.survey.crs, .samples = doubt.samples};
        patches.push_back({positionsOf(localObservations(own, fitted.frame)), doubt.peak.value,
                           doubt.around, doubt.chance_real, doubt.reach_m});
    }
    const PosteriorPtr posterior = std::dynamic_pointer_cast<const Posterior>(fitted.model);
    if (posterior && !patches.empty())
        fitted.model = std::make_shared<const Posterior>(posterior->withDoubts(patches));
}

Scenario withDoubtSettled(Scenario scenario, const GatheredSurvey& gathered,
                          const GatheredSurvey::DoubtfulStretch& doubt, bool is_kept) {
    for (const SurveyPoint& sample : doubt.samples) {
        std::vector<Step>& recipe = scenario.fieldwork.surveys.at(sample.source).recipe;
        const std::string& channel = gathered.parts.at(sample.source).channel;
        setRestored(recipe, channel, sample, is_kept);
        setExcluded(recipe, channel, sample, !is_kept);
    }
    return scenario;
}

}  // namespace transect
