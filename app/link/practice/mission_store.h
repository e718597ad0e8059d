#pragma once

#include "app/link/practice/hull.h"
#include "core/protocol/mavlink.h"

namespace transect::practice {

/// The vehicle's side of the mission protocol, for its mission and its fence.
class MissionStore {
public:
    /// The replies to a message, which are none for one of another protocol.
    std::vector<mavlink::Message> answer(const mavlink::Message& message, Hull& hull);

private:
    struct List {
        std::vector<mavlink::Message> items;
        int expected = 0;
    };

    void show(Hull& hull);

    /// By MAVLink's mission type.
    std::map<int, List> lists_;
};

}  // namespace transect::practice
