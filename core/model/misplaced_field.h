#pragma once

#include "core/model/misplacement.h"
#include "core/model/modelled_field.h"

namespace transect {

/// A field with one more independent part: the error of its samples' positions times its slope.
class MisplacedField final : public ModelledField {
public:
    MisplacedField(Ptr field, Misplacement misplacement)
        : field_(std::move(field)), misplacement_(std::move(misplacement)) {}

    Prediction marginals(const Inputs& inputs, const Progress& progress) const override;
    Index normalsFor(std::size_t points) const override { return field_->normalsFor(points) + 2; }
    Joint joint(const Inputs& inputs, const Matrix& normals,
                const Progress& progress) const override;
    Ptr withSites(std::span<const Observation> sites, const Progress& progress) const override;

    /// The samples, each with less weight by what its own position's error does to its value.
    /// `noise_var` is that of a sample whose count is 1.
    Observations weighed(Observations samples, double noise_var, const Progress& progress) const;

private:
    /// How the mean changes over one deviation: a row for the east, and one for the north.
    Matrix changesAt(const Inputs& inputs, const std::vector<double>& mean,
                     const Progress& progress) const;

    Ptr field_;
    Misplacement misplacement_;
};

}  // namespace transect
