#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/protocol/telemetry.h"

namespace transect {

/// "PROTOCOL:TRANSPORT://PLACE?KEY=VALUE&…", taken apart.
struct LinkAddress {
    /// Throws, with an example of the right form.
    static LinkAddress parse(const std::string& text);

    std::string text;
    std::string protocol;
    std::string transport;
    /// A host, or a device's path.
    std::string place;
    int port = 0;
    std::map<std::string, std::string> options;
    /// The vehicle is only being recorded, and must not be told of a ground station.
    bool listen_only = false;

    std::string option(const std::string& name, const std::string& fallback = {}) const;
    double number(const std::string& name, double min, double max, double fallback) const;
    /// Throws at an option that is neither in `own` nor one that every link takes.
    void allowOptions(std::vector<std::string> own) const;
};

/// A place to go to. A form that is not known is NaN.
struct Target {
    Point lon_lat{kNoValue, kNoValue};
    /// East and north of the link's origin.
    Point metres{kNoValue, kNoValue};
    /// Where the leg begins.
    Point from_lon_lat{kNoValue, kNoValue};
    /// Of the leg, counter-clockwise from east.
    double heading = 0;
    double speed_mps = 0;
    double hold_s = 0;
};

struct LinkStatus {
    bool open = false;
    /// Why it is not open.
    std::string problem;
    /// False where a person has to steer.
    bool drives = false;
    /// Someone else changed the mode, so the link commands nothing until resume().
    bool pilot_in_control = false;
    /// A hold has been sent, but not yet confirmed.
    bool hold_pending = false;
    std::string mode;
    std::string fix;
    std::optional<double> battery_percent;
    /// Things to put right on the vehicle.
    std::vector<std::string> cautions;
    /// What could be subscribed to, as name and type.
    std::vector<std::pair<std::string, std::string>> topics;
};

class LinkListener : public Telemetry {
public:
    /// A message from the vehicle, in words. It shows that the link is alive.
    virtual void heard(std::string_view message) = 0;
    virtual void sent(std::string_view message) = 0;
    /// For the user, such as the vehicle's own status text.
    virtual void notice(std::string_view text) = 0;
};

/// One vehicle's connection. It opens and reopens by itself, and moves nothing until goTo(). All
/// calls, and those to its listener, are on one thread, which runs a Qt event loop.
class Link {
public:
    virtual ~Link() = default;

    /// Called some 50 times a second, for heartbeats and retries.
    virtual void poll(double now_s) = 0;
    virtual LinkStatus status() const = 0;

    virtual void goTo(const Target& /*target*/) {}
    /// Stops a vehicle that this link is driving, or with `insist` any that it can. `here` is for
    /// vehicles that can be stopped only by a goal.
    virtual void hold(const Target& /*here*/, bool /*insist*/) {}
    /// The user has taken back control from the pilot.
    virtual void resume() {}
    /// Stores a mission on the vehicle without starting it, and tells the outcome in a notice.
    virtual void upload(const std::vector<Target>& mission);
};

}  // namespace transect
