#pragma once

#include <optional>

#include "core/gp/setting.h"

namespace transect {

/// The marginal likelihood of a survey: exact for few samples, and beyond that Vecchia's
/// approximation, in which each block of samples is conditioned on its nearest earlier ones.
class Likelihood {
public:
    struct Value {
        double log_likelihood = 0;
        double mean = 0;
        double signal_var = 0;
    };

    /// Of `setting`, only the waterway and the shore are used, and not its numbers.
    Likelihood(std::span<const Observation> observations, std::uint64_t seed,
               const Setting& setting = {});

    /// For a kernel's shape and a ratio of noise to signal. The track's variance is such a ratio
    /// too. The mean and the signal variance take their likeliest values unless they are given.
    Value operator()(Kernel shape, double noise_ratio, std::optional<double> mean,
                     std::optional<double> signal_var, const Setting& setting = {},
                     const TrackError& track = {}) const;

private:
    struct Block {
        /// The conditioning samples, and then the targets.
        Observations members;
        std::size_t targets = 0;
        std::vector<Place> places;
    };

    void addLevel(std::span<const Observation> earlier, std::span<const Observation> level,
                  const Setting& setting);
    void addBlock(Observations conditions, const Observations& targets, const Setting& setting);

    std::vector<Block> blocks_;
    double offset_;
};

}  // namespace transect
