#include "core/gp/information.h"

#include <map>
#include <memory>

#include "core/base/error.h"

namespace transect {
namespace {

/// The best sequence of sites that ends at one candidate.
struct Sequence {
    double value = -kInfinity;
    InformativeChoice choice;
    /// The Cholesky columns of its sites. Many sequences differ only in the last, and share the
    /// rest.
    std::shared_ptr<const Matrix> earlier_columns;
    Matrix last_column;
    /// Each candidate's variance given its sites.
    Vector variance;
};

/// The sequence that a candidate best follows, and the term that the candidate adds to it.
struct Link {
    const Sequence* before = nullptr;
    double term = 0;
    /// In proportion to exp(2 value) of the longer sequence.
    double merit = 0;
};

std::vector<Link> bestLinks(const std::vector<Sequence>& stage, const Vector& precision,
                            const std::vector<bool>& open) {
    // Merits need no logarithm, so they sift the links. Near a tie, the values themselves decide.
    constexpr double kSurelyWorse = 1 - 1e-9;
    const double top_value = std::ranges::max_element(stage, {}, &Sequence::value)->value;
    std::vector<Link> links(open.size());
    for (const Sequence& before : stage) {
        const double weight = std::exp(2 * (before.value - top_value));
        for (std::size_t site = 0; site < links.size(); ++site) {
            const double ratio = std::max(1.0, before.variance[site] * precision[site]);
            const double merit = weight * ratio;
            Link& best = links[site];
            if (merit < kSurelyWorse * best.merit || !open[site]) continue;
            if (std::ranges::count(before.choice.sites, site) > 0) continue;
            const double term = 0.5 * std::log(ratio);
            if (!best.before || before.value + term > best.before->value + best.term)
                best = {&before, term, merit};
        }
    }
    return links;
}

std::shared_ptr<const Matrix> columnsOf(const Sequence& sequence) {
    Matrix columns(sequence.variance.size(), sequence.choice.sites.size());
    columns.leftCols(sequence.earlier_columns->cols()) = *sequence.earlier_columns;
    columns.rightCols(sequence.last_column.cols()) = sequence.last_column;
    return std::make_shared<const Matrix>(std::move(columns));
}

/// `columns` are all those of the sequence that `link` follows.
Sequence extended(const Link& link, std::size_t site, const std::shared_ptr<const Matrix>& columns,
                  const Matrix& covariance) {
    const Sequence& before = *link.before;
    Vector column = covariance.col(site);
    if (columns->cols() > 0) column -= *columns * columns->row(site).transpose();
    column /= std::sqrt(before.variance[site]);
    Sequence after{before.value + link.term, before.choice, columns, column, before.variance};
    after.choice.sites.push_back(site);
    after.choice.terms.push_back(link.term);
    after.variance -= column.cwiseAbs2();
    return after;
}

std::vector<Sequence> nextStage(const std::vector<Link>& links, const Matrix& covariance) {
    std::map<const Sequence*, std::shared_ptr<const Matrix>> columns_of;
    std::vector<Sequence> next;
    for (std::size_t site = 0; site < links.size(); ++site) {
        const Link& link = links[site];
        if (!link.before) continue;
        std::shared_ptr<const Matrix>& columns = columns_of[link.before];
        if (!columns) columns = columnsOf(*link.before);
        next.push_back(extended(link, site, columns, covariance));
    }
    return next;
}

/// Adds `noise_var` to the diagonal, and more where rounding leaves the sum indefinite. Gives the
/// sum's Cholesky factor.
Matrix factorWithNoise(Matrix& covariance, double noise_var) {
    for (double extra = noise_var;; extra *= 10) {
        covariance.diagonal().array() += extra;
        Matrix factor = covariance;
        if (choleskyInPlace(factor)) return factor;
        if (!covariance.allFinite()) fail("the model's covariance is not finite");
    }
}

/// Leaves in `covariance` what remains after one noisy reading at each of `sites`.
void conditionOn(Matrix& covariance, std::span<const std::size_t> sites, double noise_var) {
    if (sites.empty()) return;
    const std::vector<Index> rows(sites.begin(), sites.end());
    Matrix among_sites = covariance(rows, rows);
    Matrix explained = covariance(rows, Eigen::all);
    solveLower(factorWithNoise(among_sites, noise_var), explained);
    covariance.selfadjointView<Eigen::Lower>().rankUpdate(explained.transpose(), -1);
    covariance.triangularView<Eigen::StrictlyUpper>() = covariance.transpose();
}

}  // namespace

InformativeChoice chooseInformativeSites(Matrix field_covariance, double noise_var,
                                         std::size_t count, std::span<const std::size_t> taken) {
    Matrix& covariance = field_covariance;
    const auto size = static_cast<std::size_t>(covariance.rows());
    if (size == 0) return {};
    noise_var = std::max(noise_var, 1e-6 * covariance.diagonal().maxCoeff());
    std::vector<bool> open(size, true);
    for (const std::size_t site : taken) open[site] = false;
    if (std::ranges::find(open, true) == open.end()) open.flip();
    count = std::min<std::size_t>(count, std::count(open.begin(), open.end(), true));
    conditionOn(covariance, taken, noise_var);

    // A term of Eq. 26 is ½ log of var(x | earlier sites) / var(x | all other candidates), and the
    // second is the reciprocal of a diagonal entry of the precision matrix.
    const Vector precision = inverseFromFactor(factorWithNoise(covariance, noise_var)).diagonal();

    const Matrix no_columns(size, 0);
    std::vector<Sequence> stage{
        {0, {}, std::make_shared<const Matrix>(no_columns), no_columns, covariance.diagonal()}};
    for (std::size_t i = 0; i < count; ++i)
        stage = nextStage(bestLinks(stage, precision, open), covariance);
    return std::ranges::max_element(stage, {}, &Sequence::value)->choice;
}

}  // namespace transect
