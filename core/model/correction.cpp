#include "core/model/correction.h"

#include <Eigen/QR>

#include <mutex>

#include "core/base/parallel.h"
#include "core/base/stopwatch.h"
#include "core/base/text.h"
#include "core/geo/point_index.h"
#include "core/gp/taylor.h"
#include "core/model/fit.h"

namespace transect {
namespace {

constexpr std::size_t kMostSamples = 12'000;

/// The first fit, with the way from map positions to its own.
struct PlacedFit {
    PlacedFit(const Prior& stated, std::span<const Observation> believed, const Progress& progress)
        : prior(stated),
          origin(believed.front().position),
          fit(prior.kernel.family, prior.kernel.signal_var, prior.safeNoiseVar(),
              scaled(positionsOf(believed)), centredValues(prior, believed), progress) {}

    Matrix scaled(std::span<const Point> points) const {
        Matrix rows(points.size(), 2);
        for (Index i = 0; i < rows.rows(); ++i) {
            const Point p = prior.kernel.scaled(points[i] - origin);
            rows.row(i) << p.x, p.y;
        }
        return rows;
    }

    Prior prior;
    Point origin;
    FirstFit fit;
};

/// A model that answers in chunks, from a mean and a variance relative to the prior.
class ChunkedModel : public Model {
protected:
    ChunkedModel(std::shared_ptr<const PlacedFit> first, std::size_t chunk)
        : first_(std::move(first)), chunk_(chunk) {}

    const FirstFit& fit() const { return first_->fit; }
    virtual std::pair<Vector, Vector> moments(std::span<const Point> points,
                                              const Matrix& queries) const = 0;

private:
    Prediction predictAt(std::span<const Point> points, const Progress& progress) const final {
        Prediction result(points.size());
        parallelChunks(points.size(), chunk_, [&](std::size_t first, std::size_t count) {
            progress.report("Mapping", real(first) / real(points.size()));
            const auto [mean, variance] =
                moments(points.subspan(first, count), first_->scaled(points.subspan(first, count)));
            for (Index i = 0; i < mean.size(); ++i) {
                result.mean[first + i] = first_->prior.mean + mean[i];
                result.variance[first + i] = std::clamp(variance[i], 0.0, fit().signalVar());
            }
        });
        return result;
    }

    std::shared_ptr<const PlacedFit> first_;
    std::size_t chunk_;
};

class SeriesModel final : public ChunkedModel {
public:
    /// With `for_variance`, the variance is that model's and not the series'.
    SeriesModel(std::shared_ptr<const PlacedFit> first, TaylorSeries series, int order,
                std::function<ModelPtr()> for_variance)
        : ChunkedModel(std::move(first), 4096),
          series_(std::move(series)),
          order_(order),
          make_variance_(std::move(for_variance)) {}

private:
    std::pair<Vector, Vector> moments(std::span<const Point> points,
                                      const Matrix& queries) const override {
        Vector mean = series_.mean(queries, fit().kernelMatrix(queries, fit().positions()), order_);
        if (!make_variance_) return {mean, series_.variance(queries, order_)};
        std::call_once(made_, [this] { variance_ = make_variance_(); });
        const std::vector<double> variance = variance_->predict(points).variance;
        return {mean, Eigen::Map<const Vector>(variance.data(), mean.size())};
    }

    TaylorSeries series_;
    int order_;
    std::function<ModelPtr()> make_variance_;
    mutable std::once_flag made_;
    mutable ModelPtr variance_;
};

/// The exact posterior in O(T²k) for k moved samples: they are projected out of the first fit's
/// whitened space, and added again at their new places.
class UpdatedModel final : public ChunkedModel {
public:
    UpdatedModel(std::shared_ptr<const PlacedFit> first, const std::vector<std::size_t>& moved,
                 Matrix places)
        : ChunkedModel(std::move(first), 256), places_(std::move(places)) {
        Matrix units = Matrix::Zero(fit().values().size(), places_.rows());
        for (Index i = 0; i < units.cols(); ++i) units(moved[i], i) = 1;
        solveLower(fit().packed(), units);
        removed_ =
            units.householderQr().householderQ() * Matrix::Identity(units.rows(), units.cols());
        links_ = whitened(fit().kernelMatrix(fit().positions(), places_));
        factor_ = fit().kernelMatrix(places_, places_) - links_.transpose() * links_;
        factor_.diagonal().array() += fit().noiseVar() + 1e-12 * fit().signalVar();
        if (!choleskyInPlace(factor_))
            fail("the update is not stable for these positions; use the method refit");
        old_values_ = whitened(fit().values());
        new_values_ = fit().values()(moved) - links_.transpose() * old_values_;
        solveLower(factor_, new_values_);
    }

private:
    Matrix whitened(Matrix columns) const {
        solveLower(fit().packed(), columns);
        return columns - removed_ * (removed_.transpose() * columns);
    }

    std::pair<Vector, Vector> moments(std::span<const Point> /*points*/,
                                      const Matrix& queries) const override {
        const Matrix old_part = whitened(fit().kernelMatrix(fit().positions(), queries));
        Matrix new_part = fit().kernelMatrix(places_, queries) - links_.transpose() * old_part;
        solveLower(factor_, new_part);
        return {old_part.transpose() * old_values_ + new_part.transpose() * new_values_,
                fit().signalVar() -
                    (old_part.colwise().squaredNorm() + new_part.colwise().squaredNorm())
                        .transpose()
                        .array()};
    }

