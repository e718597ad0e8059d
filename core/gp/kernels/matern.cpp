#include "core/gp/correlation_formula.h"
#include "core/gp/kernel_column.h"
#include "core/gp/kernels/smooth_covariance.h"

namespace transect {
namespace {

/// (1 + s + c s²) exp(-s), where s² is `scale` times the squared distance.
class Matern : public SmoothCovariance {
protected:
    static PowerSeries seriesOf(double scale, bool has_square, const PowerSeries& squared,
                                int order) {
        const PowerSeries q{scale * squared[0], scale * squared[1], scale * squared[2]};
        // Where two points coincide, the root has no series, and the distance is |t| √q₂.
        const bool coincide = squared[0] <= 1e-20;
        PowerSeries s{std::sqrt(q[0]), coincide ? std::sqrt(q[2]) : 0};
        for (int n = 1; n <= order && !coincide; ++n) {
            double rest = q[n];
            for (int j = 1; j < n; ++j) rest -= s[j] * s[n - j];
            s[n] = rest / (2 * s[0]);
        }
        const PowerSeries decay = decayOf(s, order);
        PowerSeries factor = s;
        factor[0] += 1;
        for (int n = 0; n <= 2 && has_square; ++n) factor[n] += q[n] / 3;
        PowerSeries product{};
        for (int n = 0; n <= order; ++n) {
            for (int j = 0; j <= n; ++j) product[n] += factor[j] * decay[n - j];
        }
        return product;
    }
};

class Matern52 final : public Matern {
public:
    std::string_view name() const override { return "matern52"; }
    double at(double r) const override { return formula::matern52(r * r); }
    double slope(double r) const override {
        return -5.0 / 3 * (1 + std::sqrt(5.0) * r) * std::exp(-std::sqrt(5.0) * r);
    }
    void fill(double signal_var, std::span<double> squares) const override {
        matern52Column(signal_var, squares.data(), squares.size());
    }
    int highestOrder() const override { return 4; }
    PowerSeries series(double q0, double q1, double q2, int order) const override {
        return seriesOf(5, true, {q0, q1, q2}, order);
    }

private:
    double nearTangentError(double distance) const override { return 2.5 * distance * distance; }
};

class Matern32 final : public Matern {
public:
    std::string_view name() const override { return "matern32"; }
    double at(double r) const override { return formula::matern32(r * r); }
    double slope(double r) const override { return -3 * std::exp(-std::sqrt(3.0) * r); }
    void fill(double signal_var, std::span<double> squares) const override {
        matern32Column(signal_var, squares.data(), squares.size());
    }
    /// That test is noisy, and this kernel is seldom far from the best, so another must beat it by
    /// a fifth.
    double handicap() const override { return 0.8; }
    int highestOrder() const override { return 2; }
    PowerSeries series(double q0, double q1, double q2, int order) const override {
        return seriesOf(3, false, {q0, q1, q2}, order);
    }

private:
    double nearTangentError(double distance) const override {
        return std::sqrt(4 * std::sqrt(3.0) * distance * distance * distance);
    }
};

}  // namespace

const Covariance& matern52() {
    static const Matern52 covariance;
    return covariance;
}

const Covariance& matern32() {
    static const Matern32 covariance;
    return covariance;
}

}  // namespace transect
