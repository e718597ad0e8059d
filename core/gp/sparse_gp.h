#pragma once

#include "core/gp/linear_algebra.h"
#include "core/gp/sample_bins.h"
#include "core/gp/sparse_options.h"

namespace transect {

/// The sparse online Gaussian process of Csató and Opper, as Ma et al. use it (Eqs. 11 to 21).
///
/// The paper's α, C and Q lose all precision on dense tracks. This keeps the same posterior in
/// whitened form instead: with K = L Lᵀ on the basis, u = L⁻¹ f is N(mean, covariance).
class SparseGp final : public Model {
public:
    SparseGp(const Prior& prior, const SparseOptions& options);

    /// Returns whether the sample stayed in the basis.
    bool add(const Observation& observation);

    /// Lets what is known fade until `time_s`, if the model has time in it.
    void advanceTo(double time_s);

    /// Changes the hyperparameters, and learns again from a summary of all earlier samples.
    void setPrior(const Prior& prior);

    const Prior& prior() const { return prior_; }
    const Observations& basis() const { return basis_; }
    /// The mean of the samples so far, with each part of the area counted once.
    double sampleMean() const;
    Matrix posteriorCovariance(std::span<const Point> points) const;
    std::size_t memoryBytes() const;

private:
    Prediction predictAt(std::span<const Point> points, const Progress& progress) const override;

    Index size() const { return std::ssize(basis_); }
    auto factor() const { return factor_.topLeftCorner(size(), size()); }
    auto uncertainty() const { return covariance_.topLeftCorner(size(), size()); }
    /// L⁻¹ k for each point.
    Matrix features(std::span<const Point> points) const;
    double noveltyOf(const Vector& feature) const;
    void update(const Observation& observation, const Vector& feature, double unexplained);
    void extend(const Observation& observation, const Vector& feature, double novelty);
    Index leastUseful();
    void remove(Index member);
    void fade(double seconds);
    void absorb(std::span<const SampleBins::Bin> bins);

    Prior prior_;
    SparseOptions options_;
    Observations basis_;
    Matrix factor_;
    Vector mean_;
    Matrix covariance_;
    /// The diagonal of Q = K⁻¹, for the pruning scores.
    Vector precision_;
    int removals_since_refresh_ = 0;
    SampleBins summary_;
    double time_s_ = 0;
};

}  // namespace transect
