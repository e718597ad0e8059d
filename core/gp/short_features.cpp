#include "core/gp/short_features.h"

namespace transect {
namespace {

/// Beyond this share of a part's length, too little of it would be left steady.
constexpr double kLongestCutShare = 0.7;
/// In the lengths of the kernel's longest part: so long that it adds little to a gap's variance.
constexpr double kLevelLengths = 5;

}  // namespace

std::vector<KernelTerm> splitAtLength(const Kernel& kernel, double cut) {
    std::vector<KernelTerm> terms{{1, 1 - kernel.broad.share}};
    if (kernel.broad.share > 0) terms.push_back({kernel.broad.length, kernel.broad.share});
    if (std::isinf(cut)) return terms;
    const double longest = terms.back().length;
    const bool can_split = !kernel.family->isGaussian() && cut < kLongestCutShare * longest;
    // Twice Matérn's ν.
    const int power = kernel.family->highestOrder() + 1;
    double at_cut = 0;
    for (KernelTerm& term : terms) {
        if (!can_split || term.length <= cut) {
            std::swap(term.steady, term.varied);
        } else {
            at_cut += term.steady * std::pow(cut / term.length, power);
        }
    }
    // With no steady part, the field's level would follow the amplitude, and a flat would have
    // waves.
    terms.push_back(can_split ? KernelTerm{cut, -at_cut, at_cut}
                              : KernelTerm{kLevelLengths * longest, 1, 0});
    return terms;
}

}  // namespace transect
