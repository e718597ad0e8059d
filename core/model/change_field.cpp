#include "core/model/change_field.h"

#include "core/base/parallel.h"
#include "core/base/random.h"
#include "core/geo/point_index.h"
#include "core/geo/sample_spacing.h"
#include "core/gp/joint_errors.h"
#include "core/gp/minimise.h"

namespace transect {
namespace {

using Indices = std::vector<std::size_t>;

/// The sites are solved together, which for so many takes about a second.
constexpr std::size_t kMostSites = 1500;
constexpr std::string_view kStage = "Comparing the surveys";

/// What is learned of a change.
struct ChangeShape {
    Kernel kernel{&matern32()};
    /// A change of depths fades out towards the shore, from about this share of the mean depth. So
    /// at a large one it is in proportion to the depth, as silt often is. 0 for other quantities.
    double fading_share = 0;
    /// How much wider the reference's errors turn out than it says.
    double doubt_factor = 1;
    /// Of differences that no neighbour shares.
    double scatter_var = 0;

    Vector amplitudes(const Vector& depth_shares) const {
        if (fading_share == 0) return Vector::Ones(depth_shares.size());
        return (depth_shares.array() / fading_share).tanh() / std::tanh(1 / fading_share);
    }
};

/// The other survey's readings less the reference's map.
struct Differences {
    std::vector<Point> sites;
    Vector values;
    /// The reference's map at each site, and as a share of the mean depth.
    Vector map;
    Vector depth_shares;
    Matrix of_reference;
    Matrix of_readings;

