#pragma once

#include "app/link/station.h"
#include "core/mission/engine.h"
#include "core/workflow/project.h"

namespace transect {

/// The project for the connected robots, which start where they are, and then `simulated` more.
/// Throws if one has no position, or is outside the area.
Project liveProject(const Project& project, Station& station, int simulated);

/// A mission with real robots. None of them moves until the station starts it.
class LiveMission {
public:
    /// `project` is from liveProject(). `past` is a mission to go on with.
    LiveMission(std::shared_ptr<Station> station, Project project, const Snapshot* past = nullptr);
    /// Holds the robots.
    ~LiveMission();
    LiveMission(const LiveMission&) = delete;
    LiveMission& operator=(const LiveMission&) = delete;

    /// It may be called on another thread, and after this object is gone. The engine steps in real
    /// time.
    std::function<std::unique_ptr<Engine>(const EngineOptions&)> engineMaker() const;
    /// Holds the robots now. The next step takes the last samples in, and ends the mission.
    void finish();

private:
    std::shared_ptr<Station> station_;
    Project project_;
    int number_ = 0;
    std::shared_ptr<std::atomic<bool>> finishing_ = std::make_shared<std::atomic<bool>>(false);
};

}  // namespace transect
