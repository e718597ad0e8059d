#pragma once

#include <atomic>
#include <chrono>

#include "core/io/project/mission_keeper.h"
#include "core/mission/engine.h"

namespace transect {

/// Steps a mission that someone is watching. It keeps the record even if the algorithm fails, and
/// can end the mission even if the algorithm never answers.
class Stepper {
public:
    /// From any thread. The mission is about to be stopped, so a step that goes on for long is cut
    /// short.
    void expectStop();
    /// For the engine's progress callback: whether to cancel now.
    bool isOverdue() const;

    void step(Engine& engine, MissionKeeper& keeper);

private:
    using Clock = std::chrono::steady_clock;

    std::atomic<Clock::time_point> deadline_ = Clock::time_point::max();
    std::atomic<bool> is_stepping_ = false;
};

}  // namespace transect
