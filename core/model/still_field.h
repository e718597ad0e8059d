#pragma once

#include "core/model/learned_model.h"
#include "core/model/modelled_field.h"

namespace transect {

/// A field that varies with place alone. It has the mean and the covariance of the mixture of its
/// priors' posteriors.
class StillField final : public ModelledField {
public:
    StillField(const LearnedModel& model, Observations samples, const Progress& progress);

    Prediction marginals(const Inputs& inputs, const Progress& progress) const override;
    Index normalsFor(std::size_t points) const override {
        const std::size_t of_banks = priors_.front().setting.shore ? 1 : 0;
        return static_cast<Index>(points + of_banks + priors_.size());
    }
    Joint joint(const Inputs& inputs, const Matrix& normals,
                const Progress& progress) const override;
    Ptr withSites(std::span<const Observation> sites, const Progress& progress) const override;

private:
    /// The variance at each point has two parts: that within each prior's posterior, and their
    /// disagreement.
    struct Parts {
        Prediction within;
        /// A row for each prior, whose squares add up to that disagreement.
        Matrix between;
    };

    void solve(const Progress& progress);
    Parts partsAt(std::span<const Point> points, const Progress& progress) const;

    PriorMixture priors_;
    bool exact_;
    Observations samples_;
    std::vector<ModelPtr> members_;
};

}  // namespace transect
