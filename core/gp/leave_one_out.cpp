#include "core/gp/leave_one_out.h"

#include "core/gp/linear_algebra.h"
#include "core/gp/minimise.h"

namespace transect {

LogParameters logParametersOf(const Prior& prior) {
    const Kernel& kernel = prior.kernel;
    return {std::log(prior.safeNoiseVar()), std::log(kernel.signal_var),
            std::log(kernel.length_scale), std::log(kernel.length_scale * kernel.aspect)};
}

Prior priorOf(const LogParameters& parameters, double mean) {
    const auto [noise, signal, length_x, length_y] = parameters;
    return {{&squaredExponential(), std::exp(signal), std::exp(length_x),
             std::exp(length_y - length_x)},
            std::exp(noise),
            mean};
}

LeaveOneOut leaveOneOut(const LogParameters& parameters, double mean,
                        std::span<const Observation> observations) {
    const Prior prior = priorOf(parameters, mean);
    const std::vector<Point> positions = positionsOf(observations);
    const Matrix inverse = inverseFromFactor(observationFactor(prior, observations));
    const Vector alpha = inverse * centredValues(prior, observations);
    const Vector precision = inverse.diagonal();
    const Vector residual = alpha.cwiseQuotient(precision);  // Eq. 5

    LeaveOneOut result;
    result.log_likelihood = 0.5 * (precision.array().log().sum() - alpha.dot(residual) -
                                   real(alpha.size()) * std::log(2 * kPi));

    // Eq. 8 is linear in ∂K/∂θ, so one matrix of weights serves all four parameters.
    const Vector scale = 0.5 * (1 + alpha.array() * residual.array()) / precision.array();
    const Matrix scaled_inverse = inverse * scale.asDiagonal();
    const Matrix weights = (inverse * residual) * alpha.transpose() - scaled_inverse * inverse;
    const Matrix signal = covariance(prior.kernel, positions, positions);
    for (Index j = 0; j < signal.cols(); ++j) {
        result.gradient[0] += weights(j, j) * prior.noise_var / observations[j].count;
        for (Index i = 0; i < signal.rows(); ++i) {
            const double term = weights(i, j) * signal(i, j);
            const Point offset = prior.kernel.scaled(positions[i] - positions[j]);
            result.gradient[1] += term;
            result.gradient[2] += term * square(offset.x);
            result.gradient[3] += term * square(offset.y);
        }
    }
    return result;
}

Prior learnByLeaveOneOut(const Prior& current, const Prior& expected,
                         std::span<const Observation> observations) {
    constexpr LogParameters kPriorDeviation{3, 0.5, 0.7, 0.7};
    const LogParameters centre = logParametersOf(expected);
    const LogParameters start = logParametersOf(current);
    Search search;
    search.most_evaluations = 25;
    // The sensor's own noise is a floor: the rest of the learned noise is detail that the basis
    // misses.
    search.add(start[0], centre[0], std::max(centre[0], centre[1]) + 1);
    for (std::size_t i = 1; i < start.size(); ++i)
        search.add(start[i], centre[i] - 3, centre[i] + 2);

    const auto parametersAt = [](std::span<const double> at) {
        return LogParameters{at[0], at[1], at[2], at[3]};
    };
    const double count = real(observations.size());
    const Minimum found =
        minimiseWithGradient(search, [&](std::span<const double> at, std::span<double> gradient) {
            const LeaveOneOut fit = leaveOneOut(parametersAt(at), expected.mean, observations);
            double cost = -fit.log_likelihood;
            for (std::size_t i = 0; i < gradient.size(); ++i) {
                const double pull = (at[i] - centre[i]) / kPriorDeviation[i];
                cost += square(pull) / 2;
                gradient[i] = (pull / kPriorDeviation[i] - fit.gradient[i]) / count;
            }
            // Parallel lanes say next to nothing of the length scale across them, so it follows the
            // one along them.
            constexpr double kAspectDeviation = 0.25;
            const double stretch = (at[3] - at[2] - centre[3] + centre[2]) / kAspectDeviation;
            cost += square(stretch) / 2;
            gradient[2] -= stretch / kAspectDeviation / count;
            gradient[3] += stretch / kAspectDeviation / count;
            return cost / count;
        });
    return priorOf(parametersAt(found.at), expected.mean);
}

}  // namespace transect
