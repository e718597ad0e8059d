#include "core/gp/local_gp.h"

#include <map>
#include <optional>

#include "core/base/parallel.h"
#include "core/geo/sample_spacing.h"
#include "core/gp/dense_solve.h"
#include "core/gp/exact_gp.h"
#include "core/gp/tiling.h"

namespace transect {
namespace {

constexpr std::size_t kPlacesAtOnce = 256;
constexpr std::size_t kLeastToRound = 64;
constexpr double kLeastCorrelation = 0.02;
/// In a waterway, each tile is solved once for each of its pools. Tiles of half the usual size
/// halve that time, and change the error on real beds by a thousandth.
constexpr std::size_t kPerTileInWaterway = 144;

/// Over a shorter stretch of track, readings are averaged. Taken singly, their wiggles pass for a
/// slope across the track, which then tilts the whole gap beside it, in each tile another way.
double stretchOf(const Observations& samples) {
    // With twice as many, seams show beside real sounders' tracks.
    constexpr double kStretchesInGap = 12;
    const SampleSpacing spacing = spacingOf(positionsOf(samples));
    return spacing.is_on_tracks ? spacing.gap_m / kStretchesInGap : 0;
}

/// Observations from which the prior mean has been taken.
struct Residuals {
    Observations observations;
    std::vector<Place> places;
};

/// The posterior of the residual field, as one pool sees the samples.
class PoolPosterior {
public:
    PoolPosterior(const Prior& prior, const Setting& setting, const Residuals& reached,
                  std::size_t pool, bool may_round)
        : prior_(prior),
          setting_(setting),
          origin_(reached.places.empty() ? Point() : reached.places.front().position),
          samples_(pointsOf(reached.places, setting.traitsFrom(pool, reached.places))),
          solve_(prior, observationFactor(prior, reached.observations, samples_),
                 centredValues({}, reached.observations), may_round) {}

    Prediction at(std::span<const Place> places) const {
        Prediction result(places.size());
        parallelChunks(places.size(), kPlacesAtOnce, [&](std::size_t first, std::size_t count) {
            const std::span chunk = places.subspan(first, count);
            std::vector<Traits> traits;
            for (const Place& place : chunk) traits.push_back(setting_.traitsAt(place));
            const ScaledPoints points = pointsOf(chunk, traits);
            const Prediction part = solve_.at(samples_.covariance(points), points.variances());
            std::ranges::copy(part.mean, &result.mean[first]);
            std::ranges::copy(part.variance, &result.variance[first]);
        });
        return result;
    }

private:
    ScaledPoints pointsOf(std::span<const Place> places, std::span<const Traits> traits) const {
        std::vector<Point> positions;
        for (const Place& place : places) positions.push_back(place.position);
        ScaledPoints points(prior_.kernel, origin_, positions);
        points.setTraits(traits, setting_);
        return points;
    }

    const Prior& prior_;
    const Setting& setting_;
    Point origin_;
    ScaledPoints samples_;
    DenseSolve solve_;
};

class LocalGp final : public Model {
public:
    LocalGp(const Prior& prior, Setting setting, std::span<const Observation> observations,
            bool exact)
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
            all_ = {residuals, setting_.placesOf(positionsOf(residuals))};
        } else {
            const bool is_small = setting_.waterway && !prior.kernel.family->isGaussian();
            tiling_.emplace(roughestPrior(residuals), residuals,
                            is_small ? kPerTileInWaterway : Tiling::kPerFineTile,
                            setting_.waterway ? setting_.waterway->water() : Region(),
                            stretchOf(residuals));
        }
    }

private:
    /// What merging samples loses is judged by this, so that rough places keep their detail.
    Prior roughestPrior(const Observations& samples) const {
        constexpr std::size_t kTried = 300;
        constexpr double kRoughShare = 0.95;
        std::vector<double> steepness;
        for (std::size_t i = 0; i < samples.size(); i += samples.size() / kTried + 1) {
            const Traits traits = setting_.traitsAt(setting_.placeOf(samples[i].position));
            steepness.push_back((square(traits.body) + square(traits.bank)) * square(traits.rough));
        }
        Prior roughest = prior_;
        roughest.kernel.signal_var *= std::max(1.0, quantile(steepness, kRoughShare));
        return roughest;
    }

