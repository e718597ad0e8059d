#include "app/link/linked_fleet.h"

#include "core/base/calendar.h"
#include "core/mission/known_shoals.h"
#include "core/mission/simulated_fleet.h"

namespace transect {
namespace {

/// Return keeps out of less than this, unless the link or the scenario has a least depth.
constexpr double kShoalDepthM = 1;

/// The mission's logs are in the order of time, whichever robot an event is from.
template <typename Event>
void putInOrder(std::vector<Event>& events, double earliest_s) {
    for (Event& event : events) event.time_s = std::max(event.time_s, earliest_s);
    std::ranges::stable_sort(events, {}, &Event::time_s);
}

class LinkedFleet final : public Fleet {
public:
    LinkedFleet(std::shared_ptr<Station> station, int mission,
                std::shared_ptr<const std::atomic<bool>> finishing, const WorldPtr& world,
                const Snapshot* past)
        : station_(std::move(station)),
          mission_(mission),
          finishing_(std::move(finishing)),
          real_(static_cast<int>(station_->views().size())),
          start_s_(past ? past->time_s : 0),
          unreported_s_(std::nextafter(start_s_, kInfinity)),
          simulated_s_(start_s_),
          shoals_(std::make_shared<KnownShoals>(world)) {
        if (world->setup.robots() > real_) simulated_.emplace(world, past);
        station_->withHelms([&](const Station::Helms& helms) {
            for (int robot = 0; robot < realAmong(helms); ++robot)
                takeCharge(*helms[robot], robot, world->setup);
            if (past) recall(*past);
        });
    }
    ~LinkedFleet() override { station_->endMission(mission_); }

    Report advance() override {
        QThread::msleep(100);
        Report report{.ended = *finishing_};
        station_->withHelms([&](const Station::Helms& helms) {
            report.time_s = start_s_ + clock_.seconds();
            for (int robot = 0; robot < realAmong(helms); ++robot) {
                helms[robot]->report(report, report.ended);
                const HelmView view = helms[robot]->view();
                noteState(view, robot);
                watchForFailure(view, robot, report);
            }
            noteSoundings(report.poses, report.samples, report.readings);
            callRoll(helms, report);
        });
        if (simulated_) addSimulated(*simulated_, report);
        putInOrder(report.poses, unreported_s_);
        putInOrder(report.samples, unreported_s_);
        putInOrder(report.readings, unreported_s_);
        unreported_s_ = std::nextafter(report.time_s, kInfinity);
        return report;
    }

    bool isLive() const override { return true; }

    void follow(int robot, const Route& route) override {
        if (robot >= real_) return simulated_->follow(robot, route);
        station_->withHelms([&](const Station::Helms& helms) {
            if (robot < std::ssize(helms)) helms[robot]->follow(route);
        });
    }

    void setFailed(int robot, bool has_failed) override {
        if (robot >= real_) return simulated_->setFailed(robot, has_failed);
        if (!has_failed) return;
        station_->withHelms([&](const Station::Helms& helms) {
            // One that is on its way home may as well get there.
            if (robot < std::ssize(helms) && helms[robot]->view().activity == Activity::Surveying)
                helms[robot]->standDown();
        });
    }

    void avoid(std::span<const Disk> shoals) override {
        station_->withHelms([&](const Station::Helms&) { shoals_->setFenced(shoals); });
    }

private:
    struct Sounder {
        /// Whether the robot's samples are depths. Else its other channels may have them.
        bool is_mapped = false;
        double least_depth_m = 0;
        bool has_held_robot = false;
    };

    struct Vigil {
        double give_up_s = 0;
        /// When it was last seen not to be held by an alarm.
        double sound_s = 0;
        bool is_given_up = false;
        bool is_surveying = false;
    };

    /// Starting a robot takes it back, however it came to be left out.
    void watchForFailure(const HelmView& view, int robot, Report& report) {
        Vigil& vigil = vigils_[robot];
        const bool is_surveying = view.activity == Activity::Surveying;
        if (!std::exchange(vigil.is_surveying, is_surveying) && is_surveying) {
            vigil.is_given_up = false;
            report.failures.push_back({report.time_s, robot, true});
        }
        if (!view.stopped_by) vigil.sound_s = report.time_s;
        const bool has_teammates = real_ > 1 || simulated_;
        if (vigil.is_given_up || !has_teammates || report.time_s - vigil.sound_s <= vigil.give_up_s)
            return;
        vigil.is_given_up = true;
        report.failures.push_back({report.time_s, robot});
    }

