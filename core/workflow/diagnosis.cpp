#include "core/workflow/diagnosis.h"

#include "core/base/random.h"
#include "core/base/text.h"
#include "core/geo/point_index.h"
#include "core/model/lag.h"
#include "core/model/levels.h"

namespace transect {
namespace {

Findings symptomsOf(const CrossValidation& validation) {
    constexpr std::size_t kLeastToJudge = 30;
    constexpr double kLeastCoverage = 0.85;
    constexpr double kLeastExplained = 0.4;
    Findings findings;
    if (validation.points.size() < kLeastToJudge) return findings;
    if (validation.coverage95 < kLeastCoverage)
        findings.push_back(
            {"overconfident",
             fmt::format(
                 "Only {:.0f} % of held-out samples fall inside their 95 % interval, so the "
                 "map is surer than it should be.",
                 100 * validation.coverage95)});
    if (validation.explained < kLeastExplained)
        findings.push_back(
            {"little_explained",
             fmt::format("The map explains only {:.0f} % of the variation in held-out samples.",
                         100 * std::max(0.0, validation.explained))});
    return findings;
}

/// A possible cause, with the readings as its remedy would leave them. One that it would leave out
/// has no value.
struct Suspect {
    /// Its text lacks the outcome of the trial.
    Finding finding;
    std::vector<RawSample> mended;
};

/// Validates a quick model, always on the same share of the readings.
class RemedyTrial {
public:
    RemedyTrial(std::span<const RawSample> readings, const Progress& progress)
        : progress_(progress.pinned("Looking for the cause", 0)),
          chosen_(Random(1).permutation(readings.size())) {
        constexpr std::size_t kMostTried = 1200;
        chosen_.resize(std::min(chosen_.size(), kMostTried));
        before_ = heldOut(readings);
    }

    /// The share by which the held-out error falls, on the readings that stay. Each error is over
    /// its readings' own deviation, so that a change of unit earns nothing by itself.
    double gainOf(std::span<const RawSample> mended) const {
        std::array<std::vector<double>, 2> values;
        std::array<double, 2> squares{};
        for (const auto& [reading, after] : heldOut(mended)) {
            if (!before_.contains(reading)) continue;
            const std::array points{before_.at(reading), after};
            for (std::size_t k = 0; k < points.size(); ++k) {
                values[k].push_back(points[k].measured);
                squares[k] += square(points[k].measured - points[k].predicted);
            }
        }
        return 1 - std::sqrt(squares[1] / spreadOf(values[1]).variance *
                             spreadOf(values[0]).variance / squares[0]);
    }

private:
    std::map<std::size_t, HeldOut> heldOut(std::span<const RawSample> readings) const {
        Sequence used = chosen_;
        std::erase_if(used, [&](std::size_t i) { return std::isnan(readings[i].value); });
        Observations samples;
        for (const std::size_t i : used)
            samples.push_back({readings[i].position, readings[i].value});
        const ModelSpec quick{.family = &matern32(),
                              .anisotropy = Anisotropy::Off,
                              .stationary = true,
                              .has_parts = false};
        Findings unused;
        const LearnedModel model{learnPriors(samples, quick, unused, progress_)};
        std::map<std::size_t, HeldOut> points;
        for (const HeldOut& point : crossValidate(model, samples, 1, progress_).points)
            points[used[point.sample]] = point;
        return points;
    }

    Progress progress_;
    Sequence chosen_;
    std::map<std::size_t, HeldOut> before_;
};

class Suspects {
public:
    Suspects(const FittedSurvey& fitted, const Survey& survey)
        : fitted_(fitted),
          survey_(survey),
          readings_(readingsOf(survey)),
          crossings_(crossingsOf(readings_)),
          outings_(outingsOf(readings_)) {
        estimateLevels(readings_, crossings_, outings_);
    }

    const std::vector<RawSample>& readings() const { return readings_; }

