#include "core/gp/information.h"

#include "core/base/error.h"

namespace transect {
namespace {

/// The best sequence of sites that ends at one candidate.
struct Sequence {
    double value = -kInfinity;
    InformativeChoice choice;
    /// The Cholesky columns of its sites, and each candidate's variance given them.
    Matrix columns;
    Vector variance;
};

Sequence extended(const Sequence& before, std::size_t site, double term, const Matrix& covariance) {
    Sequence after = before;
    after.value += term;
    after.choice.sites.push_back(site);
    after.choice.terms.push_back(term);
    Vector column = covariance.col(site);
    if (before.columns.cols() > 0) column -= before.columns * before.columns.row(site).transpose();
    column /= std::sqrt(before.variance[site]);
    after.columns.conservativeResize(Eigen::NoChange, before.columns.cols() + 1);
    after.columns.rightCols(1) = column;
    after.variance -= column.cwiseAbs2();
    return after;
}

}  // namespace

InformativeChoice chooseInformativeSites(Matrix field_covariance, double noise_var,
                                         std::size_t count, std::span<const std::size_t> taken) {
    Matrix& covariance = field_covariance;
    const auto size = static_cast<std::size_t>(covariance.rows());
    if (size == 0) return {};
    noise_var = std::max(noise_var, 1e-6 * covariance.diagonal().maxCoeff());
    std::vector<bool> open(size, true);
    for (const std::size_t site : taken) {
        const Vector column = covariance.col(site) / std::sqrt(covariance(site, site) + noise_var);
        covariance.noalias() -= column * column.transpose();
        open[site] = false;
    }
    if (std::ranges::find(open, true) == open.end()) open.flip();
    count = std::min<std::size_t>(count, std::count(open.begin(), open.end(), true));
    covariance.diagonal().array() += noise_var;

    // A term of Eq. 26 is ½ log of var(x | earlier sites) / var(x | all other candidates), and the
    // second is the reciprocal of a diagonal entry of the precision matrix.
    Matrix factor = covariance;
    while (!choleskyInPlace(factor)) {
        if (!covariance.allFinite()) fail("the model's covariance is not finite");
        covariance.diagonal().array() += noise_var *= 10;
        factor = covariance;
    }
    const Vector precision = inverseFromFactor(factor).diagonal();

    std::vector<Sequence> stage{{0, {}, Matrix(size, 0), covariance.diagonal()}};
    for (std::size_t i = 0; i < count; ++i) {
        std::vector<Sequence> next;
        for (std::size_t site = 0; site < size; ++site) {
            if (!open[site]) continue;
            const Sequence* best = nullptr;
            double best_term = 0;
            for (const Sequence& before : stage) {
                if (std::ranges::find(before.choice.sites, site) != before.choice.sites.end())
                    continue;
                const double term =
                    0.5 * std::log(std::max(1.0, before.variance[site] * precision[site]));
                if (!best || before.value + term > best->value + best_term) {
                    best = &before;
                    best_term = term;
                }
            }
            if (best) next.push_back(extended(*best, site, best_term, covariance));
        }
        stage = std::move(next);
    }
    return std::ranges::max_element(stage, {}, &Sequence::value)->choice;
}

}  // namespace transect