    Differences among(const Indices& some) const {
        return {pick(sites, some),        values(some),           map(some), depth_shares(some),
                of_reference(some, some), of_readings(some, some)};
    }
    /// The covariance of all in them that is not change.
    Matrix errors(const ChangeShape& shape) const {
        Matrix sum = shape.doubt_factor * of_reference + of_readings;
        sum.diagonal().array() += shape.scatter_var;
        return sum;
    }
    Matrix whole(const ChangeShape& shape) const {
        const Vector amplitudes = shape.amplitudes(depth_shares);
        const Matrix change = covariance(shape.kernel, sites, sites);
        return amplitudes.asDiagonal() * change * amplitudes.asDiagonal() + errors(shape);
    }
};

Matrix factorOf(Matrix covariance) {
    if (!choleskyInPlace(covariance))
        fail("the surveys' differences cannot be modelled; check their positions and values");
    covariance.triangularView<Eigen::StrictlyUpper>().setZero();
    return covariance;
}

/// Readings spread over the ground. Those nearest to the reference's come first, since a crossing
/// of two tracks shows a change best.
Observations chooseSites(const ChangeField::Surveys& surveys) {
    constexpr std::size_t kMostCandidates = 30 * kMostSites;
    Observations candidates;
    const std::size_t stride = surveys.readings.size() / kMostCandidates + 1;
    for (std::size_t i = 0; i < surveys.readings.size(); i += stride)
        candidates.push_back(surveys.readings[i]);
    if (candidates.size() <= kMostSites) return candidates;
    const PointIndex reference(surveys.reference_places);
    std::vector<std::pair<double, std::size_t>> ranks;
    for (std::size_t i = 0; i < candidates.size(); ++i)
        ranks.emplace_back(reference.distanceToNearest(candidates[i].position), i);
    std::ranges::sort(ranks);
    Observations ordered;
    for (const auto& [distance_m, i] : ranks) ordered.push_back(candidates[i]);
    return pick(ordered, thinned(positionsOf(ordered), 0, kMostSites));
}

/// The covariance of the readings' noise and of their tracks' own error, in their own unit.
Matrix errorsOfReadings(const LearnedModel& learned, const Observations& readings) {
    const TrackError& track = learned.priors.front().prior.track;
    const Index count = std::ssize(readings);
    Matrix errors = Matrix::Zero(count, count);
    Vector scales(count);
    for (Index i = 0; i < count; ++i) {
        scales[i] = 1 / learned.transform.slopeAt(readings[i].value);
        errors(i, i) = std::max(learned.errorVarOf(readings[i]), track.variance);
        for (Index j = 0; j < i; ++j) {
            const double apart_m = std::abs(readings[i].along_m - readings[j].along_m);
            if (readings[i].sensor != readings[j].sensor || std::isnan(apart_m)) continue;
            errors(i, j) = errors(j, i) = track.variance * std::exp(-apart_m / track.length_m);
        }
    }
    return scales.asDiagonal() * errors * scales.asDiagonal();
}

/// Less twice the logarithm of the likelihood, whatever the shift of the whole may be.
double misfitOf(const Differences& differences, const ChangeShape& shape) {
    const Matrix factor = factorOf(differences.whole(shape));
    Vector values = differences.values;
    Vector ones = Vector::Ones(values.size());
    solveLower(factor, values);
    solveLower(factor, ones);
    const double of_shift = square(ones.dot(values)) / ones.squaredNorm();
    return values.squaredNorm() - of_shift + 2 * factor.diagonal().array().log().sum() +
           std::log(ones.squaredNorm());
}

/// Compact blocks show a change's detail, and one that is spread over all shows its broad shape.
std::vector<Differences> blocksOf(const Differences& differences) {
    constexpr std::size_t kMostInBlock = 400;
    if (differences.sites.size() <= kMostInBlock) return {differences};
    std::vector<Differences> blocks;
    for (const Indices& group : compactGroups(differences.sites, kMostInBlock))
        blocks.push_back(differences.among(group));
    blocks.push_back(differences.among(thinned(differences.sites, 0, kMostInBlock)));
    return blocks;
}

/// A change that is narrower than `shortest_m` cannot be told from detail that the surveys missed.
ChangeShape learnShape(const Differences& differences, double shortest_m, bool are_depths,
                       const Progress& progress) {
    // The variances are searched as multiples of this.
    const double typical_var =
        spreadOf(std::span(differences.values.data(), differences.sites.size())).variance +
        differences.of_readings.diagonal().mean();
    const double longest_m = std::max(2 * shortest_m, Box::of(differences.sites).diagonal() / 2);
    Search search{.most_evaluations = 120, .tolerance = 0.03};
    search.add(std::log(0.2), std::log(1e-5), std::log(30));
    search.add(std::log(shortest_m * longest_m) / 2, std::log(shortest_m), std::log(longest_m));
    search.add(0, std::log(0.7), std::log(20));
    search.add(std::log(0.02), std::log(1e-5), std::log(2));
    if (are_depths) search.add(std::log(0.6), std::log(0.1), std::log(5));
    const auto shapeAt = [&](std::span<const double> at) {
        return ChangeShape{.kernel = {&matern32(), typical_var * std::exp(at[0]), std::exp(at[1])},
                           .fading_share = are_depths ? std::exp(at[4]) : 0,
                           .doubt_factor = std::exp(at[2]),
                           .scatter_var = typical_var * std::exp(at[3])};
    };
    const std::vector<Differences> blocks = blocksOf(differences);
    const auto objective = [&](std::span<const double> at) {
        progress.report(kStage, 0.5);
        std::vector<double> misfits(blocks.size());
        parallelFor(blocks.size(),
                    [&](std::size_t i) { misfits[i] = misfitOf(blocks[i], shapeAt(at)); });
        // This keeps the change's variance from 0, which would claim that nothing can have changed.
        return std::accumulate(misfits.begin(), misfits.end(), -at[0]);
    };
    return shapeAt(minimise(search, objective).at);
}

/// A reading that all its neighbours contradict, such as one on a boulder that the reference
/// missed, counts as noisier.
void doubtLoneReadings(Differences& differences, const ChangeShape& shape) {
    constexpr double kMostDeviations = 2.5;
    const Matrix precision = inverseFromFactor(factorOf(differences.whole(shape)));
    const Vector of_ones = precision.rowwise().sum();
    const double shift = of_ones.dot(differences.values) / of_ones.sum();
    const Vector pulls = precision * differences.values - shift * of_ones;
    for (Index i = 0; i < pulls.size(); ++i) {
        const double expected_var = 1 / precision(i, i);
        const double miss = pulls[i] * expected_var;
        differences.of_readings(i, i) +=
            std::max(0.0, square(miss / kMostDeviations) - expected_var);
    }
}

/// Two surveys cannot show that there is no change about as narrow as their gaps, and small beside
/// the reference's errors. Without it, a slight bias of the whole would be significant everywhere.
void allowForUnseenDetail(const Differences& differences, double gap_m, Kernel& kernel) {
    constexpr double kShareOfErrors = 0.03;
    constexpr double kLengthInGaps = 1.5;
    const double detail_m = kLengthInGaps * gap_m;
    const double whole_var =
        kernel.signal_var + kShareOfErrors * differences.of_reference.diagonal().mean();
    kernel.broad = {kernel.signal_var / whole_var, kernel.length_scale / detail_m};
    kernel.signal_var = whole_var;
    kernel.length_scale = detail_m;
}

/// No model has the true profile of a bank, so the reference is off a little in the same way at all
/// places of about one depth. Lanes that never cross cannot tell that from a change.
void allowForWrongProfile(Differences& differences) {
    constexpr double kDeviations = 0.06;
    const Vector& map = differences.map;
    const double width = spreadOf(std::span(map.data(), differences.sites.size())).deviation() / 2;
    if (!(width > 0)) return;
    const Vector errors = kDeviations * differences.of_reference.diagonal().cwiseSqrt();
    for (Index i = 0; i < map.size(); ++i) {
        const Vector alike = (-((map.array() - map[i]) / width).square() / 2).exp();
        differences.of_readings.col(i) += errors[i] * errors.cwiseProduct(alike);
    }
}

}  // namespace

class ChangeField::Solution {
public:
    Solution(const Surveys& surveys, const Progress& progress)
        : reference_(surveys.reference), level_sd_(surveys.level_sd) {
        Differences differences = differencesOf(surveys, progress.pinned(kStage, 0.2));
        const double gap_m =
            std::max(spacingOf(surveys.reference_places).gap_m, spacingOf(differences.sites).gap_m);
        const double shortest_m = std::max(gap_m, 1e-3 * Box::of(differences.sites).diagonal());
        shape_ = learnShape(differences, shortest_m, surveys.are_depths, progress);
        doubtLoneReadings(differences, shape_);
        shape_ = learnShape(differences, shortest_m, surveys.are_depths, progress);
        allowForUnseenDetail(differences, shortest_m, shape_.kernel);
        allowForWrongProfile(differences);

        sites_ = differences.sites;
        site_amplitudes_ = shape_.amplitudes(differences.depth_shares);
        error_factor_ = factorOf(differences.errors(shape_));
        factor_ = factorOf(differences.whole(shape_));
        ones_ = Vector::Ones(std::ssize(sites_));
        solveLower(factor_, ones_);
        found_ = explain(differences.values);
        prior = {shape_.kernel, shape_.scatter_var, found_.shifts[0]};
    }

