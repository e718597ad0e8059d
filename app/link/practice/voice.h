#pragma once

#include <functional>

#include "app/link/practice/hull.h"

namespace transect::practice {

/// The vehicle's side of a protocol.
class Voice {
public:
    using Send = std::function<void(const std::string&)>;

    Voice(Hull& hull, Send send) : hull_(hull), send_(std::move(send)) {}
    virtual ~Voice() = default;

    virtual void hear(std::string_view bytes) = 0;
    /// Reports the position, and a reading unless there is none. NaN is a bad reading. Returns
    /// whether the reading went out.
    virtual bool speak(std::optional<double> reading) = 0;
    /// Called many times between reports, for what goes by a clock of its own.
    virtual void tick() {}
    /// The pilot's acts, which only a protocol with modes and arming knows.
    virtual void switchMode(int /*mode*/) {}
    virtual void arm(bool /*armed*/) {}
    /// As when its battery is changed.
    virtual void reboot() {}

protected:
    Hull& hull_;
    Send send_;
};

std::unique_ptr<Voice> mavlinkVoice(Hull& hull, Voice::Send send);
std::unique_ptr<Voice> nmeaVoice(Hull& hull, Voice::Send send);
std::unique_ptr<Voice> rosVoice(Hull& hull, Voice::Send send);

}  // namespace transect::practice
