#pragma once

#include "core/geo/point.h"
#include "core/protocol/mavlink.h"

namespace transect::mavlink {

/// Stores a mission on a vehicle, and reads it back. Messages in hand are sent again until
/// answered.
class MissionUpload {
public:
    struct Item {
        Point lon_lat;
        double hold_s = 0;
    };

    /// The first item is home.
    explicit MissionUpload(std::vector<Item> items);

    void take(const Message& message);
    /// What to send now, still without its target.
    std::optional<Message> due(double now_s);
    /// Empty while it is going on.
    const std::string& outcome() const { return outcome_; }

private:
    Message item(int index) const;
    void check(const Message& stored);
    void ask(Message message);

    std::vector<Item> items_;
    bool reading_back_ = false;
    bool sent_last_ = false;
    int checked_ = -1;
    std::optional<Message> question_;
    double asked_s_ = -kInfinity;
    int tries_ = 0;
    std::string outcome_;
};

}  // namespace transect::mavlink
