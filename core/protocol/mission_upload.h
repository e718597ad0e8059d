#pragma once

#include "core/protocol/autopilot_mission.h"
#include "core/protocol/mavlink.h"

namespace transect::mavlink {

/// Stores a route or a fence on a vehicle, and reads it back. Messages in hand are sent again until
/// answered.
class MissionUpload {
public:
    /// The vehicle is also told to begin at the first item, and not where its last mission stopped.
    static MissionUpload ofRoute(const AutopilotMission& mission);
    static MissionUpload ofFence(const AutopilotMission& mission);

    void take(const Message& message);
    /// What to send now, still without its target.
    std::optional<Message> due(double now_s);
    /// Empty while it is going on.
    const std::string& outcome() const { return outcome_; }
    bool succeeded() const { return stage_ == Stage::Done; }

private:
    enum class Stage { Sending, Counting, Checking, Rewinding, Done };

    MissionUpload(int list, std::vector<MissionItem> items);

    const char* noun() const;
    Message item(int index) const;
    void send(int index);
    void takeAnswer(int result);
    void askForCount();
    void takeCount(int count);
    void check(const Message& stored);
    void finish();
    void ask(Message message);

    int list_;
    std::vector<MissionItem> items_;
    Stage stage_ = Stage::Sending;
    bool sent_last_ = false;
    int short_counts_ = 0;
    int checked_ = 0;
    std::optional<Message> question_;
    double asked_s_ = -kInfinity;
    int tries_ = 0;
    std::string outcome_;
};

}  // namespace transect::mavlink
