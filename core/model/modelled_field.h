#pragma once

#include "core/gp/linear_algebra.h"
#include "core/model/inputs.h"

namespace transect {

/// The normal law of one transformed field, given samples of it. The inputs are filled.
class ModelledField {
public:
    using Ptr = std::shared_ptr<const ModelledField>;

    virtual ~ModelledField() = default;

    virtual Prediction marginals(const Inputs& inputs, const Progress& progress) const = 0;

    /// How many independent normal numbers one draw at so many points takes.
    virtual Index normalsFor(std::size_t points) const = 0;
    struct Joint {
        std::vector<double> mean;
        /// A row for each row of the normals, and a column for each point.
        Matrix errors;
    };
    virtual Joint joint(const Inputs& inputs, const Matrix& normals,
                        const Progress& progress) const = 0;

    /// After readings at these sites, which are taken to confirm the mean.
    virtual Ptr withSites(std::span<const Observation> sites, const Progress& progress) const = 0;
};

}  // namespace transect