    Matrix places_;
    Matrix removed_;
    Matrix links_;
    Matrix factor_;
    Vector old_values_;
    Vector new_values_;
};

struct Truncation {
    int order = 0;
    double error = kInfinity;
};

/// Watches the terms' sizes, on and around the samples, to choose an order and judge what it leaves
/// out.
Truncation truncate(TaylorSeries& series, const FirstFit& fit, std::optional<int> wanted,
                    double tolerance, const Progress& progress) {
    constexpr Index kProbes = 300;
    const Matrix& samples = fit.positions();
    Matrix probes(kProbes, 2);
    for (Index i = 0; i < kProbes; ++i) {
        const Point away = 0.5 * real(i % 5) * direction(2.399963 * real(i));
        probes.row(i) =
            samples.row(i * samples.rows() / kProbes) + Eigen::RowVector2d(away.x, away.y);
    }
    Truncation best;
    for (int order = wanted.value_or(1); order <= wanted.value_or(fit.family()->highestOrder());
         ++order) {
        progress.report("Correcting", real(order) / fit.family()->highestOrder());
        series.extendTo(order + 2);
        const Vector sizes = series.meanTerms(probes, order + 2).cwiseAbs().colwise().maxCoeff();
        // Odd and even terms can differ much in size, so the rate is judged over pairs.
        const double next = sizes[order + 1] + sizes[order + 2];
        const double rate =
            next / (sizes[order] + (order > 1 ? sizes[order - 1] : sizes[order + 1]) + 1e-300);
        const double error = next / (1 - std::min(rate, 0.9));
        if (error < best.error || best.order == 0) best = {order, error};
        if (error <= tolerance || order > best.order + 2) break;
    }
    return best;
}

}  // namespace

const std::vector<std::string>& correctionMethodNames() {
    static const std::vector<std::string> names{"auto", "taylor", "update", "refit"};
    return names;
}

CorrectedModel correctPositions(const Prior& prior, std::span<const Observation> believed,
                                std::span<const Point> better, const CorrectionOptions& options,
                                const Progress& progress) {
    using Method = CorrectionMethod;
    prior.validate();
    if (believed.empty() || believed.size() != better.size())
        fail("there must be one better position for each sample");
    const int highest = prior.kernel.family->highestOrder();
    if (options.order && (*options.order < 1 || *options.order > highest) &&
        (highest > 0 || options.method == Method::Taylor)) {
        fail("the order is {}, but the {} kernel is smooth enough for {}", *options.order,
             prior.kernel.family->name(), highest > 0 ? fmt::format("1 to {}", highest) : "none");
    }
    const bool automatic = options.method == Method::Auto;
    if (believed.size() > kMostSamples && !automatic && options.method != Method::Refit) {
        fail(
            "this method keeps a matrix of {} GB for {} samples; the limit is {} samples. Use auto "
            "or refit",
            formatNumber(8e-9 * square(real(believed.size()))), formatNumber(real(believed.size())),
            formatNumber(kMostSamples));
    }
    auto corrected = std::make_shared<Observations>(believed.begin(), believed.end());
    std::vector<std::size_t> moved;
    for (std::size_t i = 0; i < better.size(); ++i) {
        if ((*corrected)[i].position != better[i]) {
            (*corrected)[i].position = better[i];
            moved.push_back(i);
        }
    }
    const auto refit = [prior, corrected] {
        return fitModel(prior, *corrected, corrected->size() <= kMostRefittedExactly);
    };
    CorrectedModel result{.moved = moved.size()};

    const bool few_moved = 5 * moved.size() <= believed.size();
    const bool tries_series =
        options.method == Method::Taylor ||
        (automatic && highest > 0 && believed.size() <= (highest > 4 ? 6000 : 1500));
    std::shared_ptr<const PlacedFit> first;
    if (tries_series || options.method == Method::Update ||
        (automatic && few_moved && believed.size() <= 3000))
        first = std::make_shared<const PlacedFit>(prior, believed, progress);
    const Stopwatch clock;
    if (tries_series) {
        const double tolerance =
            options.tolerance.value_or(1e-3 * std::sqrt(prior.kernel.signal_var));
        TaylorSeries series(first->fit, first->scaled(better) - first->fit.positions());
        const Truncation cut = truncate(series, first->fit, options.order, tolerance, progress);
        if (cut.error > tolerance && !automatic)
            result.findings.push_back(
                {"series_inexact",
                 fmt::format("The series leaves an error of about {}; it may diverge for shifts "
                             "this large. The method auto falls back on an exact one.",
                             formatNumber(cut.error, 2))});
        if (cut.error <= tolerance || !automatic) {
            // Beyond a few hundred samples, the variance's series costs more than its refit.
            result.model = std::make_shared<SeriesModel>(
                first, std::move(series), cut.order,
                believed.size() > 300 ? refit : std::function<ModelPtr()>());
            result.method = Method::Taylor;
            result.order = cut.order;
            result.estimated_error = cut.error;
        }
    }
    if (!result.model && first && (options.method == Method::Update || few_moved)) {
        result.model = moved.empty() ? refit()
                                     : std::make_shared<UpdatedModel>(
                                           first, moved, first->scaled(pick(better, moved)));
        result.method = Method::Update;
    }
    if (!result.model) result.model = refit();
    result.seconds = clock.seconds();
    return result;
}

}  // namespace transect
