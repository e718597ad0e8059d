#include "core/model/prior_search.h"

#include "core/gp/minimise.h"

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
            const Candidate tried = evaluate({family, 1, share * extent_m_}, ratio, setting_);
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
            const Candidate tried = evaluate({family, 1, share * extent_m_}, 1e-2, setting);
            if (!(tried.score <= best.score)) best = tried;
        }
    }
    return best;
}

Candidate PriorSearch::refine(const Candidate& start, Extra extra, const Progress& progress) const {
    const bool learn_ratio =
        !(options_.noise_var && options_.signal_var) && options_.noise_var != 0.0;
    const Kernel& first = start.prior.kernel;
    Search search{.most_evaluations = extra == Extra::Nothing ? 40 : 60, .tolerance = 0.02};
    if (!options_.length_scale)
        search.add(std::log(first.length_scale), std::log(1e-5 * extent_m_),
                   std::log(5 * extent_m_));
    if (learn_ratio)
        search.add(std::log(start.prior.safeNoiseVar() / first.signal_var),
                   std::log(kLeastNoiseRatio), std::log(1e3));
    // The powers are searched for in these units, so that one step size suits all.
    constexpr double kPowerUnit = 0.25;
    if (extra == Extra::Anisotropy) {
        search.add(0, -2, 2);
        search.add(0, -2, 2);
        search.first_step = 0.4;
    } else if (extra == Extra::Bank) {
        search.add(std::log(start.setting.bank_width_m / extent_m_), std::log(kNarrowestBank),
                   std::log(kWidestBank));
        search.add(0, std::log(kLeastBankVariation), std::log(kMostBankVariation));
    } else if (extra == Extra::LocalScales) {
        // At a power of a half, either one alone would give all of the local variance.
        search.add(0.8, 0, 0.5 / kPowerUnit);
        search.add(0.8, 0, 0.5 / kPowerUnit);
        search.tolerance = 0.1;
        search.most_evaluations = 30;
    }

    const auto candidateAt = [&](std::span<const double> at) {
        Kernel kernel = first;
        Setting setting = start.setting;
        if (!options_.length_scale) kernel.length_scale = std::exp(at.front());
        const double ratio = learn_ratio ? std::exp(at[options_.length_scale ? 0 : 1]) : 0;
        const std::span<const double> two = at.last(extra == Extra::Nothing ? 0 : 2);
        if (extra == Extra::Anisotropy) {
            stretch(kernel, {two[0], two[1]});
        } else if (extra == Extra::Bank) {
            setting.bank_width_m = extent_m_ * std::exp(two[0]);
            setting.bank_variation = whole_bank_variation_ * std::exp(two[1]);
        } else if (extra == Extra::LocalScales) {
            setting.amplitude_power = kPowerUnit * two[0];
            setting.length_power = kPowerUnit * two[1];
        }
        return evaluate(kernel, ratio, setting);
    };
    const Minimum found = minimise(search, [&](std::span<const double> at) {
        progress.report({}, 0);
        return -candidateAt(at).score;
    });
    Candidate best = candidateAt(found.at);
    if (extra == Extra::Anisotropy) best.score -= 2;
    return best;
}

double PriorSearch::bankPenalty(const Setting& setting) const {
    if (!setting.shore) return 0;
    return square(std::log(setting.bank_width_m / (kUsualBank * extent_m_))) +
           square(std::log(setting.bank_variation / whole_bank_variation_));
}

Candidate PriorSearch::evaluate(Kernel kernel, double ratio, const Setting& setting) const {
    if (options_.length_scale) kernel.length_scale = *options_.length_scale;
    std::optional<double> signal_var = options_.signal_var;
    if (options_.noise_var == 0.0) {
        ratio = 0;
    } else if (options_.noise_var) {
        if (signal_var) ratio = *options_.noise_var / *signal_var;
        signal_var = signal_var.value_or(*options_.noise_var / ratio);
    }
    const Likelihood::Value value = likelihood_(kernel, ratio, options_.mean, signal_var, setting);
    kernel.signal_var = value.signal_var;
    // Weak priors, which decide only where a handful of samples cannot.
    const double mean_length = kernel.length_scale * std::sqrt(kernel.aspect);
    const double penalty =
        square(std::log(mean_length / (0.2 * extent_m_)) / 2) + square(std::log(kernel.aspect)) +
        square(std::log(std::max(ratio, kLeastNoiseRatio) / 1e-2) / 4) + bankPenalty(setting);
    return {{kernel, options_.noise_var.value_or(ratio * value.signal_var), value.mean},
            setting,
            value.log_likelihood - penalty / 2};
}

}  // namespace transect
