#pragma once

#include <array>

#include "core/gp/model.h"

namespace transect {

/// The logarithms of Ma et al.'s θ: noise variance, signal variance, and the length scales in x and
/// y.
using LogParameters = std::array<double, 4>;

LogParameters logParametersOf(const Prior& prior);
Prior priorOf(const LogParameters& parameters, double mean);

struct LeaveOneOut {
    double log_likelihood = 0;
    LogParameters gradient{};
};

/// Eqs. 4 and 8, for the squared-exponential kernel.
LeaveOneOut leaveOneOut(const LogParameters& parameters, double mean,
                        std::span<const Observation> observations);

/// Climbs the leave-one-out likelihood from `current`. A weak prior around `expected` keeps the
/// first few samples, all on one line, from sending the parameters astray.
Prior learnByLeaveOneOut(const Prior& current, const Prior& expected,
                         std::span<const Observation> observations);

}  // namespace transect
