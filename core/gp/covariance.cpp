#include "core/gp/covariance.h"

#include <cmath>

#include "core/base/error.h"
#include "core/base/text.h"

namespace transect {

const std::vector<const Covariance*>& covariances() {
    static const std::vector<const Covariance*> registry{
        &squaredExponential(),
        &matern52(),
        &matern32(),
        &exponential(),
    };
    return registry;
}

std::vector<std::string> covarianceNames() {
    std::vector<std::string> names;
    for (const Covariance* covariance : covariances()) names.emplace_back(covariance->name());
    return names;
}

const Covariance& covarianceNamed(std::string_view name) {
    for (const Covariance* covariance : covariances()) {
        if (covariance->name() == name) return *covariance;
    }
    fail("there is no kernel {}; use one of {}", inQuotes(name), joined(covarianceNames()));
}

void Covariance::fill(double signal_var, std::span<double> squares) const {
    for (double& entry : squares) entry = signal_var * at(std::sqrt(entry));
}

PowerSeries Covariance::series(double /*q0*/, double /*q1*/, double /*q2*/, int /*order*/) const {
    fail("the {} kernel has no Taylor series", name());
}

}  // namespace transect
