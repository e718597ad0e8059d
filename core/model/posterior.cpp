#include "core/model/posterior.h"

#include "core/base/parallel.h"
#include "core/base/random.h"
#include "core/base/text.h"
#include "core/model/explained_field.h"
#include "core/model/misplaced_field.h"
#include "core/model/still_field.h"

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

Matrix modelledDraws(const ModelledField& field, const Inputs& inputs, const Matrix& normals,
                     const Progress& progress) {
    ModelledField::Joint joint = field.joint(inputs, normals, progress);
    joint.errors.rowwise() += Eigen::RowVectorXd::Map(joint.mean.data(), std::ssize(inputs));
    return std::move(joint.errors);
}

ModelledField::Ptr plainFieldOf(const LearnedModel& model, Observations samples,
                                const Progress& progress) {
    if (!model.sum) return std::make_shared<const StillField>(model, std::move(samples), progress);
    return std::make_shared<const SumField>(
        std::make_shared<const SummarisedGp>(*model.sum, SumData::of(samples), model.mostSolved()));
}

ModelledField::Ptr placedFieldOf(const LearnedModel& model, Observations samples,
                                 const Progress& progress) {
    if (!model.explanation) return plainFieldOf(model, std::move(samples), progress);
    const Explanation& explanation = *model.explanation;
    ExplainedSamples explained(samples, explanation.covariates);
    LearnedModel plain = model;
    plain.explanation.reset();
    return std::make_shared<const ExplainedField>(
        explanation,
        std::make_shared<const SummarisedGp>(explanation.kernel, std::move(explained.data),
                                             model.mostSolved()),
        plainFieldOf(plain, std::move(samples), progress));
}

/// The slopes come from a first map, which takes every position as it is given.
ModelledField::Ptr fieldOf(const LearnedModel& model, Observations samples,
                           const Progress& progress) {
    const std::optional<Misplacement> misplacement = Misplacement::of(samples);
    if (!misplacement) return placedFieldOf(model, std::move(samples), progress);
    const MisplacedField first(placedFieldOf(model, samples, progress), *misplacement);
    Observations weighed = first.weighed(std::move(samples), model.noiseVar(), progress);
    return std::make_shared<const MisplacedField>(
        placedFieldOf(model, std::move(weighed), progress), *misplacement);
}

Slice usualSlice(const LearnedModel& model, std::span<const Observation> observations) {
    // The very shallowest readings may be of a sensor that was not yet under water.
    constexpr double kShareAboveLayer = 0.05;
    Slice slice;
    if (!model.sum) return slice;
    std::vector<double> depths_m;
    for (const Observation& observation : observations) {
        if (model.changes()) slice.time_s = std::fmax(slice.time_s, observation.time_s);
        depths_m.push_back(observation.depth_m);
    }
    if (!model.hasDepth()) return slice;
    const Spread depths = spreadOf(depths_m);
    const double step_m =
        depths.max > depths.min ? roundStepBelow((depths.max - depths.min) / 10) : 1;
    slice.depth_m = step_m * std::ceil(quantile(depths_m, kShareAboveLayer) / step_m);
    return slice;
}

}  // namespace

Posterior::Posterior(LearnedModel model, std::span<const Observation> observations,
                     const Progress& progress)
    : model_(std::move(model)),
      slice_(usualSlice(model_, observations)),
      field_(fieldOf(model_, model_.modelled(observations), progress)) {
    if (model_.transform.kind() != Transform::Kind::Angle) return;
    // The two parts of an arrow vary alike, but have their own means.
    Observations along = model_.used(observations);
    for (Observation& observation : along)
        observation.value = model_.transform.forwardAlong(observation.value);
    LearnedModel of_along = model_;
    const double mean = spreadOf(along).mean;
    for (WeightedPrior& member : of_along.priors) member.prior.mean = mean;
    if (of_along.sum) of_along.sum->mean = mean;
    if (of_along.explanation) of_along.explanation->kernel.mean = mean;
    of_along.variance_rule.reset();
    of_along.kept_signs.reset();
    along_ = fieldOf(of_along, std::move(along), progress);
}

Posterior Posterior::at(const Slice& slice) const {
    Posterior moved = *this;
    if (model_.changes() && !std::isnan(slice.time_s)) moved.slice_.time_s = slice.time_s;
    if (model_.hasDepth() && !std::isnan(slice.depth_m)) moved.slice_.depth_m = slice.depth_m;
    return moved;
}

Posterior::Marginals Posterior::marginals(const Inputs& inputs, const Progress& progress) const {
    if (inputs.size() == 0) return {Prediction(), Prediction()};
    const Inputs filled = inputs.filledFrom(slice_);
    const Prediction modelled = field_->marginals(filled, progress);
    if (!along_) return {modelled, model_.inOwnUnit(modelled)};
    return {modelled, model_.transform.back(modelled, along_->marginals(filled, progress))};
}

Prediction Posterior::predictAt(std::span<const Point> points, const Progress& progress) const {
    return marginals(Inputs::at(points), progress).in_own_unit;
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
    const Inputs inputs = Inputs::at(points).filledFrom(slice_);
    Matrix root = field_->joint(inputs, Matrix::Identity(normals, normals), progress).errors;
    const std::vector<double> variances = predict(points, progress).variance;
    for (Index i = 0; i < count; ++i)
        root.col(i) = std::sqrt(variances[i]) * root.col(i).normalized();
    std::vector<double> result(points.size() * points.size());
    Matrix::Map(result.data(), count, count).noalias() = root.transpose() * root;
    return result;
}

Posterior::Draws Posterior::draws(std::span<const Point> points, std::size_t count,
                                  std::uint64_t seed, const Progress& progress) const {
    return drawsAt(Inputs::at(points), count, seed, progress);
}

Posterior::Draws Posterior::drawsAt(const Inputs& inputs, std::size_t count, std::uint64_t seed,
                                    const Progress& progress) const {
    const Inputs points = inputs.filledFrom(slice_);
    // The work takes about 3 GB for so many.
    constexpr double kMostValues = 1e8;
    if (real(count) * real(points.size()) > kMostValues)
        fail(
            "{} draws at {} places are past the limit of {} values; ask for fewer draws, or larger "
            "cells",
            count, formatNumber(real(points.size())), formatNumber(kMostValues));
    Draws draws(count, std::vector<double>(points.size()));
    if (points.size() == 0 || count == 0) return draws;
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
    for (Observation& site : sites) {
        if (std::isnan(site.time_s)) site.time_s = slice_.time_s;
        if (std::isnan(site.depth_m)) site.depth_m = static_cast<float>(slice_.depth_m);
    }
    Posterior after = *this;
    if (sites.empty()) return after;
    after.field_ = field_->withSites(sites, progress);
    if (along_) after.along_ = along_->withSites(sites, progress);
    return after;
}

}  // namespace transect
