#include "app/link/practice/mission_store.h"

#include "core/protocol/ardupilot.h"
#include "core/protocol/autopilot_mission.h"

namespace transect::practice {

using namespace mavlink;

std::vector<Message> MissionStore::answer(const Message& message, Hull& hull) {
    constexpr int kNoSpace = 4;
    constexpr int kWrongSequence = 13;
    // What the 672 bytes of a Pixhawk's fence storage hold.
    constexpr int kMostFencePoints = 83;
    const Id id = message.id();
    if (id != Id::MissionRequestList && id != Id::MissionRequestInt && id != Id::MissionCount &&
        id != Id::MissionItemInt)
        return {};
    const int type = message.integer("mission_type");
    List& list = lists_[type];
    const auto reply = [&](Id kind, const char* field, double value) {
        return Message(kind, {{field, value}, {"mission_type", type}});
    };
    const double stored = real(list.items.size());
    if (id == Id::MissionRequestList) return {reply(Id::MissionCount, "count", stored)};
    if (id == Id::MissionRequestInt && message["seq"] >= stored) return {};
    if (id == Id::MissionRequestInt) return {list.items[message.integer("seq")]};
    std::vector<Message> replies;
    if (id == Id::MissionCount && type == kFenceList && message["count"] > kMostFencePoints)
        return {reply(Id::MissionAck, "type", kNoSpace)};
    if (id == Id::MissionCount) {
        list = {{}, message.integer("count")};
    } else if (message["seq"] == stored) {
        list.items.push_back(message);
    } else {
        replies.push_back(reply(Id::MissionAck, "type", kWrongSequence));
    }
    show(hull);
    replies.push_back(std::ssize(list.items) < list.expected
                          ? reply(Id::MissionRequest, "seq", real(list.items.size()))
                          : reply(Id::MissionAck, "type", kAccepted));
    return replies;
}

void MissionStore::show(Hull& hull) {
    const auto placeOf = [&](const Message& item) {
        return hull.georeference.toLocal(Point{item["y"], item["x"]} / 1e7, true);
    };
    BoatState& state = hull.state;
    state.mission.clear();
    state.fence.clear();
    for (const Message& item : lists_[kMissionList].items) {
        if (item["command"] == MissionItem::kWaypoint) state.mission.push_back(placeOf(item));
        if (item["command"] == MissionItem::kChangeSpeed) state.mission_speed_mps = item["param2"];
    }
    for (const Message& item : lists_[kFenceList].items) state.fence.push_back(placeOf(item));
}

}  // namespace transect::practice
