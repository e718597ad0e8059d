#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace transect {

constexpr int kHighestSeriesOrder = 16;
/// The coefficients of a power series.
using PowerSeries = std::array<double, kHighestSeriesOrder + 1>;

/// How a field's resemblance falls with distance, which here is in length scales. A new kernel is a
/// file in kernels/, which need only give its name, at() and slope(), and a line in covariances().
class Covariance {
public:
    virtual ~Covariance() = default;

    virtual std::string_view name() const = 0;
    /// The correlation at a distance of `r`. It is 1 at 0, and falls from there.
    virtual double at(double r) const = 0;
    /// Its derivative with respect to r²/2.
    virtual double slope(double r) const = 0;
    /// Replaces squared distances by covariances. This is the hot loop of every model.
    virtual void fill(double signal_var, std::span<double> squares) const;

    /// Whether it is exp(-r²/2), for which the solvers have shortcuts.
    virtual bool isGaussian() const { return false; }
    /// Its error at filling gaps is multiplied by this when kernels are compared.
    virtual double handicap() const { return 1; }

    // A proof is quick with either of these bounds, and slow but as rigorous with neither.

    /// The prior deviation, for unit signal, of what the field's tangent plane misses at
    /// `distance`.
    virtual std::optional<double> tangentError(double /*distance*/) const { return {}; }

    /// For a kernel with a cusp: how far one site's term can fall short of its tangent plane.
    struct TermError {
        double error = 0;
        /// False where the cusp is too near for a tangent, so that `error` is the whole change.
        bool has_tangent = true;
    };
    /// Within `reach` of a centre that is `distance` from the site, for a weight of that sign.
    virtual std::optional<TermError> termError(double /*distance*/, double /*reach*/,
                                               bool /*positive*/) const {
        return {};
    }

    /// The highest order of Taylor series that it is smooth enough for, to correct positions.
    virtual int highestOrder() const { return 0; }
    /// The correlation at a squared distance of q0 + q1 t + q2 t², as a series in t.
    virtual PowerSeries series(double q0, double q1, double q2, int order) const;
};

const Covariance& squaredExponential();
const Covariance& matern52();
const Covariance& matern32();
const Covariance& exponential();

/// The registry, from the smoothest to the roughest.
const std::vector<const Covariance*>& covariances();
std::vector<std::string> covarianceNames();
const Covariance& covarianceNamed(std::string_view name);

}  // namespace transect
