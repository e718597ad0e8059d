#pragma once

#include <QTimer>

#include "app/link/plugin_loader.h"
#include "app/link/worker_thread.h"
#include "core/base/stopwatch.h"
#include "core/link/helm.h"

namespace transect {

/// The connected robots. They are watched on a thread of their own, so the safety rules hold
/// however busy the algorithm or the window is. Any thread may call it.
class Station {
public:
    using Helms = std::vector<std::unique_ptr<Helm>>;

    explicit Station(LinkPlugins plugins = LinkPlugins::load());
    /// Holds every robot that it is driving.
    ~Station();

    const LinkPlugins& plugins() const { return plugins_; }
    /// As the last robot, or as `robot`. Throws if the address is wrong, or a mission is running.
    void connect(const LinkAddress& address, std::optional<int> robot = {});
    /// Holds it first if it is being driven, and returns what came of that.
    Halt disconnect(int robot);
    /// The scenario's, in which positions are shown.
    void setFrame(const Frame& frame);
    std::vector<HelmView> views();
    /// New notices and alarms, each with its robot's number.
    Warnings takeNews();

    /// Each robot starts, unless an alarm forbids it. Throws, naming those that it does forbid.
    void startAll() { start({}); }
    /// The same for one robot, or with nothing for all.
    void start(std::optional<int> robot) { setOut(&Helm::start, robot); }
    void callHome(std::optional<int> robot = {}) { setOut(&Helm::returnHome, robot); }
    void holdAll();
    void stopAllMotors();
    /// For each robot, what to look at before starting it in this setup.
    std::vector<std::vector<Check>> checks(const Setup& setup);
    /// A sentence for each robot that would be left armed on the water, or for `only` that one, of
    /// what it will do once its link is closed.
    Warnings outlooks(std::optional<int> only = {});
    /// Holds only the robots that are being driven.
    void standDown();
    /// Runs `work(helms)` on the station's thread.
    template <typename Work>
    auto withHelms(Work work) {
        return thread_.run([&] { return work(helms_); });
    }

    /// Returns the mission's number. `distances_m` are how far the robots have gone already.
    int beginMission(const WorldPtr& world, const std::vector<double>& distances_m);
    /// Holds the robots, unless another mission has begun since.
    void endMission(int mission);
    /// Waits some seconds at most for the holds to be confirmed, and names each that is in doubt.
    Warnings confirmHolds();
    /// Gives the links a second or two to deliver their holds.
    void awaitHolds();

private:
    void tick();
    void setOut(void (Helm::*order)(), std::optional<int> only);

    LinkPlugins plugins_;
    Stopwatch clock_;
    Frame frame_;
    Helms helms_;
    Traffic traffic_;
    std::vector<std::vector<std::string>> complaints_;
    int missions_ = 0;
    bool in_mission_ = false;
    std::unique_ptr<QTimer> timer_;
    WorkerThread thread_;
};

}  // namespace transect
