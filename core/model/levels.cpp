#include "core/model/levels.h"

#include "core/gp/linear_algebra.h"

namespace transect {
namespace {

/// Longer than a lunch break, and shorter than a night.
constexpr double kPauseS = 3 * 3600;
/// So many outings are no survey of days and boats, and would need a large solve.
constexpr std::size_t kMostOutings = 300;
constexpr int kRounds = 6;
/// A difference of more deviations than this is a slope or a false reading, and counts for less.
constexpr double kHuberDeviations = 1.5;

}  // namespace

bool Outing::standsOut(double values_deviation) const {
    constexpr double kLeastErrors = 4;
    constexpr double kVisibleShare = 0.02;
    return std::abs(level) > std::max(kLeastErrors * error, kVisibleShare * values_deviation);
}

std::vector<Outing> outingsOf(std::span<const RawSample> readings) {
    std::vector<Outing> outings;
    for (const Sequence& order : bySensor(readings, everyOneOf(readings))) {
        for (std::size_t k = 0; k < order.size(); ++k) {
            if (k == 0 || readings[order[k]].time_s - readings[order[k - 1]].time_s > kPauseS)
                outings.push_back({.error = outings.empty() ? 0 : kInfinity});
            outings.back().readings.push_back(order[k]);
        }
    }
    return outings;
}

void estimateLevels(std::span<const RawSample> readings, const std::vector<Crossing>& crossings,
                    std::vector<Outing>& outings) {
    if (outings.size() < 2 || outings.size() > kMostOutings || crossings.empty()) return;
    std::vector<Index> outing_of(readings.size());
    for (Index outing = 0; outing < std::ssize(outings); ++outing) {
        for (const std::size_t i : outings[outing].readings) outing_of[i] = outing;
    }
    // Each difference is a sum of levels, with the crossing's own weights.
    Matrix shares = Matrix::Zero(std::ssize(crossings), std::ssize(outings));
    Vector differences(shares.rows());
    for (Index row = 0; row < shares.rows(); ++row) {
        const Crossing& crossing = crossings[row];
        shares(row, outing_of[crossing.reading]) += crossing.trust;
        for (std::size_t k = 0; k < crossing.others.size(); ++k)
            shares(row, outing_of[crossing.others[k]]) -= crossing.trust * crossing.weights[k];
        differences[row] =
            crossing.trust * crossing.difference([&](std::size_t i) { return readings[i].value; });
    }
    const Matrix design = shares.rightCols(shares.cols() - 1);

    // It holds an outing that meets no other at 0, with a vast error.
    constexpr double kDamping = 1e-9;
    const Matrix identity = Matrix::Identity(design.cols(), design.cols());
    Vector weights = Vector::Ones(design.rows());
    Vector levels;
    Matrix inverse;
    double deviation = 0;
    for (int round = 0; round < kRounds; ++round) {
        const Matrix weighted = weights.asDiagonal() * design;
        inverse = (design.transpose() * weighted + kDamping * identity).llt().solve(identity);
        levels = inverse * (weighted.transpose() * differences);
        const Vector misses = (differences - design * levels).cwiseAbs();
        // Not the median, since a bed that is flat in most places would make the rest seem exact.
        deviation = std::sqrt(kPi / 2) * misses.mean();
        for (Index row = 0; row < misses.size(); ++row)
            weights[row] = misses[row] > kHuberDeviations * deviation
                               ? kHuberDeviations * deviation / misses[row]
                               : 1;
    }
    // Less than one fair crossing's worth of knowledge.
    constexpr double kMostUnitVariance = 1e3;
    for (Index k = 0; k < levels.size(); ++k) {
        if (!(inverse(k, k) < kMostUnitVariance)) continue;
        outings[k + 1].level = levels[k];
        outings[k + 1].error = deviation * std::sqrt(kCrossingsAsOne * inverse(k, k));
    }
}

}  // namespace transect
