#pragma once

#include "core/gp/sum_columns.h"

namespace transect {

/// The times and the depths at which a field is asked for.
struct Focus {
    double first_s = -kInfinity;
    double last_s = kInfinity;
    double top_m = -kInfinity;
    double bottom_m = kInfinity;

    static Focus on(const Matrix& inputs);

    bool operator==(const Focus&) const = default;
};

/// At most `most` readings that stand for all. Those over which the kernel expects little change
/// become their mean, and those that matter to the focus are the last to be merged.
SumData summaryOf(const KernelSum& kernel, const SumData& data, const Focus& focus, Index most);

}  // namespace transect