    std::optional<Suspect> uncleanedReadings(bool is_depth) const {
        const Verdicts verdicts = findFaults(readings_, is_depth);
        Sequence faulty = everyOneOf(readings_);
        std::erase_if(faulty, [&](std::size_t i) { return verdicts.faults[i] == Fault::None; });
        return without(faulty, {"cause_false_readings",
                                fmt::format("The cause seems to be {} false readings",
                                            formatNumber(real(faulty.size()))),
                                Gravity::Warning, Remedy{"clean", "on", "leave them out"}});
    }

    /// Those with the worst held-out errors, if a few are far worse than the rest.
    std::optional<Suspect> wildReadings() const {
        constexpr double kWildDeviations = 5;
        std::vector<HeldOut> points = fitted_.validation->points;
        const auto missOf = [](const HeldOut& point) {
            return std::abs(point.measured - point.predicted);
        };
        std::ranges::sort(points, std::greater(), missOf);
        const double limit =
            kWildDeviations * kDeviationPerMedian * missOf(points[points.size() / 2]);
        Sequence wild;
        for (const HeldOut& point : points) {
            if (missOf(point) > limit) wild.push_back(point.sample);
        }
        return without(wild,
                       {"cause_wild_readings",
                        fmt::format("The cause seems to be {} of the readings, which are false, or "
                                    "else of features too small for the samples to follow",
                                    formatNumber(real(wild.size())))});
    }

    std::optional<Suspect> levels() const {
        if (std::ranges::all_of(outings_, [](const Outing& each) { return each.level == 0; }))
            return std::nullopt;
        Suspect suspect{
            {"cause_levels", "The cause seems to be a level that changes between outings",
             Gravity::Warning, Remedy{"match_levels", true, "match the levels"}},
            readings_};
        for (const Outing& outing : outings_) {
            for (const std::size_t i : outing.readings) suspect.mended[i].value -= outing.level;
        }
        return suspect;
    }

    std::optional<Suspect> lag() const {
        const std::optional<double> lag_s = estimateLag(readings_, crossings_);
        if (!lag_s) return std::nullopt;
        Suspect suspect{
            {"cause_lag",
             fmt::format("The cause seems to be a lag of {} s", formatNumber(*lag_s, 2)),
             Gravity::Warning, Remedy{"lag_s", "auto", "correct the lag"}},
            readings_};
        const auto timeOf = [&](std::size_t i) { return readings_[i].time_s; };
        for (const Outing& outing : outings_) {
            for (const std::size_t i : outing.readings) {
                const auto then =
                    std::ranges::lower_bound(outing.readings, timeOf(i) - *lag_s, {}, timeOf);
                if (then != outing.readings.end())
                    suspect.mended[i].position = readings_[*then].position;
            }
        }
        return suspect;
    }

    /// Each outing is brought to the first by the common factor that their typical values suggest.
    std::optional<Suspect> units() const {
        constexpr double kFeetInMetre = 3.28084;
        constexpr std::array kFactors{1.0,    kFeetInMetre, 1 / kFeetInMetre, 100.0, 0.01,
                                      1000.0, 0.001};
        Suspect suspect{{"cause_units"}, readings_};
        const double first = typicalOf(outings_.front());
        for (const Outing& outing : outings_) {
            const double ratio = typicalOf(outing) / first;
            if (!std::isnormal(ratio)) continue;
            const auto misfit = [&](double factor) {
                return std::abs(std::log(std::abs(ratio) / factor));
            };
            const double factor = std::copysign(std::ranges::min(kFactors, {}, misfit), ratio);
            if (factor == 1) continue;
            for (const std::size_t i : outing.readings) suspect.mended[i].value /= factor;
            suspect.finding.places.push_back(survey_.samples[outing.readings.front()].position);
            suspect.finding.text = fmt::format(
                "The cause seems to be a unit or a sign, since an outing reads {} times what the "
                "first does",
                formatNumber(factor));
        }
        if (suspect.finding.places.empty()) return std::nullopt;
        return suspect;
    }

private:
    double typicalOf(const Outing& outing) const {
        std::vector<double> values;
        for (const std::size_t i : outing.readings) values.push_back(readings_[i].value);
        return median(std::move(values));
    }

