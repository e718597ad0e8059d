#include "core/link/mavlink/fence_reader.h"

#include "core/protocol/ardupilot.h"
#include "core/protocol/autopilot_mission.h"

namespace transect::mavlink {
namespace {

std::vector<OwnFence::Zone> zonesOf(const std::map<int, Message>& items) {
    std::vector<OwnFence::Zone> zones;
    double corners_to_come = 0;
    for (const auto& [number, item] : items) {
        const int kind = item.integer("command");
        const Point place = Point{item["y"], item["x"]} / 1e7;
        if (kind == kInclusionCircle || kind == kExclusionCircle) {
            zones.push_back({kind == kInclusionCircle, {place}, item["param1"]});
            corners_to_come = 0;
        }
        if (kind != MissionItem::kInclusionVertex && kind != MissionItem::kExclusionVertex)
            continue;
        if (!(corners_to_come > 0)) {
            zones.push_back({.is_inclusion = kind == MissionItem::kInclusionVertex});
            corners_to_come = item["param1"];
        }
        zones.back().corners.push_back(place);
        --corners_to_come;
    }
    return zones;
}

}  // namespace

void FenceReader::take(const Message& message, double now_s) {
    const Id id = message.id();
    if (id != Id::MissionCount && id != Id::MissionItemInt) return;
    if (message["mission_type"] != kFenceList) return;
    if (id == Id::MissionCount) return takeCount(message.integer("count"), now_s);
    if (message["seq"] >= count_.value_or(0)) return;
    if (items_.emplace(message.integer("seq"), message).second) finishIfWhole(now_s);
}

void FenceReader::takeCount(int count, double now_s) {
    // A whole fence takes a second or two of a slow radio.
    constexpr double kReadAgainS = 30;
    const bool is_whole = std::ssize(items_) == count_;
    if (count == count_ && !(is_whole && now_s - finished_s_ > kReadAgainS)) return;
    if (count != count_) zones_.reset();
    count_ = count;
    items_.clear();
    finishIfWhole(now_s);
}

void FenceReader::finishIfWhole(double now_s) {
    if (std::ssize(items_) != count_) return;
    zones_ = zonesOf(items_);
    finished_s_ = now_s;
}

std::vector<Message> FenceReader::due(double now_s) {
    // The vehicle answers each request by itself, so several may be on the way at once.
    constexpr std::size_t kAskedAtOnce = 8;
    constexpr double kRoundS = 0.5;
    std::vector<Message> requests;
    if (std::ssize(items_) >= count_.value_or(0) || !requests_.isDue(now_s, kRoundS))
        return requests;
    for (int item = 0; item < count_ && requests.size() < kAskedAtOnce; ++item) {
        if (!items_.contains(item))
            requests.push_back(
                Message(Id::MissionRequestInt, {{"seq", item}, {"mission_type", kFenceList}}));
    }
    return requests;
}

}  // namespace transect::mavlink
