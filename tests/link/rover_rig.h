#pragma once

#include <list>
#include <set>

#include "app/link/practice/radio.h"
#include "app/link/practice/voice.h"
#include "core/io/project/scenario_file.h"
#include "core/link/helm.h"
#include "core/link/mavlink/session.h"
#include "core/protocol/ardupilot.h"
#include "core/workflow/project.h"
#include "tests/support.h"

using namespace transect::mavlink;

namespace transect::testing {

/// Practice boats with their ArduPilot, radio and helm, on a clock that the test turns.
class RoverRig {
protected:
    static constexpr const char* kAddress = "mavlink:serial://none?origin=5,60";
    static constexpr const char* kLake = R"({"format": 1,
        "fleet": {"starts": [[20, 50]], "hit_radius_m": 2.5, "speed_mps": 2},
        "area": {"boundary": [[0, 0], [400, 0], [400, 100], [0, 100]], "clearance_m": 4,
                 "keep_outs": [[[40, 70], [60, 70], [60, 90], [40, 90]]]}})";

    struct Port final : Carrier {
        void poll(double /*now_s*/) override {}
        void write(std::string_view bytes) override { written.emplace_back(bytes); }
        LinkStatus status() const override { return {.open = true}; }

        std::vector<std::string> written;
    };

    struct Rover {
        Rover(Point position, std::uint64_t seed)
            : hull{.georeference = {{}, LinkAddress::parse(kAddress)},
                   .state = {position},
                   .speed_mps = 5},
              uplink(hull, Random(seed, 1), false),
              downlink(hull, Random(seed, 2), false) {}

        /// The sounder pings once a second, and positions come five times as often.
        void step(int count) {
            hull.advance(kStepS);
            for (const std::string& bytes : uplink.receive()) {
                if (!hull.faults.deaf) voice->hear(bytes);
            }
            if (count % 50 == 0) ping = depth(hull.state.position);
            if (count % 10 == 0) voice->speak(ping);
            voice->tick();
            for (const std::string& bytes : downlink.receive()) {
                if (session && !is_mute && passes(bytes)) session->receive(bytes);
            }
        }

        practice::Hull hull;
        practice::Radio uplink;
        practice::Radio downlink;
        std::unique_ptr<practice::Voice> voice = practice::mavlinkVoice(
            hull, [this](const std::string& bytes) { downlink.send(bytes); });
        std::shared_ptr<Port> port = std::make_shared<Port>();
        Session* session = nullptr;
        std::function<double(Point)> depth = [](Point p) { return 5 + p.x / 100; };
        /// Sees each frame on its way down, and may keep it back.
        std::function<bool(const std::string&)> passes = [](const std::string&) { return true; };
        double ping = 0;
        /// It hears, but is not heard.
        bool is_mute = false;
    };

    /// One boat, not yet connected.
    void reset(Point position = {20, 50}, std::uint64_t seed = 0) {
        helms_.clear();
        rovers_.clear();
        project_ = loadProject(parseScenario(kLake));
        rovers_.emplace_back(position, seed);
        traffic_ = {};
        steps_ = 0;
        raised_.clear();
    }
    void link(Rover& boat, const std::string& options = {}) {
        const LinkAddress address = LinkAddress::parse(kAddress + options);
        auto made = std::make_unique<Helm>(address, [this] { return nowS(); });
        auto session = std::make_unique<Session>(address, *made, boat.port);
        boat.session = session.get();
        made->attach(std::move(session));
        helms_.push_back(std::move(made));
    }
    /// Connects the first boat, and gives it a route down the lake.
    void launch(const std::string& options = {}) {
        link(rover(), options);
        pass(5);
        helm().beginMission(project_.world, 0, 0);
        helm().follow({{{390, 50}}});
    }
    void setOff(const std::string& options = {}) {
        launch(options);
        helm().start();
        pass(10);
    }

    void pass(double seconds) {
        for (const double end_s = nowS() + seconds; nowS() < end_s; ++steps_) {
            // Boats may share a port.
            for (Rover& boat : rovers_) {
                for (const std::string& bytes : boat.port->written) boat.uplink.send(bytes);
            }
            for (Rover& boat : rovers_) boat.port->written.clear();
            for (Rover& boat : rovers_) boat.step(steps_);
            tickTogether(helms_, traffic_, nowS());
            for (const auto& each : helms_) {
                for (const Alarm alarm : each->view().alarms) raised_.insert(alarm);
            }
        }
    }
    double movedIn(double seconds) {
        const Point before = boat().position;
        pass(seconds);
        return distance(before, boat().position);
    }
    std::string failedChecks() {
        std::string text;
        for (const Check& check : helm().checks(project_.world->setup, 0)) {
            if (check.result != Check::Result::Passed)
                text += check.subject + ": " + check.finding + "; ";
        }
        return text;
    }
    std::vector<Sample> samples() {
        Report report;
        helm().report(report, true);
        return report.samples;
    }

    double nowS() const { return kStepS * steps_; }
    Rover& rover(int robot = 0) { return *std::next(rovers_.begin(), robot); }
    Helm& helm(int robot = 0) { return *helms_.at(robot); }
    practice::Voice& voice() { return *rover().voice; }
    BoatState& boat(int robot = 0) { return rover(robot).hull.state; }
    BoatFaults& faults(int robot = 0) { return rover(robot).hull.faults; }
    HelmView view(int robot = 0) { return helm(robot).view(); }

    Project project_;
    std::list<Rover> rovers_;
    std::vector<std::unique_ptr<Helm>> helms_;
    std::set<Alarm> raised_;

private:
    static constexpr double kStepS = 0.0201;

    Traffic traffic_;
    int steps_ = 0;
};

}  // namespace transect::testing
