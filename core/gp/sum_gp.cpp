#include "core/gp/sum_gp.h"

#include "core/base/parallel.h"
#include "core/geo/point_index.h"

namespace transect {
namespace {

/// Wide enough for the solves to run at full speed.
constexpr Index kInputsAtOnce = 256;

/// Calls `work(first, count)` for each run of the inputs, in parallel.
void forRuns(Index inputs, const Progress& progress,
             const std::function<void(Index, Index)>& work) {
    parallelChunks(inputs, kInputsAtOnce, [&](std::size_t first, std::size_t count) {
        progress.report("Mapping", real(first) / real(inputs));
        work(static_cast<Index>(first), static_cast<Index>(count));
    });
}

std::vector<std::vector<std::size_t>> groupsOf(const Matrix& inputs, std::size_t most) {
    std::vector<Point> places;
    for (const auto& row : inputs.rowwise()) places.push_back({row[kX], row[kY]});
    return compactGroups(places, most);
}

}  // namespace

SumGp::SumGp(KernelSum kernel, const SumData& data)
    : kernel_(std::move(kernel)),
      inputs_(data.inputs),
      factor_(soundFactor(readingCovariance(kernel_, data), kernel_.signalVar())),
      weights_(data.values.array() - kernel_.mean) {
    solveLower(factor_, weights_);
    solveLowerTransposed(factor_, weights_);
}

Vector SumGp::mean(const Matrix& inputs) const {
    Vector means = Vector::Constant(inputs.rows(), kernel_.mean);
    forRuns(inputs.rows(), {}, [&](Index first, Index count) {
        const Matrix cross = fieldCovariance(kernel_, inputs_, inputs.middleRows(first, count));
        means.segment(first, count) += cross.transpose() * weights_;
    });
    return means;
}

Prediction SumGp::predict(const Matrix& inputs, const Progress& progress) const {
    Prediction prediction(inputs.rows());
    const double signal_var = kernel_.signalVar();
    forRuns(inputs.rows(), progress, [&](Index first, Index count) {
        Matrix cross = fieldCovariance(kernel_, inputs_, inputs.middleRows(first, count));
        for (Index i = 0; i < count; ++i)
            prediction.mean[first + i] = kernel_.mean + cross.col(i).dot(weights_);
        solveLower(factor_, cross);
        for (Index i = 0; i < count; ++i)
            prediction.variance[first + i] =
                soundVariance(signal_var - cross.col(i).squaredNorm(), signal_var);
    });
    return prediction;
}

Matrix SumGp::whitened(const Matrix& inputs) const {
    Matrix cross = fieldCovariance(kernel_, inputs_, inputs);
    solveLower(factor_, cross);
    return cross;
}

Matrix SumGp::errors(const Matrix& inputs, const Matrix& normals, const Progress& progress) const {
    constexpr std::size_t kMostLeads = 1000;
    const auto count = static_cast<std::size_t>(inputs.rows());
    // Halving leaves groups between half their limit and all of it.
    const std::size_t inputs_per_lead = count <= kMostLeads ? 1 : 2 * count / kMostLeads;
    std::vector<std::size_t> leads;
    std::vector<bool> is_lead(count);
    for (const std::vector<std::size_t>& group : groupsOf(inputs, inputs_per_lead)) {
        leads.push_back(group.front());
        is_lead[group.front()] = true;
    }
    const Matrix lead_inputs = inputs(leads, Eigen::all);
    const Matrix lead_cross = whitened(lead_inputs);
    Matrix of_leads = fieldCovariance(kernel_, lead_inputs, lead_inputs);
    of_leads.noalias() -= lead_cross.transpose() * lead_cross;
    const Matrix lead_factor = soundFactor(of_leads, kernel_.signalVar());
    const Matrix lead_normals = normals(Eigen::all, leads);
    Matrix errors(normals.rows(), normals.cols());
    errors(Eigen::all, leads) = Matrix(lead_normals * lead_factor.transpose());

    std::vector<std::vector<std::size_t>> groups = groupsOf(inputs, kInputsAtOnce);
    parallelFor(groups.size(), [&](std::size_t i) {
        progress.report("Drawing possible fields", real(i) / real(groups.size()));
        std::vector<std::size_t>& group = groups[i];
        std::erase_if(group, [&](std::size_t member) { return is_lead[member]; });
        if (group.empty()) return;
        const Matrix own_inputs = inputs(group, Eigen::all);
        const Matrix cross = whitened(own_inputs);
        Matrix by_leads = fieldCovariance(kernel_, lead_inputs, own_inputs);
        by_leads.noalias() -= lead_cross.transpose() * cross;
        solveLower(lead_factor, by_leads);
        Matrix rest = fieldCovariance(kernel_, own_inputs, own_inputs);
        rest.noalias() -= cross.transpose() * cross;
        rest.noalias() -= by_leads.transpose() * by_leads;
        const Matrix own_normals = normals(Eigen::all, group);
        Matrix own_errors = own_normals * soundFactor(rest, kernel_.signalVar()).transpose();
        own_errors.noalias() += lead_normals * by_leads;
        errors(Eigen::all, group) = own_errors;
    });
    return errors;
}

}  // namespace transect
