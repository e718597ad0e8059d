#include "core/gp/likelihood.h"

#include "core/base/parallel.h"
#include "core/base/random.h"
#include "core/geo/point_index.h"
#include "core/gp/linear_algebra.h"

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

Likelihood::Likelihood(std::span<const Observation> observations, std::uint64_t seed)
    : offset_(spreadOf(observations).mean) {
    if (observations.size() <= kExactUpTo) {
        blocks_.push_back({{observations.begin(), observations.end()}, observations.size()});
        return;
    }
    // In random order, each level doubles the density, so long and short ranges are both seen.
    std::vector<std::size_t> order = Random(seed).permutation(observations.size());
    order.resize(std::min(order.size(), kMostSamples));
    const Observations shuffled = pick(observations, order);
    const std::span all(shuffled);
    blocks_.push_back({{all.begin(), all.begin() + kFirstLevel}, kFirstLevel});
    for (std::size_t done = kFirstLevel; done < all.size(); done *= 2) {
        addLevel(all.first(done), all.subspan(done, std::min(done, all.size() - done)));
    }
}

void Likelihood::addLevel(std::span<const Observation> earlier,
                          std::span<const Observation> level) {
    const PointIndex index(positionsOf(earlier));
    // A last level may be sparse, and its blocks are smaller so that they stay compact.
    const std::size_t size = std::max<std::size_t>(8, kTargets * level.size() / earlier.size());
    const auto groups = compactGroups(positionsOf(level), size);
    const std::size_t kept = std::min(groups.size(), kBlocksPerLevel);
    for (std::size_t k = 0; k < kept; ++k) {
        const Observations targets = pick(level, groups[k * groups.size() / kept]);
        std::vector<std::vector<std::size_t>> nearest;
        for (const Observation& target : targets)
            nearest.push_back(index.nearest(target.position, kConditions));
        std::vector<std::size_t> conditions;
        for (std::size_t rank = 0; conditions.size() < kConditions; ++rank) {
            for (const std::vector<std::size_t>& list : nearest) {
                if (conditions.size() < kConditions &&
                    std::ranges::find(conditions, list[rank]) == conditions.end()) {
                    conditions.push_back(list[rank]);
                }
            }
        }
        blocks_.push_back({pick(earlier, conditions), targets.size()});
        blocks_.back().members.insert(blocks_.back().members.end(), targets.begin(), targets.end());
    }
}

Likelihood::Value Likelihood::operator()(Kernel shape, double noise_ratio,
                                         std::optional<double> mean,
                                         std::optional<double> signal_var) const {
    shape.signal_var = 1;
    const Prior unit{shape, noise_ratio, offset_};
    std::vector<Sums> sums(blocks_.size());
    parallelFor(blocks_.size(), [&](std::size_t i) {
        const Block& block = blocks_[i];
        const Matrix factor = observationFactor(unit, block.members);
        Vector values = centredValues(unit, block.members);
        Vector ones = Vector::Ones(values.size());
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
