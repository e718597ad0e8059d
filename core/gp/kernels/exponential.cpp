#include "core/gp/correlation_formula.h"
#include "core/gp/covariance.h"
#include "core/gp/kernel_column.h"

namespace transect {
namespace {

class Exponential final : public Covariance {
public:
    std::string_view name() const override { return "exponential"; }
    double at(double r) const override { return formula::exponential(r * r); }
    double slope(double r) const override { return r > 0 ? -std::exp(-r) / r : 0; }
    void fill(double signal_var, std::span<double> squares) const override {
        exponentialColumn(signal_var, squares.data(), squares.size());
    }

    std::optional<TermError> termError(double distance, double reach,
                                       bool positive) const override {
        const double gap = distance - reach;
        // It changes by at most 1 in a length scale.
        if (gap < reach) return TermError{reach, false};
        // It bends up by exp(-r) along the radius, and down by exp(-r) / r across it.
        return TermError{reach * reach / 2 * std::exp(-gap) / (positive ? gap : 1)};
    }
};

}  // namespace

const Covariance& exponential() {
    static const Exponential covariance;
    return covariance;
}

}  // namespace transect
