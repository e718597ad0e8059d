#include "core/gp/local_gp.h"

#include <optional>

#include "core/base/parallel.h"
#include "core/geo/point_index.h"
#include "core/gp/dense_solve.h"
#include "core/gp/exact_gp.h"
#include "core/gp/tiling.h"

namespace transect {
namespace {

constexpr std::size_t kPlacesAtOnce = 256;
constexpr std::size_t kLeastToRound = 64;

/// As they would be in open water, where the prior's mean is one number.
Observations withoutBanks(const Prior& prior, Setting setting,
                          std::span<const Observation> observations) {
    // Only the shore need be looked up.
    setting.waterway = nullptr;
    setting.roughness = nullptr;
    Observations levelled(observations.begin(), observations.end());
    parallelChunks(levelled.size(), kPlacesAtOnce, [&](std::size_t first, std::size_t count) {
        for (Observation& sample : std::span(levelled).subspan(first, count))
            sample.value +=
                prior.mean - setting.meanAt(setting.placeOf(sample.position), prior.mean);
    });
    return levelled;
}

/// The posterior from one solve, of samples that are without their banks.
class Solved {
public:
    Solved(const Prior& prior, const Setting& setting, std::span<const Observation> samples,
           bool may_round, const Progress& progress = {})
        : prior_(prior),
          setting_(setting),
          origin_(samples.empty() ? Point() : samples.front().position),
          samples_(prior.kernel, origin_, setting.placesOf(positionsOf(samples)), setting),
          solve_(prior, observationFactor(prior, samples, samples_, progress),
                 centredValues(prior, samples), may_round) {}

    Prediction at(std::span<const Point> points, const Progress& progress = {}) const {
        Prediction result(points.size());
        const std::size_t chunks = (points.size() + kPlacesAtOnce - 1) / kPlacesAtOnce;
        parallelFor(chunks, progress, "Mapping", [&](std::size_t chunk) {
            const std::size_t first = chunk * kPlacesAtOnce;
            const std::size_t count = std::min(kPlacesAtOnce, points.size() - first);
            const std::vector<Place> places = setting_.placesOf(points.subspan(first, count));
            const ScaledPoints scaled(prior_.kernel, origin_, places, setting_);
            const Prediction part = solve_.at(samples_.covariance(scaled), scaled.variances());
            for (std::size_t i = 0; i < count; ++i) {
                result.mean[first + i] = part.mean[i] + setting_.meanAt(places[i], prior_.mean);
                result.variance[first + i] = part.variance[i];
            }
        });
        return result;
    }

private:
    const Prior& prior_;
    const Setting& setting_;
    Point origin_;
    ScaledPoints samples_;
    DenseSolve solve_;
};

class LocalGp final : public Model {
public:
    LocalGp(const Prior& prior, Setting setting, std::span<const Observation> observations,
            bool exact, const Progress& progress)
        : prior_(prior), setting_(std::move(setting)) {
        // The banks go first, since merging samples would blur them.
        const Observations levelled =
            setting_.shore ? withoutBanks(prior_, setting_, observations) : Observations();
        if (setting_.shore) observations = levelled;
        if (exact || observations.empty()) {
            whole_.emplace(prior_, setting_, observations, false, progress);
        } else {
            tiling_.emplace(prior_, setting_, observations);
        }
    }

private:
    Prediction predictAt(std::span<const Point> points, const Progress& progress) const override {
        if (whole_) return whole_->at(points, progress);
        const auto solveTile = [&](const Observations& near,
                                   const std::vector<std::size_t>& members) {
            // Making the quick factor costs as much as a few solves.
            const bool may_round = members.size() >= kLeastToRound;
            return Solved(prior_, setting_, near, may_round).at(pick(points, members));
        };
        return tiling_.value().predict(points, solveTile, progress);
    }

    Prior prior_;
    Setting setting_;
    /// One of the two is used.
    std::optional<Solved> whole_;
    std::optional<Tiling> tiling_;
};

}  // namespace

ModelPtr localGp(const Prior& prior, const Setting& setting,
                 std::span<const Observation> observations, bool exact, const Progress& progress) {
    prior.validate();
    if (exact) requireExactSize(observations.size());
    return std::make_shared<LocalGp>(prior, setting, observations, exact, progress);
}

}  // namespace transect
