#include "app/link/practice/practice_boat.h"

#include <QTimer>

#include "app/link/practice/radio.h"
#include "app/link/practice/voice.h"
#include "app/link/practice/wire.h"
#include "core/base/stopwatch.h"
#include "core/protocol/ardupilot.h"

namespace transect {

using namespace practice;

struct PracticeBoat::Parts {
    Parts(WorldPtr its_world, std::unique_ptr<Wire> its_wire, Hull its_hull, int robot,
          bool keeps_order)
        : world(std::move(its_world)),
          wire(std::move(its_wire)),
          hull(std::move(its_hull)),
          random(world->setup.seed, robot),
          uplink(hull, Random(random.next()), keeps_order),
          downlink(hull, Random(random.next()), keeps_order) {}

    WorldPtr world;
    std::unique_ptr<Wire> wire;
    Hull hull;
    Random random;
    Radio uplink;
    Radio downlink;
    std::unique_ptr<Voice> voice;
    double report_due_s = 0;
    Stopwatch clock;
    QTimer timer;

    void tick() {
        hull.advance(clock.seconds() - hull.time_s);
        for (std::string& bytes : wire->read()) uplink.send(std::move(bytes));
        for (const std::string& bytes : uplink.receive()) {
            if (!hull.faults.deaf) voice->hear(bytes);
        }
        // A ping that is due goes first. After a stall, a repeat of the last would pass for it.
        if (hull.time_s >= report_due_s) report();
        voice->tick();
        for (const std::string& bytes : downlink.receive()) wire->write(bytes);
    }

    void report() {
        BoatState& state = hull.state;
        report_due_s = hull.time_s + std::min(0.5, world->setup.sensor.period_s);
        const double value = random.uniform() < hull.faults.bad_readings
                                 ? kNoValue
                                 : world->truth->at(state.position, hull.time_s) +
                                       world->setup.sensor.noise_sd * random.normal();
        if (voice->speak(hull.faults.sensor_silent ? std::nullopt : std::optional(value)) &&
            !std::isnan(value))
            ++state.readings;
    }
};

const std::vector<std::string>& PracticeBoat::protocols() {
    static const std::vector<std::string> names{"mavlink", "nmea", "ros"};
    return names;
}

PracticeBoat::PracticeBoat(const Project& project, const std::string& protocol, int robot) {
    const World& world = *project.world;
    if (!world.truth) fail("a practice boat needs a scenario with a true field to measure");
    const Point start = startsNear(world.setup.router, world.setup.starts,
                                   std::max(robot + 1, world.setup.robots()))[robot];
    const Point origin =
        project.frame().crs().empty() ? Point{5, 60} : project.frame().toLonLat({start}).front();
    const bool is_ros = protocol == "ros";
    const bool sounds_depth =
        spreadOf(world.truth->at(world.points, 0)).min > 5 * world.setup.sensor.noise_sd;
    thread_.run([&] {
        std::unique_ptr<Wire> wire = is_ros ? loopbackWebSocket() : pseudoTerminal();
        wire->setPlugged(true);
        address_ =
            fmt::format("{}:{}?origin={:.7f},{:.7f}&value={}{}{}", protocol, wire->address(),
                        origin.x, origin.y, is_ros ? "/" : "", sounds_depth ? "depth" : "value",
                        is_ros ? "&fix=/fix&goal=/goal_pose&battery=/battery" : "");
        Hull hull{.georeference = {project.frame(), LinkAddress::parse(address_)},
                  .state = {start},
                  .speed_mps = world.setup.speedOf(robot),
                  .sounds_depth = sounds_depth};
        parts_ = std::make_unique<Parts>(project.world, std::move(wire), std::move(hull), robot,
                                         protocol != "mavlink");
        Parts& parts = *parts_;
        parts.voice = (is_ros               ? rosVoice
                       : protocol == "nmea" ? nmeaVoice
                                            : mavlinkVoice)(
            parts.hull, [&parts](const std::string& bytes) { parts.downlink.send(bytes); });
        QObject::connect(&parts.timer, &QTimer::timeout, [&parts] { parts.tick(); });
        parts.timer.start(10);
    });
}

PracticeBoat::~PracticeBoat() {
    thread_.run([this] { parts_.reset(); });
}

BoatState PracticeBoat::state() {
    return thread_.run([this] { return parts_->hull.state; });
}

BoatFaults PracticeBoat::faults() {
    return thread_.run([this] { return parts_->hull.faults; });
}

void PracticeBoat::setFaults(const BoatFaults& faults) {
    thread_.run([&] {
        parts_->hull.faults = faults;
        parts_->wire->setPlugged(!faults.unplugged);
    });
}

void PracticeBoat::switchToManual() {
    thread_.run([this] { parts_->voice->switchMode(mavlink::kManual); });
}

void PracticeBoat::reboot() {
    thread_.run([this] { parts_->voice->reboot(); });
}

void PracticeBoat::arm(bool armed) {
    thread_.run([&] { parts_->voice->arm(armed); });
}

}  // namespace transect