    Prediction predict(std::span<const Point> points, const Progress& progress) const {
        const Vector amplitudes = amplitudesAt(points, progress);
        const Matrix mean = changeAt(points, amplitudes, found_, progress);
        const auto [left, tied] = doubtsAt(points, progress);
        Prediction prediction(points.size());
        for (Index i = 0; i < amplitudes.size(); ++i) {
            const double of_shift = square(1 - amplitudes[i] * tied[i]) / ones_.squaredNorm();
            prediction.mean[i] = mean(i, 0);
            prediction.variance[i] = square(amplitudes[i]) * left[i] + of_shift + square(level_sd_);
        }
        return prediction;
    }

    /// By Matheron's rule: a draw of the prior, plus what the sites make of all that it misses.
    Posterior::Draws draws(std::span<const Point> points, std::size_t count, std::uint64_t seed,
                           const Progress& progress) const {
        std::vector<Point> places(points.begin(), points.end());
        places.insert(places.end(), sites_.begin(), sites_.end());
        const Index sites = std::ssize(sites_);
        Matrix normals(count, places.size());
        Matrix noise(sites, count);
        std::vector<double> levels(count);
        for (Index draw = 0; draw < normals.rows(); ++draw) {
            Random random(seed, static_cast<std::uint64_t>(draw));
            for (double& normal : normals.row(draw)) normal = random.normal();
            for (double& normal : noise.col(draw)) normal = random.normal();
            levels[draw] = level_sd_ * random.normal();
        }
        const Matrix of_prior =
            std::sqrt(shape_.kernel.signal_var) *
            correlateAsErrors(prior, {}, {}, places, normals, progress).transpose();
        Explained missed = explain(
            -(site_amplitudes_.asDiagonal() * of_prior.bottomRows(sites) + error_factor_ * noise));
        missed.shifts.array() += found_.shifts[0];
        missed.weights.colwise() += found_.weights.col(0);
        const Vector amplitudes = amplitudesAt(points, progress);
        const Matrix fields = changeAt(points, amplitudes, missed, progress) +
                              amplitudes.asDiagonal() * of_prior.topRows(amplitudes.size());
        Posterior::Draws result(count, std::vector<double>(points.size()));
        for (Index draw = 0; draw < fields.cols(); ++draw)
            Vector::Map(result[draw].data(), fields.rows()) =
                fields.col(draw).array() + levels[draw];
        return result;
    }

