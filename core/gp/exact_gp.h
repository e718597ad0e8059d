#pragma once

#include "core/gp/model.h"

namespace transect {

/// The most samples that an exact model takes: its matrix is then 7 GB.
constexpr std::size_t kMostExactSamples = 30'000;
/// Throws if there are more, with the memory that they would need.
void requireExactSize(std::size_t samples);

enum class DenseQueries {
    /// Every point gets its own triangular solve.
    SolveEach,
    /// With the squared-exponential kernel, close points share a few solves, which may be in
    /// single precision. That leaves out about 1e-4 of the prior deviation.
    Share,
};

/// The textbook Gaussian process. With no observations it is the prior.
ModelPtr exactGp(const Prior& prior, std::span<const Observation> observations,
                 DenseQueries queries = DenseQueries::SolveEach, const Progress& progress = {});

}  // namespace transect
