#pragma once

#include "core/gp/linear_algebra.h"

namespace transect {

struct InformativeChoice {
    /// Indices of candidates, in the order of the stages.
    std::vector<std::size_t> sites;
    /// Each stage's term of Eq. 26, in nats.
    std::vector<double> terms;
};

/// Ma et al.'s Algorithm 1: `count` candidates that tell the most about the rest.
/// `field_covariance` is the field's at the candidates. Those in `taken` are treated as already
/// measured, and are not chosen while others are left.
InformativeChoice chooseInformativeSites(Matrix field_covariance, double noise_var,
                                         std::size_t count,
                                         std::span<const std::size_t> taken = {});

}  // namespace transect
