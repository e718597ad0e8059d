#pragma once

#include "app/link/practice/practice_boat.h"
#include "core/link/georeference.h"

namespace transect::practice {

/// What the boat knows of itself.
struct Hull {
    Georeference georeference;
    BoatState state;
    BoatFaults faults;
    double time_s = 0;
    double speed_mps = 0;
    /// A field that is positive all over goes out as depth, and any other as the channel "value".
    bool sounds_depth = true;

    Target here() const { return georeference.leg(state.position, state.position); }
    void goTo(Point position, bool geographic) {
        state.target = georeference.toLocal(position, geographic);
        if (state.targets.empty() || state.targets.back() != *state.target)
            state.targets.push_back(*state.target);
    }
};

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

protected:
    Hull& hull_;
    Send send_;
};

std::unique_ptr<Voice> mavlinkVoice(Hull& hull, Voice::Send send);
std::unique_ptr<Voice> nmeaVoice(Hull& hull, Voice::Send send);
std::unique_ptr<Voice> rosVoice(Hull& hull, Voice::Send send);

}  // namespace transect::practice
