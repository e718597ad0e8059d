#include "core/model/outlook.h"

#include <map>

#include "core/base/parallel.h"
#include "core/geo/point_index.h"
#include "core/gp/sum_columns.h"

namespace transect {
namespace {

using Indices = std::vector<std::size_t>;

/// So many readings reach past the next track on each side of a block.
constexpr std::size_t kBlockTargets = 16;
constexpr std::size_t kNearTaken = 24;
constexpr std::size_t kNearSites = 24;
/// Of the kernel's length: the step by which slopes are taken.
constexpr double kNudgeShare = 1e-6;

/// A place and a moment, with all that the covariance needs to know of it.
struct Spot {
    Place place;
    double time_s = 0;
    /// Before any reading. That of a reading has its error too.
    double variance = 0;
};

using Spots = std::vector<Spot>;

void append(Spots& spots, const Spots& more) {
    spots.insert(spots.end(), more.begin(), more.end());
}

/// A model's likeliest covariance, by the same code as its Posterior's.
class SpotLaw {
public:
    explicit SpotLaw(const LearnedModel& model)
        : member_(model.priors.front()),
          sum_(model.sum),
          noise_var_(model.noiseVar()),
          track_var_(sum_ ? sum_->trackVar() : member_.prior.track.variance) {}

    double signalVar() const { return sum_ ? sum_->signalVar() : member_.prior.kernel.signal_var; }
    bool changes() const { return sum_ && sum_->changes(); }

    double shortestLengthM() const {
        if (!sum_) return member_.prior.kernel.shortestLength();
        const double length_m = std::ranges::min(sum_->parts, {}, &Part::length_m).length_m;
        return std::isfinite(length_m) ? length_m : 1;
    }

    /// Of the field itself, at the positions and the times of these.
    Spots spotsAt(std::span<const Observation> places) const {
        Spots spots;
        for (const Observation& place : places)
            spots.push_back({{place.position}, changes() ? place.time_s : 0, signalVar()});
        if (sum_ || spots.empty()) return spots;
        for (Spot& spot : spots) spot.place = member_.setting.placeOf(spot.place.position);
        const Vector variances = scaled(spots, spots.front().place.position).variances();
        for (Index i = 0; i < variances.size(); ++i) spots[i].variance = variances[i];
        return spots;
    }

    Spots spotsOf(std::span<const Observation> readings, Point offset = {}) const {
        Observations moved(readings.begin(), readings.end());
        for (Observation& reading : moved) reading.position += offset;
        moved = weighedByRoughness(std::move(moved), member_.setting);
        Spots spots = spotsAt(moved);
        for (std::size_t i = 0; i < spots.size(); ++i) {
            // The field's finest detail is in the noise already.
            const Traits traits = member_.setting.traitsAt(spots[i].place);
            const double detail_var = signalVar() * traits.detail_variance;
            spots[i].variance += noise_var_ / moved[i].count + track_var_ - detail_var;
        }
        return spots;
    }

    Matrix between(const Spots& rows, const Spots& columns) const {
        if (sum_) return fieldCovariance(*sum_, inputsOf(rows), inputsOf(columns));
        const Point origin = rows.front().place.position;
        return scaled(rows, origin).covariance(scaled(columns, origin));
    }

private:
    static Matrix inputsOf(const Spots& spots) {
        Matrix inputs = Matrix::Zero(std::ssize(spots), kFirstCovariate);
        for (Index i = 0; i < inputs.rows(); ++i) {
            inputs(i, kX) = spots[i].place.position.x;
            inputs(i, kY) = spots[i].place.position.y;
            inputs(i, kTime) = spots[i].time_s;
        }
        return inputs;
    }

    ScaledPoints scaled(const Spots& spots, Point origin) const {
        std::vector<Place> places(spots.size());
        std::ranges::transform(spots, places.begin(), &Spot::place);
        return {member_.prior.kernel, origin, places, member_.setting};
    }

