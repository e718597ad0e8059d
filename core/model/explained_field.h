#pragma once

#include "core/model/explanation.h"
#include "core/model/sum_field.h"

namespace transect {

/// Those of the samples at which every covariate is known, and which they are.
struct ExplainedSamples {
    SumData data;
    std::vector<std::size_t> rows;

    ExplainedSamples(std::span<const Observation> samples,
                     const std::vector<ScaledCovariate>& covariates);
};

/// A field that follows its covariates where all of them are known, and is the plain one elsewhere.
class ExplainedField final : public ModelledField {
public:
    ExplainedField(Explanation explanation, std::shared_ptr<const SummarisedGp> gp, Ptr plain);

    Prediction marginals(const Inputs& inputs, const Progress& progress) const override;
    Index normalsFor(std::size_t points) const override;
    Joint joint(const Inputs& inputs, const Matrix& normals,
                const Progress& progress) const override;
    Ptr withSites(std::span<const Observation> sites, const Progress& progress) const override;

private:
    struct Split {
        std::vector<std::size_t> explained;
        std::vector<std::size_t> plain;
        /// Of the explained inputs, and what the doubt of their covariates adds to the variance.
        Matrix columns;
        Vector doubt;
    };

    Split splitOf(const Inputs& inputs) const;

    Explanation explanation_;
    std::shared_ptr<const SummarisedGp> gp_;
    Ptr plain_;
};

}  // namespace transect
