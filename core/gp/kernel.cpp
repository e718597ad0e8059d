#include "core/gp/kernel.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/gp/correlation_formula.h"

namespace transect {

std::string_view kernelName(KernelFamily family) {
    constexpr std::array kNames{"se", "matern52", "matern32", "exponential"};
    return kNames.at(static_cast<std::size_t>(family));
}

KernelFamily kernelNamed(std::string_view name) {
    for (const KernelFamily family : kKernelFamilies) {
        if (kernelName(family) == name) return family;
    }
    fail("there is no kernel {}; use se, matern52, matern32 or exponential", inQuotes(name));
}

double correlation(KernelFamily family, double r) {
    switch (family) {
        case KernelFamily::SquaredExponential: return formula::squaredExponential(r * r);
        case KernelFamily::Matern52: return formula::matern52(r * r);
        case KernelFamily::Matern32: return formula::matern32(r * r);
        case KernelFamily::Exponential: break;
    }
    return formula::exponential(r * r);
}

double correlationSlope(KernelFamily family, double r) {
    switch (family) {
        case KernelFamily::SquaredExponential: return -std::exp(-r * r / 2);
        case KernelFamily::Matern52:
            return -5.0 / 3 * (1 + std::sqrt(5.0) * r) * std::exp(-std::sqrt(5.0) * r);
        case KernelFamily::Matern32: return -3 * std::exp(-std::sqrt(3.0) * r);
        case KernelFamily::Exponential: break;
    }
    return r > 0 ? -std::exp(-r) / r : 0;
}

void Prior::validate() const {
    const auto positive = [](const char* name, double value) {
        if (!(value > 1e-100 && value < 1e100))
            fail("the {} is {}, but must be a number above 0", name, value);
    };
    positive("length scale", kernel.length_scale);
    positive("aspect", kernel.aspect);
    positive("signal variance", kernel.signal_var);
    if (!(noise_var >= 0 && noise_var < 1e100))
        fail("the noise variance is {}, but must be 0 or more", noise_var);
    if (!std::isfinite(mean)) fail("the mean is {}, but must be a finite number", mean);
}

}  // namespace transect