    Prior prior;

private:
    /// For each column of differences, the shift of the whole and each site's weight in the rest.
    struct Explained {
        Eigen::RowVectorXd shifts;
        Matrix weights;
    };
    /// For a change of amplitude 1: the variance that the sites leave, and how much of the shift
    /// they take up.
    struct Doubts {
        std::vector<double> left;
        std::vector<double> tied;
    };

    static constexpr std::size_t kChunk = 512;

    Differences differencesOf(const Surveys& surveys, const Progress& progress) {
        const Observations readings = chooseSites(surveys);
        const Index count = std::ssize(readings);
        Differences differences{positionsOf(readings), Vector(count), {}, Vector::Ones(count)};
        const std::vector<double> map = reference_->predict(differences.sites, progress).mean;
        differences.map = Vector::Map(map.data(), count);
        const double sign = surveys.is_reference_later ? -1 : 1;
        for (Index i = 0; i < count; ++i)
            differences.values[i] = sign * (readings[i].value - map[i]);
        if (surveys.are_depths) {
            const Vector depths = differences.map.cwiseAbs();
            mean_depth_ = std::max(depths.mean(), std::numeric_limits<double>::min());
            differences.depth_shares = depths / mean_depth_;
        }
        const std::vector<double> errors = reference_->covariance(differences.sites, progress);
        differences.of_reference = Matrix::Map(errors.data(), count, count);
        differences.of_readings = errorsOfReadings(surveys.learned, readings);
        return differences;
    }

    Vector amplitudesAt(std::span<const Point> points, const Progress& progress) const {
        if (shape_.fading_share == 0) return Vector::Ones(std::ssize(points));
        const std::vector<double> depths = reference_->predict(points, progress).mean;
        return shape_.amplitudes(Vector::Map(depths.data(), std::ssize(depths)).cwiseAbs() /
                                 mean_depth_);
    }

    Explained explain(Matrix differences) const {
        solveLower(factor_, differences);
        Explained explained{ones_.transpose() * differences / ones_.squaredNorm()};
        explained.weights = differences - ones_ * explained.shifts;
        solveLowerTransposed(factor_, explained.weights);
        explained.weights = site_amplitudes_.asDiagonal() * explained.weights;
        return explained;
    }

