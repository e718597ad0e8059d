#pragma once

#include "core/base/progress.h"
#include "core/mission/snapshot.h"
#include "core/mission/world.h"

namespace transect {

double rootMeanSquareError(std::span<const double> estimate, std::span<const double> truth);

/// The model of a survey on a mission's samples. It is the same model for every algorithm.
struct BestMap {
    MapState map;
    /// Null while there are too few samples to learn from.
    std::shared_ptr<const LearnedModel> learned;
    /// At the world's points, with its intervals.
    Prediction prediction = Prediction();

    bool changes() const;
};

/// Of a field that changes, it is the map of the snapshot's moment.
BestMap bestMap(const World& world, const Snapshot& snapshot, const Progress& progress = {});

/// The same for another snapshot of a field that changes, which learns nothing and so is quick.
MapState bestMapBy(const LearnedModel& learned, const World& world, const Snapshot& snapshot,
                   const Progress& progress = {});

/// NaN without a true field or a map.
double rmseOf(const MapState& map, const World& world, const Snapshot& snapshot);

/// A figure that a mission may have besides its `rmse`. For all but the coverage, less is better.
struct ScoreKind {
    const char* key;
    const char* title;
};

inline constexpr ScoreKind kCoverage{"coverage95", "Share inside the 95 % interval"};
inline constexpr ScoreKind kLogLoss{"log_loss", "Log loss"};
inline constexpr ScoreKind kMeanRmse{"mean_rmse", "Error over the whole mission"};
inline constexpr ScoreKind kWrongSide{"wrong_side", "Share on the wrong side"};
inline constexpr ScoreKind kAboveRmse{"above_rmse", "Error above the level"};
inline constexpr ScoreKind kPeakError{"peak_error_m", "Distance to the peak (m)"};
inline constexpr std::array kScoreKinds{kCoverage,  kLogLoss,   kMeanRmse,
                                        kWrongSide, kAboveRmse, kPeakError};

/// The one by which a goal is judged. Nothing where that is the `rmse`.
std::optional<ScoreKind> mainScoreOf(const GoalSpec& goal);

/// How well a map serves the mission's goal. Empty without a true field or a map.
std::vector<Readout> goalScoresOf(const MapState& map, const World& world,
                                  const Snapshot& snapshot);

/// The errors of the best map, which judge the routes alone. Without a true field there are none.
struct Score {
    double rmse = kNoValue;
    std::vector<Readout> readouts;
    /// That of the best map, if it has one.
    std::shared_ptr<const LearnedModel> learned;
    /// The errors that the mean_rmse is the mean of, as y, against their times.
    std::vector<Point> rmse_over_time;

    /// Puts them into the last figures, in place of those of the algorithm's own map.
    void addTo(Metrics& metrics) const;
    /// The same for a mission that has ended without its score.
    Snapshot addedTo(Snapshot end) const;
};

/// NaN if it is not among them.
double scoreAmong(std::span<const Readout> readouts, const ScoreKind& kind);

Score scoreSamples(const World& world, const Snapshot& snapshot, const Progress& progress = {});

}  // namespace transect
