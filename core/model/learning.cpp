#include "core/model/learning.h"

#include "core/base/parallel.h"
#include "core/base/text.h"
#include "core/geo/point_index.h"
#include "core/gp/likelihood.h"
#include "core/gp/minimise.h"
#include "core/model/validation.h"

namespace transect {
namespace {

constexpr std::size_t kAverageUpTo = 300;
constexpr std::size_t kLeastForAnisotropy = 20;
constexpr double kLeastNoiseRatio = 1e-8;

struct Candidate {
    Prior prior;
    /// The log posterior, less one for each parameter that anisotropy adds.
    double score = -kInfinity;
};

class Learner {
public:
    Learner(std::span<const Observation> observations, const ModelSpec& options, double extent)
        : options_(options), likelihood_(observations, options.seed), extent_(extent) {}

    Candidate isotropic(const Covariance* family, const Progress& progress) const {
        // The likelihood can have several peaks, so the search begins at the best of a coarse scan.
        Candidate best;
        for (const double share : {0.3, 0.08, 0.02, 0.005}) {
            for (const double ratio : {1e-3, 0.1}) {
                const Candidate tried = evaluate({family, 1, share * extent_}, ratio);
                if (!(tried.score <= best.score)) best = tried;
            }
            if (options_.length_scale) break;
        }
        return refine(best, false, progress);
    }

    Candidate refine(const Candidate& start, bool anisotropic, const Progress& progress) const {
        const bool learn_ratio =
            !(options_.noise_var && options_.signal_var) && options_.noise_var != 0.0;
        const Kernel& first = start.prior.kernel;
        Search search;
        if (!options_.length_scale)
            search.add(std::log(first.length_scale), std::log(1e-5 * extent_),
                       std::log(5 * extent_));
        if (learn_ratio)
            search.add(std::log(start.prior.safeNoiseVar() / first.signal_var),
                       std::log(kLeastNoiseRatio), std::log(1e3));
        if (anisotropic) {
            // Stretch and direction as one vector, which is smooth where the kernel is round.
            search.add(0, -2, 2);
            search.add(0, -2, 2);
            search.first_step = 0.4;
        }
        search.most_evaluations = anisotropic ? 60 : 40;
        search.tolerance = 0.02;

        const auto candidateAt = [&](std::span<const double> at) {
            Kernel kernel = first;
            if (!options_.length_scale) kernel.length_scale = std::exp(at.front());
            const double ratio = learn_ratio ? std::exp(at[options_.length_scale ? 0 : 1]) : 0;
            if (anisotropic) {
                const Point stretch{at[at.size() - 2], at.back()};
                kernel.aspect = std::exp(-norm(stretch));
                kernel.angle = angleOf(stretch) / 2;
                kernel.length_scale /= std::sqrt(kernel.aspect);
            }
            return evaluate(kernel, ratio);
        };
        const Minimum found = minimise(search, [&](std::span<const double> at) {
            progress.report({}, 0);
            return -candidateAt(at).score;
        });
        Candidate best = candidateAt(found.at);
        if (anisotropic) best.score -= 2;
        return best;
    }

private:
    Candidate evaluate(Kernel kernel, double ratio) const {
        if (options_.length_scale) kernel.length_scale = *options_.length_scale;
        std::optional<double> signal_var = options_.signal_var;
        if (options_.noise_var == 0.0) {
            ratio = 0;
        } else if (options_.noise_var) {
            if (signal_var) ratio = *options_.noise_var / *signal_var;
            signal_var = signal_var.value_or(*options_.noise_var / ratio);
        }
        const Likelihood::Value value = likelihood_(kernel, ratio, options_.mean, signal_var);
        kernel.signal_var = value.signal_var;
        // Weak priors, which decide only where a handful of samples cannot.
        const double mean_length = kernel.length_scale * std::sqrt(kernel.aspect);
        const double penalty = square(std::log(mean_length / (0.2 * extent_)) / 2) +
                               square(std::log(kernel.aspect)) +
                               square(std::log(std::max(ratio, kLeastNoiseRatio) / 1e-2) / 4);
        return {{kernel, options_.noise_var.value_or(ratio * value.signal_var), value.mean},
                value.log_likelihood - penalty / 2};
    }

    const ModelSpec& options_;
    Likelihood likelihood_;
    double extent_;
};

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
        mixture.push_back({candidate.prior, weight});
        total += weight;
    }
    for (WeightedPrior& member : mixture) member.weight /= total;
    return mixture;
}

