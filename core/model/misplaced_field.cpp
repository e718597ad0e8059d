#include "core/model/misplaced_field.h"

#include "core/geo/sample_spacing.h"

namespace transect {

Matrix MisplacedField::changesAt(const Inputs& inputs, const std::vector<double>& mean,
                                 const Progress& progress) const {
    const Index count = std::ssize(inputs);
    std::vector<std::size_t> twice(2 * inputs.size());
    for (std::size_t i = 0; i < twice.size(); ++i) twice[i] = i % inputs.size();
    Inputs moved = inputs.rows(twice);
    moved.positions = misplacement_.stepsFrom(inputs.positions);
    const std::vector<double> there = field_->marginals(moved, progress).mean;
    Matrix changes = Matrix::Map(there.data(), count, 2).transpose();
    changes.rowwise() -= Eigen::RowVectorXd::Map(mean.data(), count);
    return changes;
}

Prediction MisplacedField::marginals(const Inputs& inputs, const Progress& progress) const {
    Prediction prediction = field_->marginals(inputs, progress);
    const Matrix changes = changesAt(inputs, prediction.mean, progress);
    for (Index i = 0; i < changes.cols(); ++i)
        prediction.variance[i] += changes.col(i).squaredNorm();
    return prediction;
}

ModelledField::Joint MisplacedField::joint(const Inputs& inputs, const Matrix& normals,
                                           const Progress& progress) const {
    Joint joint = field_->joint(inputs, normals.leftCols(normals.cols() - 2), progress);
    joint.errors.noalias() += normals.rightCols(2) * changesAt(inputs, joint.mean, progress);
    return joint;
}

ModelledField::Ptr MisplacedField::withSites(std::span<const Observation> sites,
                                             const Progress& progress) const {
    return std::make_shared<const MisplacedField>(field_->withSites(sites, progress),
                                                  misplacement_);
}

Observations MisplacedField::weighed(Observations samples, double noise_var,
                                     const Progress& progress) const {
    // A slope changes little from one sample to the next.
    constexpr std::size_t kMostProbes = 4000;
    const Observations probes = pick(samples, thinned(positionsOf(samples), 0, kMostProbes));
    const Inputs inputs = Inputs::of(probes);
    const Matrix changes = changesAt(inputs, field_->marginals(inputs, progress).mean, progress);
    const std::vector<Point> steps = misplacement_.stepsFrom(inputs.positions);
    const PointIndex index(inputs.positions);
    for (Observation& sample : samples) {
        if (sample.position_sd_m == 0) continue;
        const std::size_t probe = index.nearest(sample.position, 1).front();
        const double step_m = distance(steps[probe], probes[probe].position);
        if (step_m == 0) continue;
        const double slope = changes.col(static_cast<Index>(probe)).norm() / step_m;
        const double added_var = square(slope * sample.position_sd_m);
        sample.count = noise_var / (noise_var / sample.count + added_var);
    }
    return samples;
}

}  // namespace transect