    /// A row for each point.
    Matrix changeAt(std::span<const Point> points, const Vector& amplitudes,
                    const Explained& explained, const Progress& progress) const {
        Matrix change(points.size(), explained.weights.cols());
        parallelChunks(points.size(), kChunk, [&](std::size_t first, std::size_t size) {
            progress.report(kStage, real(first) / real(points.size()));
            change.middleRows(static_cast<Index>(first), static_cast<Index>(size)) =
                covariance(shape_.kernel, sites_, points.subspan(first, size)).transpose() *
                explained.weights;
        });
        return (amplitudes.asDiagonal() * change).rowwise() + explained.shifts;
    }

    Doubts exactDoubtsAt(std::span<const Point> points, const Progress& progress) const {
        Doubts doubts{std::vector<double>(points.size()), std::vector<double>(points.size())};
        parallelChunks(points.size(), kChunk, [&](std::size_t first, std::size_t size) {
            progress.report(kStage, real(first) / real(points.size()));
            Matrix links = site_amplitudes_.asDiagonal() *
                           covariance(shape_.kernel, sites_, points.subspan(first, size));
            solveLower(factor_, links);
            for (Index i = 0; i < links.cols(); ++i) {
                const double signal_var = shape_.kernel.signal_var;
                doubts.left[first + i] =
                    soundVariance(signal_var - links.col(i).squaredNorm(), signal_var);
                doubts.tied[first + i] = links.col(i).dot(ones_);
            }
        });
        return doubts;
    }

    /// They are smooth, so for very many points they are read from a grid.
    Doubts doubtsAt(std::span<const Point> points, const Progress& progress) const {
        constexpr double kCellsInLength = 6;
        const Box box = Box::of(points);
        const double cell_m =
            std::min(shape_.kernel.length_scale / kCellsInLength, box.longerSide() / 100);
        const Box around = box.grown(cell_m);
        if (!(around.width() * around.height() < square(cell_m) * real(points.size())))
            return exactDoubtsAt(points, progress);
        const Grid grid = Grid::covering(around, cell_m);
        const Doubts on_grid = exactDoubtsAt(grid.centres(), progress);
        const Raster left{grid, on_grid.left};
        const Raster tied{grid, on_grid.tied};
        Doubts doubts;
        for (const Point p : points) {
            doubts.left.push_back(left.at(p));
            doubts.tied.push_back(tied.at(p));
        }
        return doubts;
    }

    PosteriorPtr reference_;
    double level_sd_;
    double mean_depth_ = 1;
    ChangeShape shape_;
    std::vector<Point> sites_;
    Vector site_amplitudes_;
    /// Of the differences' errors, and of the differences as a whole.
    Matrix error_factor_;
    Matrix factor_;
    /// A shift of 1, whitened by that factor.
    Vector ones_;
    Explained found_;
};

ChangeField::ChangeField(const Surveys& surveys, const Progress& progress)
    : solution_(std::make_shared<const Solution>(surveys, progress)) {}

Posterior::Draws ChangeField::draws(std::span<const Point> points, std::size_t count,
                                    std::uint64_t seed, const Progress& progress) const {
    // The work takes about 3 GB for so many.
    constexpr double kMostValues = 6e7;
    if (real(count) * real(points.size() + kMostSites) > kMostValues)
        fail("{} draws at {} places are too many; ask for fewer draws, or larger cells", count,
             points.size());
    if (points.empty() || count == 0) return Posterior::Draws(count);
    return solution_->draws(points, count, seed, progress);
}

const Prior& ChangeField::prior() const {
    return solution_->prior;
}

Prediction ChangeField::predictAt(std::span<const Point> points, const Progress& progress) const {
    return solution_->predict(points, progress);
}

}  // namespace transect
