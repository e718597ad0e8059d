#include "core/model/posterior.h"

#include "core/base/parallel.h"
#include "core/base/random.h"
#include "core/base/text.h"
#include "core/model/modelled_field.h"

namespace transect {
namespace {

/// Each draw has a stream of its own, so that it does not depend on how many there are.
Matrix normalsOf(std::size_t draws, Index each, std::uint64_t seed, std::uint64_t first_stream) {
    Matrix normals(each, draws);
    parallelFor(draws, [&](std::size_t draw) {
        Random random(seed, first_stream + 2 * draw);
        for (double& normal : normals.col(static_cast<Index>(draw))) normal = random.normal();
    });
    return normals.transpose();
}

Matrix modelledDraws(const ModelledField& field, std::span<const Point> points,
                     const Matrix& normals, const Progress& progress) {
    ModelledField::Joint joint = field.joint(points, normals, progress);
    joint.errors.rowwise() += Eigen::RowVectorXd::Map(joint.mean.data(), std::ssize(points));
    return std::move(joint.errors);
}

}  // namespace

Posterior::Posterior(LearnedModel model, std::span<const Observation> observations,
                     const Progress& progress)
    : model_(std::move(model)) {
    field_ = std::make_shared<const ModelledField>(model_, model_.modelled(observations), progress);
    if (model_.transform.kind() != Transform::Kind::Angle) return;
    // The two parts of an arrow vary alike, but have their own means.
    Observations along = model_.used(observations);
    for (Observation& observation : along)
        observation.value = model_.transform.forwardAlong(observation.value);
    LearnedModel of_along = model_;
    for (WeightedPrior& member : of_along.priors) member.prior.mean = spreadOf(along).mean;
    of_along.variance_rule.reset();
    of_along.kept_signs.reset();
    along_ = std::make_shared<const ModelledField>(of_along, std::move(along), progress);
}

Posterior::Marginals Posterior::marginals(std::span<const Point> points,
                                          const Progress& progress) const {
    const Prediction modelled = field_->marginals(points, progress);
    if (!along_) return {modelled, model_.inOwnUnit(modelled)};
    return {modelled, model_.transform.back(modelled, along_->marginals(points, progress))};
}

Prediction Posterior::predictAt(std::span<const Point> points, const Progress& progress) const {
    if (along_) return marginals(points, progress).in_own_unit;
    return model_.inOwnUnit(field_->marginals(points, progress));
}

std::vector<double> Posterior::covariance(std::span<const Point> points,
                                          const Progress& progress) const {
    // It takes three matrices of 800 MB.
    constexpr std::size_t kMostPoints = 10'000;
    if (points.size() > kMostPoints)
        fail("a covariance takes at most {} points; use draws for more",
             formatNumber(real(kMostPoints)));
    if (points.empty()) return {};
    const Index count = std::ssize(points);
    const Index normals = field_->normalsFor(points.size());
    Matrix root = field_->joint(points, Matrix::Identity(normals, normals), progress).errors;
    const std::vector<double> variances = predict(points, progress).variance;
    for (Index i = 0; i < count; ++i)
        root.col(i) = std::sqrt(variances[i]) * root.col(i).normalized();
    std::vector<double> result(points.size() * points.size());
    Matrix::Map(result.data(), count, count).noalias() = root.transpose() * root;
    return result;
}

Posterior::Draws Posterior::draws(std::span<const Point> points, std::size_t count,
                                  std::uint64_t seed, const Progress& progress) const {
    // The work takes about 3 GB for so many.
    constexpr double kMostValues = 1e8;
    if (real(count) * real(points.size()) > kMostValues)
        fail(
            "{} draws at {} places are past the limit of {} values; ask for fewer draws, or larger "
            "cells",
            count, formatNumber(real(points.size())), formatNumber(kMostValues));
    Draws draws(count, std::vector<double>(points.size()));
    if (points.empty() || count == 0) return draws;
    const Index normals = field_->normalsFor(points.size());
    const Matrix modelled =
        modelledDraws(*field_, points, normalsOf(count, normals, seed, 0), progress);
    const Matrix along =
        along_ ? modelledDraws(*along_, points, normalsOf(count, normals, seed, 1), progress)
               : Matrix();
    for (Index i = 0; i < modelled.cols(); ++i) {
        for (Index draw = 0; draw < modelled.rows(); ++draw) {
            const double value = modelled(draw, i);
            draws[draw][i] =
                along_ ? model_.transform.back(value, along(draw, i)) : model_.inOwnUnit(value);
        }
    }
    return draws;
}

Posterior Posterior::withSites(Observations sites, const Progress& progress) const {
    std::erase_if(sites,
                  [&](const Observation& site) { return !model_.usesSampleAt(site.position); });
    Posterior after = *this;
    after.field_ = std::make_shared<const ModelledField>(field_->withSites(sites, progress));
    if (along_)
        after.along_ = std::make_shared<const ModelledField>(along_->withSites(sites, progress));
    return after;
}

}  // namespace transect
