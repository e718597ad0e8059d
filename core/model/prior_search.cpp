#include "core/model/prior_search.h"

namespace transect {
namespace {

constexpr double kLeastNoiseRatio = 1e-8;

/// As shares of the samples' extent. Real banks lie between the first two.
constexpr double kNarrowestBank = 1e-3;
constexpr double kWidestBank = 0.3;
constexpr double kUsualBank = 0.015;
/// No real bank is the same all round, though samples far from it may make it seem so.
constexpr double kLeastBankVariation = 0.3;
constexpr double kMostBankVariation = 3;

/// Any shorter, and a track's error is plain noise.
constexpr double kMostTrackShortening = 100;

double takeFirst(std::span<const double>& numbers) {
    const double first = numbers.front();
    numbers = numbers.subspan(1);
    return first;
}

/// Stretch and direction are one vector, which is smooth where the kernel is round.
void stretch(Kernel& kernel, Point by) {
    kernel.aspect = std::exp(-norm(by));
    kernel.angle = angleOf(by) / 2;
    kernel.length_scale /= std::sqrt(kernel.aspect);
}

}  // namespace

PriorSearch::PriorSearch(std::span<const Observation> observations, const ModelSpec& options,
                         const Setting& setting)
    : options_(options),
      setting_(setting),
      likelihood_(observations, options.seed, setting),
      extent_m_(Box::of(positionsOf(observations)).diagonal()) {
    if (!setting.shore) return;
    const Spread values = spreadOf(observations);
    const double rise = std::abs(values.mean - setting.shore->value());
    constexpr double kMostRises = 100;
    if (rise > 0) whole_bank_variation_ = std::clamp(rise / values.deviation(), 1.0, kMostRises);
}

Candidate PriorSearch::scan(const Covariance* family) const {
    Candidate best;
    for (const double share : {0.3, 0.08, 0.02, 0.005}) {
        for (const double ratio : {1e-3, 0.1}) {
            const Candidate tried = evaluate({{family, 1, share * extent_m_}, ratio, setting_});
            if (!(tried.score <= best.score)) best = tried;
        }
        if (options_.length_scale) break;
    }
    return best;
}

Candidate PriorSearch::scanBanks(const Covariance* family) const {
    Candidate best;
    Setting setting = setting_;
    setting.bank_variation = whole_bank_variation_;
    for (const double width : {kUsualBank / 3, kUsualBank, 3 * kUsualBank}) {
        setting.bank_width_m = width * extent_m_;
        for (const double share : {0.2, 0.04}) {
            const Candidate tried = evaluate({{family, 1, share * extent_m_}, 1e-2, setting});
            if (!(tried.score <= best.score)) best = tried;
        }
    }
    return best;
}

PriorSearch::Shape PriorSearch::shapeOf(const Candidate& candidate) {
    const Prior& prior = candidate.prior;
    const double fine_var = (1 - prior.kernel.broad.share) * prior.kernel.signal_var;
    return {prior.kernel,
            prior.safeNoiseVar() / fine_var,
            candidate.setting,
            {prior.track.variance / fine_var, prior.track.length_m}};
}

void PriorSearch::addToSearch(Extra extra, const Shape& start, Search& search) const {
    const auto addLog = [&](double first, double least, double most) {
        search.add(std::log(first), std::log(least), std::log(most));
    };
    const BroadPart& broad = start.kernel.broad;
    switch (extra) {
        case Extra::Anisotropy:
            search.add(0, -2, 2);
            search.add(0, -2, 2);
            search.first_step = 0.4;
            break;
        case Extra::Bank:
            addLog(start.setting.bank_width_m / extent_m_, kNarrowestBank, kWidestBank);
            addLog(1, kLeastBankVariation, kMostBankVariation);
            break;
        case Extra::Broad:
            addLog(broad.share / (1 - broad.share), 1e-2, 1e5);
            search.tolerance = 0.1;
            break;
        case Extra::Track:
            addLog(start.track.variance, 1e-6, 1e4);
            addLog(1, 1 / kMostTrackShortening, kMostTrackLengthening);
            break;
    }
}

void PriorSearch::take(Extra extra, const Shape& start, std::span<const double>& at,
                       Shape& shape) const {
    switch (extra) {
        case Extra::Anisotropy: stretch(shape.kernel, {takeFirst(at), takeFirst(at)}); break;
        case Extra::Bank:
            shape.setting.bank_width_m = extent_m_ * std::exp(takeFirst(at));
            shape.setting.bank_variation = whole_bank_variation_ * std::exp(takeFirst(at));
            break;
        case Extra::Broad: {
            const double odds = std::exp(takeFirst(at));
            const double length_m = start.kernel.broad.length * start.kernel.length_scale;
            shape.kernel.broad = {odds / (1 + odds), length_m / shape.kernel.length_scale};
            break;
        }
        case Extra::Track:
            shape.track.variance = std::exp(takeFirst(at));
            shape.track.length_m = start.track.length_m * std::exp(takeFirst(at));
            break;
    }
}

Candidate PriorSearch::refine(const Candidate& start, const std::vector<Extra>& extras,
                              const Progress& progress) const {
    const bool learn_ratio =
        !(options_.noise_var && options_.signal_var) && options_.noise_var != 0.0;
    const Shape first = shapeOf(start);
    Search search{.most_evaluations = extras.empty() ? 40 : 60, .tolerance = 0.02};
    if (!options_.length_scale)
        search.add(std::log(first.kernel.length_scale), std::log(1e-5 * extent_m_),
                   std::log(5 * extent_m_));
    if (learn_ratio)
        search.add(std::log(first.noise_ratio), std::log(kLeastNoiseRatio), std::log(1e3));
    for (const Extra extra : extras) addToSearch(extra, first, search);

    const auto candidateAt = [&](std::span<const double> at) {
        Shape shape = first;
        if (!options_.length_scale) shape.kernel.length_scale = std::exp(takeFirst(at));
        shape.noise_ratio = learn_ratio ? std::exp(takeFirst(at)) : 0;
        for (const Extra extra : extras) take(extra, first, at, shape);
        return evaluate(shape);
    };
    const Minimum found = minimise(search, [&](std::span<const double> at) {
        progress.report({}, 0);
        return -candidateAt(at).score;
    });
    Candidate best = candidateAt(found.at);
    if (std::ranges::count(extras, Extra::Anisotropy) > 0) best.score -= 2;
    return best;
}

double PriorSearch::bankPenalty(const Setting& setting) const {
    if (!setting.shore) return 0;
    return square(std::log(setting.bank_width_m / (kUsualBank * extent_m_))) +
           square(std::log(setting.bank_variation / whole_bank_variation_));
}

Candidate PriorSearch::evaluate(Shape shape) const {
    Kernel& kernel = shape.kernel;
    const Setting& setting = shape.setting;
    // From here on, the ratios are to the whole signal variance.
    double ratio = (1 - kernel.broad.share) * shape.noise_ratio;
    shape.track.variance *= 1 - kernel.broad.share;
    if (options_.length_scale) kernel.length_scale = *options_.length_scale;
    std::optional<double> signal_var = options_.signal_var;
    if (options_.noise_var == 0.0) {
        ratio = 0;
    } else if (options_.noise_var) {
        if (signal_var) ratio = *options_.noise_var / *signal_var;
        signal_var = signal_var.value_or(*options_.noise_var / ratio);
    }
    Likelihood::Value value =
        likelihood_(kernel, ratio, options_.mean, signal_var, setting, shape.track);
    const bool is_too_quiet = ratio * value.signal_var < options_.least_noise_var;
    if (is_too_quiet && signal_var) ratio = options_.least_noise_var / *signal_var;
    if (is_too_quiet)
        value = likelihood_(kernel, ratio, options_.mean, options_.least_noise_var / ratio, setting,
                            shape.track);
    kernel.signal_var = value.signal_var;
    shape.track.variance *= value.signal_var;
    // Weak priors, which decide only where a handful of samples cannot.
    const double mean_length = kernel.length_scale * std::sqrt(kernel.aspect);
    const double penalty =
        square(std::log(mean_length / (0.2 * extent_m_)) / 2) + square(std::log(kernel.aspect)) +
        square(std::log(std::max(ratio, kLeastNoiseRatio) / 1e-2) / 4) + bankPenalty(setting);
    return {
        {kernel, options_.noise_var.value_or(ratio * value.signal_var), value.mean, shape.track},
        setting,
        value.log_likelihood - penalty / 2};
}

}  // namespace transect
