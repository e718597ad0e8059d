#pragma once

#include "core/gp/linear_algebra.h"
#include "core/model/learned_model.h"

namespace transect {

/// The normal law of one transformed field, given samples of it. It has the mean and the covariance
/// of the mixture of its priors' posteriors.
class ModelledField {
public:
    ModelledField(const LearnedModel& model, Observations samples, const Progress& progress);

    Prediction marginals(std::span<const Point> points, const Progress& progress) const;

    /// How many independent normal numbers one draw at so many points takes.
    Index normalsFor(std::size_t points) const {
        return static_cast<Index>(points + priors_.size());
    }
    struct Joint {
        std::vector<double> mean;
        /// A row for each row of the normals, and a column for each point.
        Matrix errors;
    };
    Joint joint(std::span<const Point> points, const Matrix& normals,
                const Progress& progress) const;

    ModelledField withSites(std::span<const Observation> sites, const Progress& progress) const;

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
    void followRoughness(std::span<const Point> points, Parts& parts) const;

    PriorMixture priors_;
    bool exact_;
    double noise_var_;
    Observations samples_;
    std::optional<RoughnessField> roughness_;
    std::vector<ModelPtr> members_;
};

}  // namespace transect
