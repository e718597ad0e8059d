#include "core/model/sum_field.h"

namespace transect {

SummarisedGp::SummarisedGp(KernelSum kernel, SumData data, Index most_solved)
    : kernel_(std::move(kernel)), data_(std::move(data)), most_solved_(most_solved) {}

std::shared_ptr<const SumGp> SummarisedGp::solvedFor(const Matrix& inputs) const {
    const Focus focus = data_.size() > most_solved_ ? Focus::on(inputs) : Focus();
    {
        const std::scoped_lock lock(mutex_);
        if (solved_ && focus == focus_) return solved_;
    }
    // Not under the lock, since a thread that waits for this solve's tasks may take up another
    // that asks again.
    auto solved =
        std::make_shared<const SumGp>(kernel_, summaryOf(kernel_, data_, focus, most_solved_));
    const std::scoped_lock lock(mutex_);
    focus_ = focus;
    solved_ = solved;
    return solved;
}

std::shared_ptr<const SummarisedGp> SummarisedGp::confirmedAt(SumData sites) const {
    if (sites.size() > 0) sites.values = solvedFor(sites.inputs)->mean(sites.inputs);
    const Index count = data_.size() + sites.size();
    SumData all{Matrix(count, data_.inputs.cols()), Vector(count), Vector(count)};
    all.inputs << data_.inputs, sites.inputs;
    all.values << data_.values, sites.values;
    all.counts << data_.counts, sites.counts;
    return std::make_shared<const SummarisedGp>(kernel_, std::move(all), most_solved_);
}

Matrix columnsOf(const Inputs& inputs, Index covariates) {
    Matrix columns = Matrix::Zero(std::ssize(inputs), kFirstCovariate + covariates);
    for (Index i = 0; i < columns.rows(); ++i) {
        columns(i, kX) = inputs.positions[i].x;
        columns(i, kY) = inputs.positions[i].y;
        if (!std::isnan(inputs.times_s[i])) columns(i, kTime) = inputs.times_s[i];
        if (!std::isnan(inputs.depths_m[i])) columns(i, kDepth) = inputs.depths_m[i];
    }
    return columns;
}

Prediction SumField::marginals(const Inputs& inputs, const Progress& progress) const {
    const Matrix columns = columnsOf(inputs);
    return gp_->solvedFor(columns)->predict(columns, progress);
}

ModelledField::Joint SumField::joint(const Inputs& inputs, const Matrix& normals,
                                     const Progress& progress) const {
    const Matrix columns = columnsOf(inputs);
    const std::shared_ptr<const SumGp> gp = gp_->solvedFor(columns);
    const Vector mean = gp->mean(columns);
    return {{mean.begin(), mean.end()}, gp->errors(columns, normals, progress)};
}

ModelledField::Ptr SumField::withSites(std::span<const Observation> sites,
                                       const Progress& /*progress*/) const {
    return std::make_shared<const SumField>(gp_->confirmedAt(SumData::of(sites)));
}

}  // namespace transect
