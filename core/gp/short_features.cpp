#include "core/gp/short_features.h"

namespace transect {
namespace {

/// With no steady part, the field's level would follow the amplitude, and a flat would have waves.
constexpr double kLongestCutShare = 0.7;
constexpr double kSteadyShareOfSmoothest = 0.1;

}  // namespace

std::vector<KernelTerm> splitAtLength(const Kernel& kernel, double cut) {
    std::vector<KernelTerm> terms{{1, 1 - kernel.broad.share}};
    if (kernel.broad.share > 0) terms.push_back({kernel.broad.length, kernel.broad.share});
    if (std::isinf(cut)) return terms;
    if (kernel.family->isGaussian()) {
        for (KernelTerm& term : terms) {
            term.varied = (1 - kSteadyShareOfSmoothest) * term.steady;
            term.steady -= term.varied;
        }
        return terms;
    }
    cut = std::min(cut, kLongestCutShare * terms.back().length);
    // Twice Matérn's ν.
    const int power = kernel.family->highestOrder() + 1;
    double at_cut = 0;
    for (KernelTerm& term : terms) {
        if (term.length <= cut) {
            std::swap(term.steady, term.varied);
        } else {
            at_cut += term.steady * std::pow(cut / term.length, power);
        }
    }
    terms.push_back({cut, -at_cut, at_cut});
    return terms;
}

}  // namespace transect