/// Along a track the likelihood rewards smoothness at short range, which says little about the gaps
/// that the map has to fill. So for tracks the best at filling gaps wins, and else the likeliest.
Candidate bestOf(const std::vector<Candidate>& candidates,
                 std::span<const Observation> observations, const Progress& progress) {
    std::vector<Prior> priors;
    for (const Candidate& candidate : candidates) priors.push_back(candidate.prior);
    std::vector<double> errors =
        priors.size() > 1 ? gapErrors(priors, observations, progress) : std::vector<double>();
    if (errors.empty()) return std::ranges::max(candidates, {}, &Candidate::score);
    for (std::size_t i = 0; i < errors.size(); ++i)
        errors[i] *= priors[i].kernel.family->handicap();
    return candidates[std::ranges::min_element(errors) - errors.begin()];
}

void explainFlatness(const Prior& prior, std::span<const Point> positions, Warnings& warnings) {
    const std::vector<Point> some(
        positions.begin(), positions.begin() + std::min<std::size_t>(positions.size(), 5000));
    const PointIndex index(some);
    std::vector<double> links;
    for (const Point p : some)
        links.push_back(prior.kernel.family->at(
            norm(prior.kernel.scaled(p - some[index.nearest(p, 2).back()]))));
    const double shared = spreadOf(links).mean * prior.kernel.signal_var /
                          (prior.kernel.signal_var + prior.noise_var);
    if (shared < 0.15 && some.size() == positions.size()) {
        warnings.push_back(fmt::format(
            "Neighbouring samples hardly resemble each other under this model (length "
            "scale {}, noise variance {}, signal variance {}), so the map is nearly flat. The "
            "samples may be too far apart or too noisy, or the value column may be the wrong one.",
            formatDistance(prior.kernel.length_scale), formatNumber(prior.noise_var),
            formatNumber(prior.kernel.signal_var)));
    } else if (prior.noise_var > 6 * prior.kernel.signal_var) {
        warnings.emplace_back(
            "The values are mostly noise, so the map is nearly flat. Check the value column.");
    }
}

}  // namespace

PriorMixture learnPriors(std::span<const Observation> observations, const ModelSpec& options,
                         Warnings& warnings, const Progress& progress) {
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
    if (complete && options.family && options.mean) return {{given}};
    if (extent < 1e-6) {
        if (complete) return {{given}};
        fail(
            "{} at one position, which says nothing of how the field varies; a map needs two "
            "positions or more",
            observations.size() == 1 ? "there is one sample," : "all the samples are");
    }
    if (values.deviation() <= 1e-12 * std::abs(values.mean) + 1e-30 && !complete) {
        warnings.push_back(fmt::format(
            "Every value is {}, so the map is flat and its uncertainty cannot be learned.",
            formatNumber(values.mean, 6)));
        given.kernel.signal_var =
            options.signal_var.value_or(1e-12 * std::max(1.0, square(values.mean)));
        return {{given}};
    }
    if (observations.size() < 10 && !complete) {
        warnings.push_back(fmt::format(
            "{} samples are too few to learn a model well; treat the uncertainty as rough.",
            observations.size()));
    }
    const bool collinear = isCollinear(positions);
    if (collinear && observations.size() > 2) {
        warnings.emplace_back(
            "The samples lie on one line, so away from it the map rests on the field varying alike "
            "in all directions.");
    }

    const Learner learner(observations, options, extent);
    std::vector<const Covariance*> families = covariances();
    if (options.family) families = {options.family};
    std::vector<Candidate> candidates(families.size());
    constexpr std::string_view kStage = "Learning the model";
    parallelFor(families.size(), [&](std::size_t i) {
        candidates[i] = learner.isotropic(families[i], progress.pinned(kStage, 0.2));
    });

    const bool average = observations.size() <= kAverageUpTo;
    if (!average) candidates = {bestOf(candidates, observations, progress.pinned(kStage, 0.5))};
    const bool forced = options.anisotropy == Anisotropy::On;
    if (forced ||
        (options.anisotropy == Anisotropy::Auto && !options.family && !options.length_scale &&
         !collinear && observations.size() >= kLeastForAnisotropy)) {
        std::vector<Candidate> stretched = candidates;

        parallelFor(stretched.size(), [&](std::size_t i) {
            stretched[i] = learner.refine(stretched[i], true, progress.pinned(kStage, 0.7));
        });
        if (forced) candidates.clear();
        candidates.insert(candidates.end(), stretched.begin(), stretched.end());
    }
    if (!average && candidates.back().score > candidates.front().score)
        candidates = {bestOf(candidates, observations, progress.pinned(kStage, 0.9))};
    PriorMixture mixture = weigh(std::move(candidates), average);
    explainFlatness(mixture.front().prior, positions, warnings);
    return mixture;
}

}  // namespace transect