    WeightedPrior member_;
    std::optional<KernelSum> sum_;
    double noise_var_;
    double track_var_;
};

/// Targets of one moment that lie close together, and are solved with the same readings.
struct Block {
    Spot centre;
    Spots targets;
    Spots taken;
    /// Each target's cost for a unit of the variance that it is left with.
    Vector rates;
};

/// The kriging of a block's targets from some readings.
struct Kriging {
    /// A row for each reading and then each target, and a column for each reading.
    Matrix covariance;
    /// A row for each reading, and a column for each target.
    Matrix weights;
    Vector variances;
};

}  // namespace

class Outlook::Solver {
public:
    Solver(const LearnedModel& model, std::span<const Observation> taken,
           std::span<const Target> targets)
        : law_(model), nudge_m_(kNudgeShare * law_.shortestLengthM()), targets_(targets.size()) {
        std::map<double, std::vector<Target>> moments;
        for (const Target& target : targets) {
            moments[law_.changes() ? target.time_s : 0].push_back(target);
            cost_now_ += target.cost;
        }
        for (const auto& moment : moments) addBlocks(moment.second);
        const Spots earlier = law_.spotsOf(taken);
        const std::vector<Indices> near = nearest(earlier, kNearTaken);
        parallelFor(blocks_.size(), [&](std::size_t i) {
            Block& block = blocks_[i];
            block.taken = pick(earlier, near[i]);
            block.rates.array() /= krige(block.taken, block).variances.array();
        });
    }

    double costNow() const { return cost_now_; }
    std::size_t targets() const { return targets_; }

    Left after(std::span<const Observation> sites, bool wants_slopes) const {
        const Spots planned = law_.spotsOf(sites);
        const Spots east = wants_slopes ? law_.spotsOf(sites, {nudge_m_, 0}) : Spots();
        const Spots north = wants_slopes ? law_.spotsOf(sites, {0, nudge_m_}) : Spots();
        const std::vector<Indices> near = nearest(planned, kNearSites);
        std::vector<Left> parts(blocks_.size());
        parallelFor(blocks_.size(), [&](std::size_t i) {
            const Block& block = blocks_[i];
            Spots readings = pick(planned, near[i]);
            append(readings, block.taken);
            const Kriging kriging = krige(readings, block);
            parts[i].cost = block.rates.dot(kriging.variances);
            if (!wants_slopes || near[i].empty()) return;
            Spots moved = pick(east, near[i]);
            append(moved, pick(north, near[i]));
            parts[i].slopes = slopesOf(block, std::move(readings), moved, kriging);
        });
        Left left{0, std::vector<Point>(east.size())};
        for (std::size_t i = 0; i < parts.size(); ++i) {
            left.cost += parts[i].cost;
            for (std::size_t k = 0; k < parts[i].slopes.size(); ++k)
                left.slopes[near[i][k]] += parts[i].slopes[k];
        }
        return left;
    }

private:
    void addBlocks(const std::vector<Target>& targets) {
        std::vector<Point> positions(targets.size());
        std::ranges::transform(targets, positions.begin(), &Target::position);
        for (const Indices& group : compactGroups(positions, kBlockTargets)) {
            Block block{.rates = Vector(group.size())};
            const Point middle = Box::of(pick(positions, group)).centre();
            Observations places;
            for (const Target& target : pick(targets, group)) {
                block.rates[std::ssize(places)] = target.cost;
                places.push_back({.position = target.position, .time_s = target.time_s});
            }
            block.targets = law_.spotsAt(places);
            // The middle itself may be on land.
            block.centre = std::ranges::min(block.targets, {}, [&](const Spot& target) {
                return squaredDistance(target.place.position, middle);
            });
            blocks_.push_back(std::move(block));
        }
    }

