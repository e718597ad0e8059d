#pragma once

#include "core/gp/sum_columns.h"

namespace transect {

/// The likelihood of a KernelSum on blocks of the readings, as if the blocks were independent. They
/// range from neighbours to a thin spread of all, so that every scale has its say.
class SumLikelihood {
public:
    /// Readings that fit into two blocks are taken whole, which is exact.
    SumLikelihood(const SumData& data, std::size_t blocks, Index block_size);

    /// In all the blocks, where a reading may count more than once.
    Index readings() const;
    /// The logarithm, less a constant.
    double of(const KernelSum& kernel) const;
    /// Learns each variance, each finite scale, and each grain and drift that `start` has. What the
    /// readings leave open stays near `start`.
    KernelSum learn(const KernelSum& start, int most_steps, const Progress& progress = {}) const;

private:
    std::vector<SumData> blocks_;
};

/// The mean squared error of predicting each stretch of time from all before it.
double forecastError(const KernelSum& kernel, const SumData& data);

/// Each reading's error, when its group is predicted from all the others.
Vector heldOutErrors(const KernelSum& kernel, const SumData& data,
                     const std::vector<std::vector<Index>>& groups);

}  // namespace transect