    std::optional<Suspect> without(const Sequence& left_out, Finding finding) const {
        if (left_out.empty()) return std::nullopt;
        Suspect suspect{std::move(finding), readings_};
        for (const std::size_t i : left_out) {
            suspect.mended[i].value = kNoValue;
            suspect.finding.places.push_back(survey_.samples[i].position);
        }
        return suspect;
    }

    const FittedSurvey& fitted_;
    const Survey& survey_;
    std::vector<RawSample> readings_;
    std::vector<Crossing> crossings_;
    std::vector<Outing> outings_;
};

std::optional<Finding> provenCause(const FittedSurvey& fitted, const Survey& survey,
                                   const ModelSpec& model, const Progress& progress) {
    // Two trials of one survey differ by a tenth by chance.
    constexpr double kLeastGain = 0.2;
    const Suspects suspects(fitted, survey);
    const bool is_depth = survey.quantity.isDepth() || model.isOfDepths();
    std::optional<RemedyTrial> trial;
    std::optional<Finding> cause;
    double best_gain = kLeastGain;
    const auto consider = [&](std::optional<Suspect> suspect) {
        if (!suspect) return;
        if (!trial) trial.emplace(suspects.readings(), progress);
        const double gain = trial->gainOf(suspect->mended);
        if (!(gain > best_gain)) return;
        best_gain = gain;
        cause = std::move(suspect->finding);
        cause->text += fmt::format(". In a trial, mending that cut the held-out error by {:.0f} %.",
                                   100 * gain);
    };
    if (!model.cleans()) consider(suspects.uncleanedReadings(is_depth));
    consider(suspects.levels());
    consider(suspects.lag());
    consider(suspects.units());
    // Leaving out what fits worst helps with any cause, so it comes last.
    if (!cause) consider(suspects.wildReadings());
    if (cause) reproject(cause->places, survey.crs, fitted.frame.crs());
    return cause;
}

Finding causeThatIsLeft(const FittedSurvey& fitted) {
    const Prior& prior = fitted.learned.priors.front().prior;
    if (prior.noise_var > prior.kernel.signal_var)
        return {"cause_noise",
                "No correction helps. Readings at nearly the same place disagree, so the sensor is "
                "noisy, or the field has finer detail than they can follow."};
    return {"cause_spacing",
            fmt::format("No correction helps. The field changes within about {}, which the {} too "
                        "far apart to follow.",
                        formatDistance(prior.kernel.shortestLength()),
                        fitted.validation->block_m > 0 ? "tracks are" : "samples are")};
}

bool hasKind(const Findings& findings, std::string_view kind) {
    return std::ranges::count(findings, kind, &Finding::kind) > 0;
}

}  // namespace

Findings diagnose(const FittedSurvey& fitted, const GatheredSurvey& gathered,
                  const ModelSpec& model, const Progress& progress) {
    Findings findings = fitted.validation ? symptomsOf(*fitted.validation) : Findings();
    if (findings.empty()) return findings;
    // The trials subtract values, which is wrong across north.
    if (!fitted.isOfDirections()) {
        if (const std::optional<Finding> cause =
                provenCause(fitted, gathered.survey, model, progress)) {
            findings.push_back(*cause);
            return findings;
        }
    }
    const auto isKnown = [&](std::string_view kind) {
        return hasKind(fitted.findings, kind) || hasKind(gathered.survey.findings, kind);
    };
    constexpr std::array kOtherCauses{"varies_with_depth", "changes_over_time", "units_differ",
                                      "signs_differ"};
    if (hasKind(findings, "little_explained") && std::ranges::none_of(kOtherCauses, isKnown))
        findings.push_back(causeThatIsLeft(fitted));
    return findings;
}

}  // namespace transect
