#pragma once

#include "core/link/mavlink/fence_reader.h"
#include "core/link/vehicle_link.h"

namespace transect::mavlink {

/// Keeps an ArduPilot rover's parameters, fence and home, and knows what they mean.
class RoverSettings {
public:
    /// `station_system` is Transect's own id.
    explicit RoverSettings(int station_system) : station_system_(station_system) {}

    /// The parameters to ask for.
    static const std::vector<std::string>& parameterNames();
    void take(const Message& message, double now_s);
    std::vector<Message> fenceRequests(double now_s) { return fence_.due(now_s); }
    /// They have been asked for so often that one which has not come does not exist.
    void closeQuestions() { is_asked_out_ = true; }
    /// A new one has been stored.
    void forgetFence() { fence_ = {}; }

    std::optional<double> parameter(const std::string& name) const;
    /// When one of those last came.
    double answeredS() const { return answered_s_; }
    bool pivots() const;
    /// Whether it is known to act by itself when Transect's heartbeats stop.
    bool hasLinkFailsafe() const;
    Safeguards safeguards() const;
    Check fenceCheck() const;
    Check failsafeCheck() const;

private:
    double listensTo() const;
    std::optional<LinkFailsafe> linkFailsafe() const;
    bool isFenceOn() const;
    bool hasFenceType(std::uint32_t bit) const;
    /// Whether it is known to be off, or else all of it is known.
    bool knowsFence() const;
    std::optional<OwnFence> fence() const;

    int station_system_;
    std::map<std::string, double> parameters_;
    double answered_s_ = -kInfinity;
    bool is_asked_out_ = false;
    FenceReader fence_;
    std::optional<Point> home_;
    /// A switch on the transmitter turns the fence on, and leaves its parameter as it is.
    bool reports_fence_on_ = false;
};

}  // namespace transect::mavlink
