#include "core/model/still_field.h"

#include "core/gp/joint_errors.h"
#include "core/model/fit.h"

namespace transect {
namespace {

/// No bank has just the profile that the prior gives it, so the map is off alike all round the
/// shore. That part takes the place of some of the local errors, whose variances are 1, and stay
/// so.
void shareAmongBanks(const Setting& setting, std::span<const Point> points, const Vector& normals,
                     Matrix& errors) {
    // Of an error at the waterline. With it, the volumes of seven real beds are off by about one
    // deviation.
    constexpr double kSharedDeviations = 0.2;
    const std::vector<Place> places = setting.placesOf(points);
    for (Index i = 0; i < errors.cols(); ++i) {
        const double shared = kSharedDeviations * (1 - setting.openness(places[i]));
        errors.col(i) = std::sqrt(1 - square(shared)) * errors.col(i) + shared * normals;
    }
}

}  // namespace

StillField::StillField(const LearnedModel& model, Observations samples, const Progress& progress)
    : priors_(model.priorsAmong(samples)),
      exact_(model.exact),
      samples_(weighedByRoughness(std::move(samples), priors_.front().setting)) {
    solve(progress);
}

void StillField::solve(const Progress& progress) {
    members_.clear();
    for (const WeightedPrior& member : priors_)
        members_.push_back(fitModel(member, samples_, exact_, progress));
}

StillField::Parts StillField::partsAt(std::span<const Point> points,
                                      const Progress& progress) const {
    const Index count = std::ssize(points);
    Parts parts{Prediction(points.size()), Matrix(priors_.size(), count)};
    Eigen::Map<Eigen::RowVectorXd> mean(parts.within.mean.data(), count);
    Eigen::Map<Eigen::RowVectorXd> variance(parts.within.variance.data(), count);
    double seen = 0;
    for (Index k = 0; k < std::ssize(priors_); ++k) {
        const Prediction part = members_[k]->predict(
            points, priors_.size() > 1 ? progress.pinned("Mapping", seen) : progress);
        const double weight = priors_[k].weight;
        seen += weight;
        parts.between.row(k) = Eigen::RowVectorXd::Map(part.mean.data(), count);
        // A running mean loses nothing to a large common offset.
        mean += weight / seen * (parts.between.row(k) - mean);
        variance += weight * Eigen::RowVectorXd::Map(part.variance.data(), count);
    }
    variance /= seen;
    for (Index k = 0; k < std::ssize(priors_); ++k)
        parts.between.row(k) = std::sqrt(priors_[k].weight / seen) * (parts.between.row(k) - mean);
    return parts;
}

Prediction StillField::marginals(const Inputs& inputs, const Progress& progress) const {
    Parts parts = partsAt(inputs.positions, progress);
    for (Index i = 0; i < std::ssize(inputs); ++i)
        parts.within.variance[i] += parts.between.col(i).squaredNorm();
    return std::move(parts.within);
}

StillField::Joint StillField::joint(const Inputs& inputs, const Matrix& normals,
                                    const Progress& progress) const {
    const std::vector<Point>& points = inputs.positions;
    const Index count = std::ssize(points);
    Parts parts = partsAt(points, progress);
    // The priors differ in their means far more than in how their errors go together.
    const WeightedPrior& likeliest = priors_.front();
    Matrix errors = correlateAsErrors(likeliest.prior, likeliest.setting, samples_, points,
                                      normals.leftCols(count), progress);
    if (likeliest.setting.shore)
        shareAmongBanks(likeliest.setting, points, normals.col(count), errors);
    errors *= Vector::Map(parts.within.variance.data(), count).cwiseSqrt().asDiagonal();
    errors.noalias() += normals.rightCols(parts.between.rows()) * parts.between;
    return {std::move(parts.within.mean), std::move(errors)};
}

ModelledField::Ptr StillField::withSites(std::span<const Observation> sites,
                                         const Progress& progress) const {
    const std::vector<double> expected = partsAt(positionsOf(sites), progress).within.mean;
    // The roughness stays, since readings that were never taken cannot show that a place is calm.
    const auto after = std::make_shared<StillField>(*this);
    Observations added;
    for (std::size_t i = 0; i < sites.size(); ++i)
        added.push_back({sites[i].position, expected[i], sites[i].count});
    std::ranges::copy(weighedByRoughness(std::move(added), priors_.front().setting),
                      std::back_inserter(after->samples_));
    after->solve(progress);
    return after;
}

}  // namespace transect