    Prediction predictAt(std::span<const Point> points, const Progress& progress) const override {
        const std::vector<Place> places = setting_.placesOf(points);
        const auto solveTile = [&](const Observations& near,
                                   const std::vector<std::size_t>& members) {
            return solve({near, setting_.placesOf(positionsOf(near))}, pick(places, members), {});
        };
        Prediction result =
            tiling_ ? tiling_->predict(points, solveTile, progress) : solve(all_, places, progress);
        for (std::size_t i = 0; i < places.size(); ++i)
            result.mean[i] += setting_.meanAt(places[i], prior_.mean);
        return result;
    }

    Prediction solve(const Residuals& residuals, const std::vector<Place>& places,
                     const Progress& progress) const {
        struct Members {
            std::size_t pool = 0;
            std::vector<std::size_t> places;
            std::vector<double> weights;
            Prediction prediction;
        };
        std::vector<Members> pools;
        std::map<std::size_t, std::size_t> place_in_pools;
        for (std::size_t i = 0; i < places.size(); ++i) {
            for (const auto& [pool, weight] : poolsAt(places[i])) {
                const auto [entry, is_new] = place_in_pools.try_emplace(pool, pools.size());
                if (is_new) pools.push_back({pool, {}, {}, Prediction()});
                pools[entry->second].places.push_back(i);
                pools[entry->second].weights.push_back(weight);
            }
        }
        parallelFor(pools.size(), progress, "Mapping", [&](std::size_t i) {
            const std::size_t pool = pools[i].pool;
            // Making the quick factor costs as much as a few solves.
            const bool may_round = tiling_ && pools[i].places.size() >= kLeastToRound;
            const PoolPosterior posterior(prior_, setting_, reachedFrom(pool, residuals), pool,
                                          may_round);
            pools[i].prediction = posterior.at(pick(places, pools[i].places));
        });
        Prediction result(places.size());
        for (const Members& members : pools) {
            for (std::size_t k = 0; k < members.places.size(); ++k) {
                result.mean[members.places[k]] += members.weights[k] * members.prediction.mean[k];
                result.variance[members.places[k]] +=
                    members.weights[k] * members.prediction.variance[k];
            }
        }
        return result;
    }

    /// Without the samples that are so far off by water that they say next to nothing of the pool.
    Residuals reachedFrom(std::size_t pool, const Residuals& residuals) const {
        if (!setting_.waterway) return residuals;
        const Kernel& kernel = prior_.kernel;
        std::vector<std::size_t> reached;
        for (std::size_t i = 0; i < residuals.places.size(); ++i) {
            const double detour_m = setting_.waterway->detourM(pool, residuals.places[i].node);
            if (kernel.correlationAt(detour_m / kernel.shortestLength()) > kLeastCorrelation)
                reached.push_back(i);
        }
        return {pick(residuals.observations, reached), pick(residuals.places, reached)};
    }

    std::vector<Waterway::Share> poolsAt(const Place& place) const {
        if (!setting_.waterway) return {{0, 1}};
        return setting_.waterway->poolsAt(place.position, place.node);
    }

    Prior prior_;
    Setting setting_;
    /// One of the two is used.
    Residuals all_;
    std::optional<Tiling> tiling_;
};

}  // namespace

ModelPtr localGp(const Prior& prior, const Setting& setting,
                 std::span<const Observation> observations, bool exact) {
    prior.validate();
    if (exact) requireExactSize(observations.size());
    return std::make_shared<LocalGp>(prior, setting, observations, exact);
}

}  // namespace transect
