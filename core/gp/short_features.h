#pragma once

#include "core/gp/kernel.h"

namespace transect {

/// One correlation of a kernel's family, with two shares of the kernel's variance.
struct KernelTerm {
    /// In the kernel's length scales.
    double length = 1;
    /// It is the same everywhere, and may be below 0.
    double steady = 0;
    /// It is multiplied by the local amplitudes of both places.
    double varied = 0;
};

/// A kernel as terms, of which the features shorter than `cut` length scales are the varied ones.
///
/// A Matérn kernel of a shorter length, which is as rough at the shortest distances, has less power
/// at every frequency. So the difference of the two is a covariance too: that of the longer
/// features. The smoothest kernel has no such split, and nor has one that is hardly longer than the
/// cut. Those are varied as a whole, over a steady and far longer part that carries the level. An
/// infinite `cut` leaves all steady.
std::vector<KernelTerm> splitAtLength(const Kernel& kernel, double cut);

}  // namespace transect
