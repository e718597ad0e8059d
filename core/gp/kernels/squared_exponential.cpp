#include "core/gp/correlation_formula.h"
#include "core/gp/kernel_column.h"
#include "core/gp/kernels/smooth_covariance.h"

namespace transect {
namespace {

class SquaredExponential final : public SmoothCovariance {
public:
    std::string_view name() const override { return "se"; }
    double at(double r) const override { return formula::squaredExponential(r * r); }
    double slope(double r) const override { return -std::exp(-r * r / 2); }
    void fill(double signal_var, std::span<double> squares) const override {
        squaredExponentialColumn(signal_var, squares.data(), squares.size());
    }
    bool isGaussian() const override { return true; }
    /// Two more orders go into the estimate of the error.
    int highestOrder() const override { return kHighestSeriesOrder - 2; }
    PowerSeries series(double q0, double q1, double q2, int order) const override {
        return decayOf({q0 / 2, q1 / 2, q2 / 2}, order);
    }

private:
    /// √3 / 2, rounded up.
    double nearTangentError(double distance) const override { return 0.87 * distance * distance; }
};

}  // namespace

const Covariance& squaredExponential() {
    static const SquaredExponential covariance;
    return covariance;
}

}  // namespace transect
