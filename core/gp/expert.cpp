#include "core/gp/expert.h"

#include "core/gp/likelihood.h"
#include "core/gp/minimise.h"
#include "core/gp/sample_bins.h"

namespace transect {

Prior fitExpert(const Prior& start, double sensor_var, double extent_m,
                std::span<const Observation> observations) {
    const Spread values = spreadOf(observations);
    if (observations.size() < 4 || !(values.variance > 0))
        return {start.kernel, start.noise_var, observations.empty() ? start.mean : values.mean};
    const Likelihood likelihood(observations, 1);
    const double noise_guess = std::max(sensor_var, 1e-6 * values.variance);
    Search search{.most_evaluations = 18, .tolerance = 0.08, .first_step = 0.5};
    search.add(std::log(start.kernel.length_scale), std::log(extent_m / 12),
               std::log(2 * extent_m));
    search.add(std::log(noise_guess / values.variance), std::log(1e-7), std::log(30.0));
    const auto priorAt = [&](std::span<const double> at) {
        const Kernel shape{&squaredExponential(), 1, std::exp(at[0])};
        const Likelihood::Value fit =
            likelihood(shape, std::exp(at[1]), std::nullopt, std::nullopt);
        return std::pair(Prior{{shape.family, fit.signal_var, shape.length_scale},
                               std::exp(at[1]) * fit.signal_var,
                               fit.mean},
                         fit.log_likelihood);
    };
    return priorAt(minimise(search,
                            [&](std::span<const double> at) {
                                const auto [prior, log_likelihood] = priorAt(at);
                                return square(std::log(prior.noise_var / noise_guess)) / 2 +
                                       square(at[0] - search.start[0]) / 2 - log_likelihood;
                            })
                       .at)
        .first;
}

Observations condensed(std::span<const Observation> observations, std::size_t most) {
    if (observations.size() <= most) return {observations.begin(), observations.end()};
    SampleBins bins(most, Box::of(positionsOf(observations)).longerSide() / real(most));
    for (const Observation& observation : observations) bins.add(observation, 0);
    Observations merged;
    for (const SampleBins::Bin& bin : bins.bins()) merged.push_back(bin.merged);
    return merged;
}

}  // namespace transect
