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

/// The posterior of the field less its prior mean, from one solve.
class Solved {
public:
    Solved(const Prior& prior, const Setting& setting, const Observations& residuals,
           bool may_round, const Progress& progress = {})
        : prior_(prior),
          setting_(setting),
          origin_(residuals.empty() ? Point() : residuals.front().position),
          samples_(prior.kernel, origin_, setting.placesOf(positionsOf(residuals)), setting),
          solve_(prior, observationFactor(prior, residuals, samples_, progress),
                 centredValues({}, residuals), may_round) {}

    Prediction at(std::span<const Place> places, const Progress& progress = {}) const {
        Prediction result(places.size());
        const std::size_t chunks = (places.size() + kPlacesAtOnce - 1) / kPlacesAtOnce;
        parallelFor(chunks, progress, "Mapping", [&](std::size_t chunk) {
            const std::size_t first = chunk * kPlacesAtOnce;
            const std::span some =
                places.subspan(first, std::min(kPlacesAtOnce, places.size() - first));
            const ScaledPoints points(prior_.kernel, origin_, some, setting_);
            const Prediction part = solve_.at(samples_.covariance(points), points.variances());
            std::ranges::copy(part.mean, &result.mean[first]);
            std::ranges::copy(part.variance, &result.variance[first]);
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
        // The mean goes first, since merging samples would blur the bank.
        Setting of_mean = setting_;
        of_mean.waterway = nullptr;
        of_mean.roughness = nullptr;
        Observations residuals(observations.begin(), observations.end());
        parallelChunks(residuals.size(), kPlacesAtOnce, [&](std::size_t first, std::size_t count) {
            for (Observation& residual : std::span(residuals).subspan(first, count))
                residual.value -= of_mean.meanAt(of_mean.placeOf(residual.position), prior.mean);
        });
        if (exact || residuals.empty()) {
            whole_.emplace(prior_, setting_, residuals, false, progress);
        } else {
            tiling_.emplace(prior_, setting_, residuals);
        }
    }

private:
    Prediction predictAt(std::span<const Point> points, const Progress& progress) const override {
        const std::vector<Place> places = setting_.placesOf(points);
        const auto solveTile = [&](const Observations& near,
                                   const std::vector<std::size_t>& members) {
            // Making the quick factor costs as much as a few solves.
            const bool may_round = members.size() >= kLeastToRound;
            return Solved(prior_, setting_, near, may_round).at(pick(places, members));
        };
        Prediction result =
            tiling_ ? tiling_->predict(points, solveTile, progress) : whole_->at(places, progress);
        for (std::size_t i = 0; i < places.size(); ++i)
            result.mean[i] += setting_.meanAt(places[i], prior_.mean);
        return result;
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
