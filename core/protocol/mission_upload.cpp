#include "core/protocol/mission_upload.h"

#include <fmt/core.h>

#include "core/protocol/ardupilot.h"

namespace transect::mavlink {
namespace {

// The results of MISSION_ACK.
constexpr int kNoSpace = 4;
constexpr int kWrongSequence = 13;

std::string reasonOf(int result) {
    return result == kNoSpace ? "it has too many points" : fmt::format("code {}", result);
}

/// The vehicle rounds what it stores.
bool isStoredAs(const Message& sent, const Message& stored) {
    constexpr double kRoundingE7 = 20;
    constexpr double kRoundingMps = 0.01;
    return stored["command"] == sent["command"] && stored["param1"] == sent["param1"] &&
           std::abs(stored["param2"] - sent["param2"]) <= kRoundingMps &&
           std::hypot(stored["x"] - sent["x"], stored["y"] - sent["y"]) <= kRoundingE7;
}

}  // namespace

MissionUpload MissionUpload::ofRoute(const AutopilotMission& mission) {
    std::vector<MissionItem> items = mission.items();
    items.insert(items.begin(), mission.homeItem());
    return {kMissionList, std::move(items)};
}

MissionUpload MissionUpload::ofFence(const AutopilotMission& mission) {
    return {kFenceList, mission.fenceItems()};
}

MissionUpload::MissionUpload(int list, std::vector<MissionItem> items)
    : list_(list), items_(std::move(items)) {
    ask(Message(Id::MissionCount, {{"count", real(items_.size())}}));
}

const char* MissionUpload::noun() const {
    return list_ == kFenceList ? "fence" : "mission";
}

void MissionUpload::ask(Message message) {
    if (message.id() != Id::CommandLong) message.set("mission_type", list_);
    question_ = std::move(message);
    asked_s_ = -kInfinity;
    tries_ = 0;
}

Message MissionUpload::item(int index) const {
    const MissionItem& item = items_[index];
    return Message(Id::MissionItemInt, {{"seq", index},
                                        {"command", item.command},
                                        {"frame", item.frame},
                                        {"autocontinue", 1},
                                        {"param1", item.param1},
                                        {"param2", item.param2},
                                        {"param3", item.param3},
                                        {"x", 1e7 * item.lon_lat.y},
                                        {"y", 1e7 * item.lon_lat.x}});
}

void MissionUpload::send(int index) {
    stage_ = Stage::Sending;
    sent_last_ = index + 1 == std::ssize(items_);
    ask(item(index));
}

void MissionUpload::take(const Message& message) {
    const Id id = message.id();
    if (!outcome_.empty()) return;
    if (stage_ == Stage::Rewinding) {
        if (id != Id::CommandAck || message["command"] != kSetMissionItem) return;
        if (message["result"] == kAccepted) return finish();
        outcome_ =
            "the mission is stored, but the vehicle refused to go to its first item; restart the "
            "mission from a ground station before AUTO";
        return;
    }
    const bool is_request = id == Id::MissionRequest || id == Id::MissionRequestInt;
    const bool is_of_protocol =
        is_request || id == Id::MissionAck || id == Id::MissionCount || id == Id::MissionItemInt;
    if (!is_of_protocol || message["mission_type"] != list_) return;
    const int count = static_cast<int>(items_.size());
    const bool may_lack_items = stage_ == Stage::Sending || stage_ == Stage::Counting;
    if (may_lack_items && is_request && message["seq"] < count) {
        send(message.integer("seq"));
    } else if (stage_ == Stage::Sending && id == Id::MissionAck) {
        takeAnswer(message.integer("type"));
    } else if (stage_ == Stage::Counting && id == Id::MissionCount) {
        takeCount(message.integer("count"));
    } else if (stage_ == Stage::Checking && id == Id::MissionItemInt &&
               message["seq"] == checked_) {
        check(message);
    }
}

void MissionUpload::takeAnswer(int result) {
    if (result == kWrongSequence) return;
    // Once it has every item, the vehicle may refuse a repeat. Reading back tells the truth.
    if (sent_last_) return askForCount();
    if (result != kAccepted)
        outcome_ = fmt::format("the vehicle refused the {} ({})", noun(), reasonOf(result));
}

void MissionUpload::askForCount() {
    stage_ = Stage::Counting;
    ask(Message(Id::MissionRequestList));
}

void MissionUpload::takeCount(int count) {
    // The last item itself may be what the radio lost, every time that it was sent.
    constexpr int kMostShortCounts = 3;
    const bool lacks_last = count + 1 == std::ssize(items_);
    if (lacks_last && ++short_counts_ <= kMostShortCounts) return send(count);
    if (count != std::ssize(items_)) {
        outcome_ = fmt::format(
            "the vehicle's {} has {} items and not {}, so it was not stored; it may be too large",
            noun(), count, items_.size());
        return;
    }
    stage_ = Stage::Checking;
    ask(Message(Id::MissionRequestInt));
}

void MissionUpload::check(const Message& stored) {
    // The vehicle keeps its own home.
    const bool is_home = list_ == kMissionList && checked_ == 0;
    if (!is_home && !isStoredAs(item(checked_), stored)) {
        outcome_ =
            fmt::format("item {} of the {} was read back wrong; upload it again", checked_, noun());
        return;
    }
    ++checked_;
    if (checked_ < std::ssize(items_))
        return ask(Message(Id::MissionRequestInt, {{"seq", checked_}}));
    if (list_ == kFenceList) return finish();
    stage_ = Stage::Rewinding;
    ask(command(kSetMissionItem, 1, 0));
}

void MissionUpload::finish() {
    stage_ = Stage::Done;
    ask(Message(Id::MissionAck));
    if (list_ == kFenceList) {
        outcome_ = fmt::format("a fence of {} points was stored", items_.size());
        return;
    }
    const auto places = std::ranges::count(items_, MissionItem::kWaypoint, &MissionItem::command);
    outcome_ =
        fmt::format("{} waypoints were uploaded and read back; AUTO will drive them from the first",
                    places - 1);
}

std::optional<Message> MissionUpload::due(double now_s) {
    constexpr int kQuickTries = 4;
    constexpr int kMostTries = 12;
    if (!outcome_.empty() && !succeeded()) return {};
    if (now_s - asked_s_ < (tries_ < kQuickTries ? 0.3 : 1)) return {};
    // The answer to the last item is sent once only, and may have been lost.
    if (tries_ == kQuickTries && stage_ == Stage::Sending && sent_last_) askForCount();
    asked_s_ = now_s;
    ++tries_;
    if (tries_ <= kMostTries) return question_;
    outcome_ = fmt::format(
        "the vehicle stopped answering, and its {} may be part old and part new; upload it again",
        noun());
    return {};
}

}  // namespace transect::mavlink
