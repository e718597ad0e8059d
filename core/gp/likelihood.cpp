#include "core/gp/likelihood.h"

#include "core/base/parallel.h"
#include "core/base/random.h"
#include "core/gp/linear_algebra.h"
#include "core/gp/neighbour_blocks.h"

namespace transect {
namespace {

constexpr std::size_t kExactUpTo = 256;
constexpr std::size_t kFirstLevel = 96;
constexpr std::size_t kTargets = 24;
constexpr std::size_t kConditions = 48;
constexpr std::size_t kBlocksPerLevel = 32;
constexpr std::size_t kMostSamples = 100'000;

/// Sums over whitened values y and whitened ones.
struct Sums {
    double yy = 0;
    double y1 = 0;
    double ones = 0;
    double log_determinant = 0;
};

}  // namespace

Likelihood::Likelihood(std::span<const Observation> observations, std::uint64_t seed,
                       const Setting& setting)
    : offset_(spreadOf(observations).mean) {
    if (observations.size() <= kExactUpTo) {
        addBlock({}, {observations.begin(), observations.end()}, setting);
        return;
    }
    // In random order, each level doubles the density, so long and short ranges are both seen.
    std::vector<std::size_t> order = Random(seed).permutation(observations.size());
    order.resize(std::min(order.size(), kMostSamples));
    const Observations shuffled = pick(observations, order);
    const std::span all(shuffled);
    const std::span first = all.first(kFirstLevel);
    addBlock({}, {first.begin(), first.end()}, setting);
    for (std::size_t done = first.size(); done < all.size(); done *= 2) {
        addLevel(all.first(done), all.subspan(done, std::min(done, all.size() - done)), setting);
    }
}

void Likelihood::addLevel(std::span<const Observation> earlier, std::span<const Observation> level,
                          const Setting& setting) {
    const PointIndex index(positionsOf(earlier));
    // A last level may be sparse, and its blocks are smaller so that they stay compact.
    const std::size_t size = std::max<std::size_t>(8, kTargets * level.size() / earlier.size());
    const std::vector<Point> positions = positionsOf(level);
    const auto groups = compactGroups(positions, size);
    const std::size_t kept = std::min(groups.size(), kBlocksPerLevel);
    for (std::size_t k = 0; k < kept; ++k) {
        const std::vector<std::size_t>& targets = groups[k * groups.size() / kept];
        const auto conditions = nearestToAll(pick(positions, targets), index, kConditions);
        addBlock(pick(earlier, conditions), pick(level, targets), setting);
    }
}

void Likelihood::addBlock(Observations conditions, const Observations& targets,
                          const Setting& setting) {
    Block block{std::move(conditions), targets.size()};
    block.members.insert(block.members.end(), targets.begin(), targets.end());
    block.places = setting.placesOf(positionsOf(block.members));
    blocks_.push_back(std::move(block));
}

Likelihood::Value Likelihood::operator()(Kernel shape, double noise_ratio,
                                         std::optional<double> mean,
                                         std::optional<double> signal_var, const Setting& setting,
                                         const TrackError& track) const {
    shape.signal_var = 1;
    const Prior unit{shape, noise_ratio, offset_, track};
    std::vector<Sums> sums(blocks_.size());
    parallelFor(blocks_.size(), [&](std::size_t i) {
        const Block& block = blocks_[i];
        const ScaledPoints points(shape, block.members.front().position, block.places, setting);
        Vector values(points.size());
        // What a rise of the mean by one adds to each value.
        Vector ones(points.size());
        for (Index k = 0; k < values.size(); ++k) {
            values[k] = block.members[k].value - setting.meanAt(block.places[k], offset_);
            ones[k] = setting.openness(block.places[k]);
        }
        const Matrix factor = observationFactor(unit, block.members, points);
        solveLower(factor, values);
        solveLower(factor, ones);
        const auto count = static_cast<Index>(block.targets);
        sums[i] = {values.tail(count).squaredNorm(), values.tail(count).dot(ones.tail(count)),
                   ones.tail(count).squaredNorm(),
                   2 * factor.diagonal().tail(count).array().log().sum()};
    });

    Sums total;
    double count = 0;
    for (std::size_t i = 0; i < sums.size(); ++i) {
        total = {total.yy + sums[i].yy, total.y1 + sums[i].y1, total.ones + sums[i].ones,
                 total.log_determinant + sums[i].log_determinant};
        count += real(blocks_[i].targets);
    }
    const double shift = mean ? *mean - offset_ : total.y1 / total.ones;
    const double misfit =
        std::max(1e-90, total.yy - 2 * shift * total.y1 + square(shift) * total.ones);
    const double variance = signal_var.value_or(misfit / count);
    return {
        -0.5 * (misfit / variance + total.log_determinant + count * std::log(2 * kPi * variance)),
        mean.value_or(offset_ + shift), variance};
}

}  // namespace transect
