#include "core/protocol/mission_upload.h"

#include <fmt/core.h>

#include <utility>

namespace transect::mavlink {

MissionUpload::MissionUpload(std::vector<Item> items) : items_(std::move(items)) {
    ask(Message(Id::MissionCount, {{"count", real(items_.size())}}));
}

void MissionUpload::ask(Message message) {
    question_ = std::move(message);
    std::tie(asked_s_, tries_) = std::pair(-kInfinity, 0);
}

Message MissionUpload::item(int index) const {
    constexpr double kWaypoint = 16;
    const Item& place = items_[index];
    return Message(Id::MissionItemInt, {{"seq", index},
                                        {"command", kWaypoint},
                                        {"frame", index == 0 ? 0 : 3},
                                        {"autocontinue", 1},
                                        {"param1", std::ceil(place.hold_s)},
                                        {"x", 1e7 * place.lon_lat.y},
                                        {"y", 1e7 * place.lon_lat.x}});
}

void MissionUpload::take(const Message& message) {
    constexpr int kWrongSequence = 13;
    const Id id = message.id();
    const int count = static_cast<int>(items_.size());
    if (!outcome_.empty()) return;
    if (!reading_back_ && (id == Id::MissionRequest || id == Id::MissionRequestInt) &&
        message["mission_type"] == 0 && message["seq"] < count) {
        sent_last_ = message["seq"] == count - 1;
        ask(item(message.integer("seq")));
    } else if (!reading_back_ && id == Id::MissionAck && message["type"] != kWrongSequence) {
        // Once it has every item, the vehicle may refuse a repeat. Reading back tells the truth.
        reading_back_ = sent_last_;
        if (reading_back_) ask(Message(Id::MissionRequestList));
        if (!reading_back_ && message["type"] != 0)
            outcome_ = fmt::format("the vehicle refused the mission ({})",
                                   message["type"] == 4 ? "it has too many waypoints"
                                                        : fmt::format("code {}", message["type"]));
    } else if (reading_back_ && checked_ < 0 && id == Id::MissionCount) {
        if (message["count"] != count)
            outcome_ =
                fmt::format("the vehicle stored {} items and not {}; upload the mission again",
                            message["count"], count);
        checked_ = 0;
        ask(Message(Id::MissionRequestInt));
    } else if (reading_back_ && id == Id::MissionItemInt && message["seq"] == checked_) {
        check(message);
    }
}

void MissionUpload::check(const Message& stored) {
    const Message sent = item(checked_);
    // The vehicle keeps its own home, and rounds what it stores.
    if (checked_ > 0 && (stored["command"] != sent["command"] ||
                         std::hypot(stored["x"] - sent["x"], stored["y"] - sent["y"]) > 20 ||
                         !(std::abs(stored["param1"] - sent["param1"]) <= 1))) {
        outcome_ =
            fmt::format("waypoint {} was read back wrong; upload the mission again", checked_);
    } else if (++checked_ == std::ssize(items_)) {
        outcome_ = fmt::format("{} waypoints were uploaded and read back", checked_ - 1);
    }
    ask(outcome_.empty() ? Message(Id::MissionRequestInt, {{"seq", checked_}})
                         : Message(Id::MissionAck));
}

std::optional<Message> MissionUpload::due(double now_s) {
    constexpr int kMostTries = 12;
    if (now_s - asked_s_ < (tries_ < 4 ? 0.3 : 1)) return {};
    asked_s_ = now_s;
    if (++tries_ == 5 && sent_last_ && !std::exchange(reading_back_, true))
        ask(Message(Id::MissionRequestList));
    if (tries_ <= kMostTries) return question_;
    outcome_ =
        "the vehicle stopped answering, and its mission may be part old and part new; upload it "
        "again";
    return {};
}

}  // namespace transect::mavlink