    /// For each block, the readings up to its moment that tell most of its centre.
    std::vector<Indices> nearest(const Spots& readings, std::size_t count) const {
        constexpr std::size_t kBlocksAtOnce = 32;
        std::vector<Indices> near(blocks_.size());
        if (readings.empty()) return near;
        Vector scales(readings.size());
        for (Index i = 0; i < scales.size(); ++i) scales[i] = 1 / std::sqrt(readings[i].variance);
        parallelChunks(blocks_.size(), kBlocksAtOnce, [&](std::size_t first, std::size_t size) {
            Spots centres;
            for (const Block& block : std::span(blocks_).subspan(first, size))
                centres.push_back(block.centre);
            const Matrix likeness = scales.asDiagonal() * law_.between(readings, centres);
            std::vector<std::pair<double, std::size_t>> ranked;
            for (Index column = 0; column < likeness.cols(); ++column) {
                ranked.clear();
                for (Index i = 0; i < likeness.rows(); ++i) {
                    if (readings[i].time_s <= centres[column].time_s)
                        ranked.emplace_back(-likeness(i, column), i);
                }
                const auto last = ranked.begin() + std::min(std::ssize(ranked), Index(count));
                std::partial_sort(ranked.begin(), last, ranked.end());
                for (auto entry = ranked.begin(); entry != last; ++entry)
                    near[first + column].push_back(entry->second);
            }
        });
        return near;
    }

    Kriging krige(const Spots& readings, const Block& block) const {
        // Of the signal's. Rounding can leave less than none.
        constexpr double kLeastShare = 1e-12;
        const Index count = std::ssize(readings);
        Kriging kriging{.variances = Vector(block.targets.size())};
        std::ranges::transform(block.targets, kriging.variances.begin(), &Spot::variance);
        if (count > 0) {
            Spots all = readings;
            append(all, block.targets);
            kriging.covariance = law_.between(all, readings);
            Matrix among = kriging.covariance.topRows(count);
            for (Index i = 0; i < count; ++i) among(i, i) = readings[i].variance;
            const Matrix factor = soundFactor(among, law_.signalVar());
            kriging.weights = kriging.covariance.bottomRows(kriging.variances.size()).transpose();
            solveLower(factor, kriging.weights);
            kriging.variances -= kriging.weights.colwise().squaredNorm().transpose();
            solveLowerTransposed(factor, kriging.weights);
        }
        kriging.variances = kriging.variances.cwiseMax(kLeastShare * law_.signalVar());
        return kriging;
    }

    /// With the weights a, a target's variance changes by 2 aᵢ (Σⱼ aⱼ dk(i, j) − dk(i, target)) as
    /// reading i moves. `moved` has the first readings nudged east, and then nudged north.
    std::vector<Point> slopesOf(const Block& block, Spots all, const Spots& moved,
                                const Kriging& kriging) const {
        const Index sites = std::ssize(moved) / 2;
        const Matrix rated = block.rates.asDiagonal() * kriging.weights.topRows(sites).transpose();
        Matrix factors(kriging.covariance.rows(), sites);
        factors << kriging.weights * rated, -rated;
        append(all, block.targets);
        const Matrix nudged = law_.between(all, moved);
        const auto slopeOf = [&](Index site, Index column) {
            Vector change = nudged.col(column) - kriging.covariance.col(site);
            // Both ends of this one move.
            change[site] = (moved[column].variance - all[site].variance) / 2;
            return 2 * factors.col(site).dot(change) / nudge_m_;
        };
        std::vector<Point> slopes;
        for (Index site = 0; site < sites; ++site)
            slopes.push_back({slopeOf(site, site), slopeOf(site, sites + site)});
        return slopes;
    }

    SpotLaw law_;
    double nudge_m_;
    std::size_t targets_;
    double cost_now_ = 0;
    std::vector<Block> blocks_;
};

Outlook::Outlook(const LearnedModel& model, std::span<const Observation> taken,
                 std::span<const Target> targets)
    : solver_(std::make_shared<const Solver>(model, taken, targets)) {}

double Outlook::costNow() const {
    return solver_->costNow();
}

double Outlook::costAfter(std::span<const Observation> sites) const {
    return solver_->after(sites, false).cost;
}

Outlook::Left Outlook::slopesAt(std::span<const Observation> sites) const {
    return solver_->after(sites, true);
}

std::size_t Outlook::targets() const {
    return solver_->targets();
}

}  // namespace transect
