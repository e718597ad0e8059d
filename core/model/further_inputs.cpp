#include "core/model/further_inputs.h"

#include "core/base/text.h"
#include "core/base/time_in_words.h"
#include "core/model/change.h"
#include "core/model/validation.h"

namespace transect {
namespace {

const Remedy kKeepStill{"still", true, "map it as still"};

std::string howItChanges(const KernelSum& kernel) {
    std::vector<std::string> ways;
    if (kernel.partNamed("level")) ways.emplace_back("the whole area rises and falls together");
    const Part* pattern = nullptr;
    for (const Part& part : kernel.parts) {
        const bool is_pattern = part.changes() && std::isfinite(part.length_m);
        if (is_pattern && (!pattern || part.variance > pattern->variance)) pattern = &part;
    }
    if (pattern) ways.push_back("its patterns last for about " + timeInWords(pattern->duration_s));
    if (pattern && pattern->drift_mps) {
        const Point drift = *pattern->drift_mps;
        const double bearing_deg = std::fmod(450 - degrees(angleOf(drift)), 360);
        ways.push_back(fmt::format("they drift at {} m/s towards {:.0f}°",
                                   formatNumber(norm(drift), 2), bearing_deg));
    }
    return joined(ways, "; ");
}

void noteChange(const LearnedModel& model, std::span<const Observation> observations,
                Findings& findings) {
    if (!model.level.empty())
        findings.push_back({"changes_over_time",
                            fmt::format("The water's level changes by {} during the survey. That "
                                        "is taken out, with any step between outings, so "
                                        "the depths are those at its average level.",
                                        formatNumber(model.level.range(), 2)),
                            Gravity::Note, Remedy{"still", true, "leave it in"}});
    if (!model.changes()) return;
    findings.push_back({"changes_over_time",
                        fmt::format("The field changes while it is measured: {}. A map is of one "
                                    "moment, and is less sure where the samples are older.",
                                    howItChanges(*model.sum)),
                        Gravity::Note, kKeepStill});
    if (revisitsAmong(observations).empty())
        findings.push_back(
            {"no_cross_line",
             "No place was measured twice, so a change over time is hard to tell from one between "
             "places, and the interval allows for that. A line across the earlier tracks would "
             "settle it."});
}

void noteCovariates(const LearnedModel& model, const std::vector<Covariate>& offered,
                    Findings& findings) {
    std::vector<std::string> idle;
    for (const Covariate& covariate : offered) idle.push_back(covariate.name);
    std::vector<std::string> helps;
    std::vector<std::string> only_at_samples;
    for (const ScaledCovariate& used : model.explanation.value_or(Explanation()).covariates) {
        std::erase(idle, used.source.name);
        helps.push_back(fmt::format("{} % larger without {}", formatNumber(100 * used.help, 2),
                                    used.source.name));
        if (used.source.is_only_at_samples) only_at_samples.push_back(used.source.name);
    }
    if (!helps.empty())
        findings.push_back(
            {"covariates_used",
             fmt::format("The other sources lower the error of validation by {:.0f} %. It is {}.",
                         100 * model.explanation->gain, joined(helps)),
             Gravity::Note});
    if (!idle.empty())
        findings.push_back(
            {"covariates_dropped",
             fmt::format("These do not help in validation, and are left out: {}.", joined(idle)),
             Gravity::Note});
    if (!only_at_samples.empty())
        findings.push_back(
            {"covariates_at_samples",
             fmt::format("These are known only at the samples: {}. So the other sources help only "
                         "at points that give them, and the map between is the plain one, with a "
                         "larger error than the validation's.",
                         joined(only_at_samples))});
}

}  // namespace

void addTimeAndDepth(LearnedModel& model, std::span<const Observation> observations,
                     const ModelSpec& spec, const Surroundings& surroundings,
                     const Progress& progress) {
    const bool has_depths = haveDepths(observations);
    if (has_depths && (spec.shore || spec.describesOnePart()))
        fail(
            "with depth as an input all is learned, so a shore, a kernel, a length scale or a "
            "variance cannot be given");
    const bool may_change = spec.mayChange() && !surroundings.is_depth && !spec.shore;
    if (!has_depths && !(may_change && haveTimes(observations))) return;
    // A map of place alone takes a sensor that has met much change for a noisy one.
    LearnedModel evenly = model;
    evenly.noise.factors.clear();
    const Observations modelled = evenly.modelled(observations);
    if (spreadOf(modelled).variance == 0) return;
    const WaterwayPtr& waterway = model.setting().waterway;
    if (may_change && (hasTrendOnOneRun(modelled) || seemsToChange(modelled, waterway))) {
        model.sum = learnChange(modelled, surroundings.current_mps, progress, waterway);
    } else if (has_depths) {
        model.sum = learnLayers(modelled, progress, waterway);
    }
    if (!model.changes() && !has_depths) model.sum.reset();
    if (!model.sum) return;
    model.noise = evenly.noise;
    model.cautions.clear();
}

void addCovariates(LearnedModel& model, std::span<const Observation> observations,
                   const Surroundings& surroundings, const Progress& progress) {
    // The covariates have seen the held-out samples, so they have to win clearly.
    constexpr double kLeastGain = 0.02;
    if (surroundings.covariates.empty()) return;
    const Observations modelled = model.modelled(observations);
    if (spreadOf(modelled).variance == 0) return;
    LearnedModel explained = model;
    const KernelSum plain = model.sum.value_or(stillGuess(modelled, model.setting().waterway));
    explained.explanation = learnExplanation(modelled, surroundings.covariates, plain, progress);
    if (!explained.explanation) return;
    const std::vector<TrialScore> scores =
        compareModels({model, explained}, observations, progress);
    explained.explanation->gain = 1 - std::sqrt(scores[1].squared_error / scores[0].squared_error);
    if (explained.explanation->gain >= kLeastGain) model = std::move(explained);
}

void attachCovariates(LearnedModel& model, const std::vector<Covariate>& covariates) {
    if (!model.explanation) return;
    for (ScaledCovariate& used : model.explanation->covariates) {
        const auto source = std::ranges::find(covariates, used.source.name, &Covariate::name);
        if (source == covariates.end())
            failWith({"with", {}, "give it"}, "the model was learned with {}",
                     inQuotes(used.source.name));
        used.source = *source;
    }
}

Findings findingsOfFurtherInputs(const LearnedModel& model,
                                 std::span<const Observation> observations,
                                 const Surroundings& surroundings) {
    Findings findings;
    noteChange(model, observations, findings);
    noteCovariates(model, surroundings.covariates, findings);
    return findings;
}

}  // namespace transect