    int realAmong(const Station::Helms& helms) const {
        return std::min(real_, static_cast<int>(helms.size()));
    }

    void takeCharge(Helm& helm, int robot, const Setup& setup) {
        const HelmView view = helm.view();
        const double alarm_m =
            LinkAddress::parse(view.address).number("min_depth_m", 0, 1e4, kShoalDepthM);
        sounders_.push_back({sameChannel(view.quantity.name, "depth"),
                             std::max(alarm_m, setup.vehicle.least_depth_m.value_or(0))});
        vigils_.push_back({giveUpS(LinkAddress::parse(view.address)), start_s_});
        const Point home = returnPlaceOf(setup, robot);
        helm.setWayHome([shoals = shoals_, robot, home](Point from) {
            return shoals->wayHome(robot, from, home);
        });
    }

    void recall(const Snapshot& past) {
        for (const RobotLog& robot : past.robots) noteSoundings(robot.track.span(), {}, {});
        noteSoundings({}, past.samples.span(), past.readings.span());
        if (past.map) shoals_->setFenced(past.map->overlay.shoals);
    }

    /// The shallowest pings raise the alarm, but are no samples.
    void noteState(const HelmView& view, int robot) {
        const bool is_held = view.stopped_by == Alarm::ShallowWater;
        const bool was_held = std::exchange(sounders_[robot].has_held_robot, is_held);
        if (is_held && !was_held && view.position) shoals_->addShallow(*view.position);
    }

    void noteSoundings(std::span<const Pose> poses, std::span<const Sample> samples,
                       std::span<const ChannelReading> readings) {
        const auto isShallow = [&](int robot, double depth_m) {
            return robot < std::ssize(sounders_) && depth_m < sounders_[robot].least_depth_m;
        };
        for (const Pose& pose : poses) shoals_->pass(pose.robot, pose.position);
        for (const Sample& sample : samples) {
            if (isShallow(sample.robot, sample.value) && sounders_[sample.robot].is_mapped)
                shoals_->addShallow(sample.position);
        }
        for (const ChannelReading& reading : readings) {
            if (isShallow(reading.robot, reading.value) &&
                sameChannel(reading.channel->name, "depth"))
                shoals_->addShallow(reading.position);
        }
    }

    void addSimulated(SimulatedFleet& simulated, Report& report) {
        while (simulated_s_ < report.time_s) {
            const Report step = simulated.advance();
            for (Pose pose : step.poses) {
                pose.time_s = report.time_s;
                if (pose.robot >= real_) report.poses.push_back(pose);
            }
            for (const Sample& sample : step.samples) {
                if (sample.robot >= real_)
                    report.samples.push_back(
                        {report.time_s, sample.robot, sample.position, sample.value});
            }
            if (simulated_s_ == step.time_s) break;
            simulated_s_ = step.time_s;
        }
    }

    /// At the start, and again if the computer's clock is set.
    void callRoll(const Station::Helms& helms, Report& report) {
        // The two clocks are read a moment apart, which is never as long as this.
        constexpr double kClockSetS = 2;
        const double utc_ahead_s = utcNowS() - (start_s_ + clock_.seconds());
        if (std::abs(utc_ahead_s - utc_ahead_s_) < kClockSetS) return;
        utc_ahead_s_ = utc_ahead_s;
        // As early as anything in this report, all of which it dates.
        for (int robot = 0; robot < realAmong(helms); ++robot)
            report.roll.push_back(
                {unreported_s_, robot, helms[robot]->name(robot), unreported_s_ + utc_ahead_s});
    }

    std::shared_ptr<Station> station_;
    int mission_;
    std::shared_ptr<const std::atomic<bool>> finishing_;
    int real_;
    double start_s_;
    /// The earliest time that no report has covered.
    double unreported_s_;
    double simulated_s_;
    /// Of the mission's own clock.
    double utc_ahead_s_ = 0;
    /// Only the station's thread touches it, where it outlives this for a Return after the mission.
    std::shared_ptr<KnownShoals> shoals_;
    std::vector<Sounder> sounders_;
    std::vector<Vigil> vigils_;
    std::optional<SimulatedFleet> simulated_;
    Stopwatch clock_;
};

}  // namespace

std::unique_ptr<Fleet> linkedFleet(std::shared_ptr<Station> station, int mission,
                                   std::shared_ptr<const std::atomic<bool>> finishing,
                                   const WorldPtr& world, const Snapshot* past) {
    return std::make_unique<LinkedFleet>(std::move(station), mission, std::move(finishing), world,
                                         past);
}

}  // namespace transect
