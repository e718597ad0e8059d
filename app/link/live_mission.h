#pragma once

#include "app/link/station.h"
#include "core/mission/engine.h"
#include "core/workflow/project.h"

namespace transect {

/// The project for the connected robots, which start where they are, and then `simulated` more.
/// Throws if one has no position, or is far outside the area. `earlier` is that of a mission to go
/// on with, whose robots keep their homes.
Project liveProject(const Project& project, Station& station, int simulated,
                    const Project* earlier = nullptr);

/// What Start would drive, in two sentences, and then any cautions. `project` is from
/// liveProject().
std::vector<std::string> briefing(const Project& project, const std::vector<HelmView>& robots);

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
    const Project& project() const { return project_; }
    /// The robot has its whole budget again, and its route goes on where it left off.
    void freshBattery(int robot);
    /// Holds the robots now. The next step takes the last samples in, and ends the mission. Any
    /// thread may call it.
    void finish();

private:
    std::shared_ptr<Station> station_;
    Project project_;
    int number_ = 0;
    std::shared_ptr<std::atomic<bool>> finishing_ = std::make_shared<std::atomic<bool>>(false);
};

}  // namespace transect
