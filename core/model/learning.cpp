#include "core/model/learning.h"

#include "core/base/parallel.h"
#include "core/base/text.h"
#include "core/geo/point_index.h"
#include "core/geo/sample_spacing.h"
#include "core/model/prior_search.h"
#include "core/model/validation.h"

namespace transect {
namespace {

constexpr std::size_t kAverageUpTo = 300;
constexpr std::size_t kLeastForAnisotropy = 20;

constexpr std::string_view kStage = "Learning the model";

using Extra = PriorSearch::Extra;

bool isCollinear(std::span<const Point> positions) {
    const Point origin = positions.front();
    const Point far = *std::ranges::max_element(
        positions, {}, [&](Point p) { return squaredDistance(p, origin); });
    const double length2 = squaredDistance(far, origin);
    return std::ranges::all_of(positions, [&](Point p) {
        return std::abs(cross(far - origin, p - origin)) <= 5e-3 * length2;
    });
}

/// Square-root likelihood weights: a small survey says less about the kernel than it seems to.
PriorMixture weigh(std::vector<Candidate> candidates, bool average) {
    std::ranges::stable_sort(candidates, std::greater(), &Candidate::score);
    PriorMixture mixture;
    double total = 0;
    for (const Candidate& candidate : candidates) {
        const double weight = std::exp((candidate.score - candidates.front().score) / 2);
        if (!mixture.empty() && (!average || !(weight > 0.03))) break;
        mixture.push_back({candidate.prior, weight, candidate.setting});
        total += weight;
    }
    for (WeightedPrior& member : mixture) member.weight /= total;
    return mixture;
}

/// Along a track the likelihood rewards smoothness at short range, which says little about the gaps
/// that the map has to fill. So for tracks the best at filling gaps wins, and else the likeliest.
Candidate bestOf(const std::vector<Candidate>& candidates,
                 std::span<const Observation> observations, const Progress& progress) {
    std::vector<WeightedPrior> priors;
    for (const Candidate& candidate : candidates)
        priors.push_back({candidate.prior, 1, candidate.setting});
    std::vector<double> errors =
        priors.size() > 1 ? gapErrors(priors, observations, progress) : std::vector<double>();
    if (errors.empty()) return std::ranges::max(candidates, {}, &Candidate::score);
    for (std::size_t i = 0; i < errors.size(); ++i)
        errors[i] *= priors[i].prior.kernel.family->handicap();
    return candidates[std::ranges::min_element(errors) - errors.begin()];
}

void explainFlatness(const Prior& prior, std::span<const Point> positions, Findings& findings) {
    const std::vector<Point> some(
        positions.begin(), positions.begin() + std::min<std::size_t>(positions.size(), 5000));
    const PointIndex index(some);
    std::vector<double> links;
    for (const Point p : some)
        links.push_back(prior.kernel.correlationAt(
            norm(prior.kernel.scaled(p - some[index.nearest(p, 2).back()]))));
    const double shared = spreadOf(links).mean * prior.kernel.signal_var /
                          (prior.kernel.signal_var + prior.noise_var);
    if (shared < 0.15 && some.size() == positions.size()) {
        findings.push_back(
            {"flat_map",
             fmt::format(
                 "Neighbouring samples hardly resemble each other under this model (length "
                 "scale {}, noise variance {}, signal variance {}), so the map is nearly flat. The "
                 "samples may be too far apart or too noisy, or the value column may be the wrong "
                 "one.",
                 formatDistance(prior.kernel.length_scale), formatNumber(prior.noise_var),
                 formatNumber(prior.kernel.signal_var))});
    } else if (prior.noise_var > 6 * prior.kernel.signal_var) {
        findings.push_back(
            {"flat_map",
             "The values are mostly noise, so the map is nearly flat. Check the value column."});
    }
}

/// Readings close together on a track would make the bank fit the ripples, and not the gaps.
Setting withLearnedBank(std::span<const Observation> observations, const ModelSpec& options,
                        const Setting& setting, const Progress& progress) {
    constexpr double kSamplesInGap = 5;
    constexpr std::size_t kMost = 2000;
    const std::vector<Point> positions = positionsOf(observations);
    const SampleSpacing spacing = spacingOf(positions);
    const double apart_m = spacing.is_on_tracks ? spacing.gap_m / kSamplesInGap : 0;
    const PriorSearch search(pick(observations, thinned(positions, apart_m, kMost)), options,
                             setting);
    const Candidate start = search.scanBanks(options.family ? options.family : &matern32());
    return search.refine(start, {Extra::Bank}, progress).setting;
}

std::vector<const Covariance*> familiesFor(const ModelSpec& options) {
    return options.family ? std::vector{options.family} : covariances();
}

PriorMixture learnIn(const Setting& setting, std::span<const Observation> observations,
                     const ModelSpec& options, const std::vector<const Covariance*>& families,
                     bool collinear, const Progress& progress) {
    const PriorSearch search(observations, options, setting);
    std::vector<Candidate> candidates(families.size());
    parallelFor(families.size(), [&](std::size_t i) {
        candidates[i] = search.refine(search.scan(families[i]), {}, progress.pinned(kStage, 0.2));
    });

    const bool average = observations.size() <= kAverageUpTo;
    if (!average) candidates = {bestOf(candidates, observations, progress.pinned(kStage, 0.5))};
    const bool forced = options.anisotropy == Anisotropy::On;
    if (forced ||
        (options.anisotropy == Anisotropy::Auto && !options.family && !options.length_scale &&
         !collinear && observations.size() >= kLeastForAnisotropy)) {
        std::vector<Candidate> stretched = candidates;
        parallelFor(stretched.size(), [&](std::size_t i) {
            stretched[i] =
                search.refine(stretched[i], {Extra::Anisotropy}, progress.pinned(kStage, 0.7));
        });
        if (forced) candidates.clear();
        candidates.insert(candidates.end(), stretched.begin(), stretched.end());
    }
    if (!average && candidates.back().score > candidates.front().score) {
        const Candidate round = candidates.front();
        const Candidate best = bestOf(candidates, observations, progress.pinned(kStage, 0.9));
        // Close samples show detail along a track that the gaps hide across it, which can pass for
        // a grain. So on tracks a grain is only half believed. Two banks are hedge enough.
        const bool is_hedged = !options.stationary && !setting.shore &&
                               best.prior.kernel.aspect != round.prior.kernel.aspect &&
                               spacingOf(positionsOf(observations)).is_on_tracks;
        if (is_hedged) return {{best.prior, 0.5, best.setting}, {round.prior, 0.5, round.setting}};
        candidates = {best};
    }
    return weigh(std::move(candidates), average);
}

PriorMixture learnBothBanks(std::span<const Observation> observations, const ModelSpec& options,
                            Setting setting, bool collinear, const Progress& progress) {
    PriorMixture mixture;
    std::vector<const Covariance*> families = familiesFor(options);
    for (const BankShape shape : {BankShape::Trough, BankShape::Apron}) {
        setting.bank_shape = shape;
        const Setting banked =
            withLearnedBank(observations, options, setting, progress.pinned(kStage, 0.1));
        for (WeightedPrior member :
             learnIn(banked, observations, options, families, collinear, progress)) {
            member.weight /= 2;
            mixture.push_back(std::move(member));
        }
        // How smooth a bed is hardly depends on the shape of its banks. So the second shape tries
        // only the first one's kernel, and the one that is seldom far from the best.
        if (options.family || observations.size() <= kAverageUpTo) continue;
        families = {mixture.front().prior.kernel.family};
        if (families.front() != &matern32()) families.push_back(&matern32());
    }
    return mixture;
}

}  // namespace

PriorMixture learnPriors(std::span<const Observation> observations, const ModelSpec& options,
                         Findings& findings, const Progress& progress, const Setting& setting) {
    options.validate();
    if (observations.empty()) fail("there are no samples to map");
    const std::vector<Point> positions = positionsOf(observations);
    const double extent = Box::of(positions).diagonal();
    const Spread values = spreadOf(observations);
    if (!(std::max(-values.min, values.max) < 1e40))
        fail("the values reach {}, which is too large to be a measurement", values.max);

    Prior given{{options.family ? options.family : &matern32(), options.signal_var.value_or(0),
                 options.length_scale.value_or(extent / 5)},
                options.noise_var.value_or(0),
                options.mean.value_or(values.mean)};
    const bool complete = options.length_scale && options.signal_var && options.noise_var;
    if (complete && options.family && options.mean && !setting.shore) return {{given, 1, setting}};
    if (extent < 1e-6) {
        if (complete && !setting.shore) return {{given, 1, setting}};
        fail(
            "{} at one position, which says nothing of how the field varies; a map needs two "
            "positions or more",
            observations.size() == 1 ? "there is one sample," : "all the samples are");
    }
    if (values.deviation() <= 1e-12 * std::abs(values.mean) + 1e-30 && !complete &&
        (!setting.shore || setting.shore->value() == values.min)) {
        findings.push_back(
            {"flat_map",
             fmt::format(
                 "Every value is {}, so the map is flat and its uncertainty cannot be learned.",
                 formatNumber(values.mean, 6))});
        given.kernel.signal_var =
            options.signal_var.value_or(1e-12 * std::max(1.0, square(values.mean)));
        return {{given}};
    }
    if (observations.size() < 10 && !complete) {
        findings.push_back(
            {"few_samples",
             fmt::format(
                 "{} samples are too few to learn a model well; treat the uncertainty as rough.",
                 observations.size())});
    }
    const bool collinear = isCollinear(positions);
    if (collinear && observations.size() > 2) {
        findings.push_back({"one_line",
                            "The samples lie on one line, so away from it the map rests on the "
                            "field varying alike "
                            "in all directions."});
    }

    PriorMixture mixture =
        setting.shore
            ? learnBothBanks(observations, options, setting, collinear, progress)
            : learnIn(setting, observations, options, familiesFor(options), collinear, progress);
    explainFlatness(mixture.front().prior, positions, findings);
    return mixture;
}

}  // namespace transect
