#pragma once

#include "core/mission/algorithm.h"

namespace transect {

using AlgorithmMaker = std::function<std::unique_ptr<Algorithm>()>;

/// For an algorithm with readouts that judge where the team is, which no one robot knows.
class JudgesTeam {
public:
    virtual ~JudgesTeam() = default;

    /// In place of readouts().
    virtual std::vector<Readout> readoutsFor(std::span<const RobotView> robots) const = 0;
};

/// Gives each robot its own copy of an algorithm, which sees only what has reached that robot.
///
/// At each step a robot sends each other one in range all that the other lacks, its own news and
/// what it has been told. So news travels one hop a step, and robots that meet catch up. A copy
/// plans for the whole team, but only its own robot obeys it. It takes a teammate that it has not
/// heard from to be driving what was last heard of, or else what the copy would have told it.
///
/// The map and the overlay are those of the first robot that has not failed.
std::unique_ptr<Algorithm> radioTeam(const Setup& setup, const AlgorithmMaker& make);

}  // namespace transect
