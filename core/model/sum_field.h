#pragma once

#include <mutex>

#include "core/gp/sum_gp.h"
#include "core/gp/sum_summary.h"
#include "core/model/modelled_field.h"

namespace transect {

/// Readings under a KernelSum. Of many, a summary is solved, which suits the moment and the depth
/// that are asked for.
class SummarisedGp {
public:
    SummarisedGp(KernelSum kernel, SumData data, Index most_solved);

    /// Any number of threads may ask at once.
    std::shared_ptr<const SumGp> solvedFor(const Matrix& inputs) const;
    /// With more readings, which are taken to confirm the mean.
    std::shared_ptr<const SummarisedGp> confirmedAt(SumData sites) const;

private:
    KernelSum kernel_;
    SumData data_;
    Index most_solved_;
    mutable std::mutex mutex_;
    mutable Focus focus_;
    mutable std::shared_ptr<const SumGp> solved_;
};

/// The columns of filled inputs, with room for covariates.
Matrix columnsOf(const Inputs& inputs, Index covariates = 0);

/// A field that varies with time or with depth as well as with place.
class SumField final : public ModelledField {
public:
    explicit SumField(std::shared_ptr<const SummarisedGp> gp) : gp_(std::move(gp)) {}

    Prediction marginals(const Inputs& inputs, const Progress& progress) const override;
    Index normalsFor(std::size_t points) const override { return static_cast<Index>(points); }
    Joint joint(const Inputs& inputs, const Matrix& normals,
                const Progress& progress) const override;
    Ptr withSites(std::span<const Observation> sites, const Progress& progress) const override;

private:
    std::shared_ptr<const SummarisedGp> gp_;
};

}  // namespace transect
