#pragma once

#include <span>
#include <vector>

namespace transect {

/// Which readings a sensor's own confidence or quality marks as poor. Both lists are in the order
/// of reading, and `marks` has NaN where there is none.
///
/// Marks up to 100, or fractions, are a confidence. A few whole numbers are codes, whose meaning
/// differs between makers, so a code is poor if its readings jump about.
std::vector<bool> poorByQuality(std::span<const double> values, std::span<const double> marks);

}  // namespace transect
