#include "core/model/explained_field.h"

namespace transect {

ExplainedSamples::ExplainedSamples(std::span<const Observation> samples,
                                   const std::vector<ScaledCovariate>& covariates) {
    const Inputs inputs = Inputs::of(samples);
    SumData all = SumData::of(samples, std::ssize(covariates));
    for (Index k = 0; k < std::ssize(covariates); ++k)
        all.inputs.col(kFirstCovariate + k) =
            Vector::Map(covariates[k].scaledAt(inputs).mean.data(), all.size());
    for (Index i = 0; i < all.size(); ++i) {
        if (all.inputs.row(i).allFinite()) rows.push_back(i);
    }
    data = all.rows({rows.begin(), rows.end()});
}

ExplainedField::ExplainedField(Explanation explanation, std::shared_ptr<const SummarisedGp> gp,
                               Ptr plain)
    : explanation_(std::move(explanation)), gp_(std::move(gp)), plain_(std::move(plain)) {}

ExplainedField::Split ExplainedField::splitOf(const Inputs& inputs) const {
    const Index covariates = std::ssize(explanation_.covariates);
    Matrix columns = columnsOf(inputs, covariates);
    Vector doubt = Vector::Zero(columns.rows());
    for (Index k = 0; k < covariates; ++k) {
        const Prediction scaled = explanation_.covariates[k].scaledAt(inputs);
        columns.col(kFirstCovariate + k) = Vector::Map(scaled.mean.data(), columns.rows());
        doubt += explanation_.squared_slopes[k] * Vector::Map(scaled.variance.data(), doubt.size());
    }
    Split split;
    for (Index i = 0; i < columns.rows(); ++i)
        (columns.row(i).allFinite() ? split.explained : split.plain).push_back(i);
    split.columns = columns(split.explained, Eigen::all);
    split.doubt = doubt(split.explained);
    return split;
}

Prediction ExplainedField::marginals(const Inputs& inputs, const Progress& progress) const {
    const Split split = splitOf(inputs);
    Prediction prediction(inputs.size());
    if (!split.plain.empty())
        prediction.scatter(plain_->marginals(inputs.rows(split.plain), progress), split.plain);
    if (split.explained.empty()) return prediction;
    Prediction explained = gp_->solvedFor(split.columns)->predict(split.columns, progress);
    Vector::Map(explained.variance.data(), split.doubt.size()) += split.doubt;
    prediction.scatter(explained, split.explained);
    return prediction;
}

Index ExplainedField::normalsFor(std::size_t points) const {
    // An explained point takes one for the field, and one for the doubt of its covariates.
    return plain_->normalsFor(points) + static_cast<Index>(points);
}

ModelledField::Joint ExplainedField::joint(const Inputs& inputs, const Matrix& normals,
                                           const Progress& progress) const {
    const Split split = splitOf(inputs);
    Vector mean(inputs.size());
    Matrix errors(normals.rows(), inputs.size());
    if (!split.plain.empty()) {
        const Matrix own_normals = normals.leftCols(plain_->normalsFor(split.plain.size()));
        const Joint plain = plain_->joint(inputs.rows(split.plain), own_normals, progress);
        mean(split.plain) = Vector::Map(plain.mean.data(), plain.errors.cols());
        errors(Eigen::all, split.plain) = plain.errors;
    }
    if (!split.explained.empty()) {
        const Index count = split.columns.rows();
        const auto own_normals = normals.rightCols(2 * count);
        const std::shared_ptr<const SumGp> gp = gp_->solvedFor(split.columns);
        mean(split.explained) = gp->mean(split.columns);
        errors(Eigen::all, split.explained) =
            gp->errors(split.columns, own_normals.leftCols(count), progress) +
            own_normals.rightCols(count) * split.doubt.cwiseSqrt().asDiagonal();
    }
    return {{mean.begin(), mean.end()}, std::move(errors)};
}

ModelledField::Ptr ExplainedField::withSites(std::span<const Observation> sites,
                                             const Progress& progress) const {
    const ExplainedSamples explained(sites, explanation_.covariates);
    return std::make_shared<const ExplainedField>(explanation_, gp_->confirmedAt(explained.data),
                                                  plain_->withSites(sites, progress));
}

}  // namespace transect
