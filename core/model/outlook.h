#pragma once

#include "core/model/learned_model.h"

namespace transect {

/// How much of a map's variance further readings would leave, and how that changes as they move.
///
/// Each target keeps the share of its variance that the model's likeliest covariance gives, which
/// is how a Posterior's places go together too. A target is solved with the readings that resemble
/// it most, so the cost grows only in step with their number.
class Outlook {
public:
    struct Target {
        Point position;
        /// Later readings do not help it. Only a field that changes takes note of times.
        double time_s = 0;
        /// Its weight, times its variance now.
        double cost = 0;
    };
    struct Left {
        /// The sum of the targets' costs.
        double cost = 0;
        /// Its slope as each site moves, if that was asked for.
        std::vector<Point> slopes;
    };

    /// The model's priors have their roughness already. Of `taken` and of all sites, only the
    /// positions, the times and the counts matter.
    Outlook(const LearnedModel& model, std::span<const Observation> taken,
            std::span<const Target> targets);

    double costNow() const;
    double costAfter(std::span<const Observation> sites) const;
    Left slopesAt(std::span<const Observation> sites) const;
    std::size_t targets() const;

private:
    class Solver;
    std::shared_ptr<const Solver> solver_;
};

}  // namespace transect
