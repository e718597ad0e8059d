#pragma once

#include <map>

#include "core/base/json.h"
#include "core/protocol/ros_telemetry.h"

namespace transect::ros {

/// Reads what a rosbridge v2 server sends, for ROS 1 and ROS 2 alike.
class BridgeReader {
public:
    /// The message that a frame holds or completes. Null for a fragment that is not the last, and
    /// throws if the frame is not JSON.
    Json read(std::string_view frame);
    /// Reports the fix and the numbers of a "publish" message. A null is a bad reading, never 0.
    void decode(const std::string& topic, const Json& message, Telemetry& out);

private:
    struct Topic {
        std::vector<std::string> paths;
        TopicDecoder decoder;
    };

    std::map<std::string, std::map<int, std::string>> fragments_;
    std::size_t fragment_bytes_ = 0;
    std::map<std::string, Topic> topics_;
};

/// The text under a key of an object; empty if there is none.
std::string textAt(const Json& object, const char* key);
/// The number there; NaN if there is none.
double numberAt(const Json& object, const char* key);

/// A latched topic delivers its last message again to each new subscription, which would make a
/// dead sensor look alive.
class LatchFilter {
public:
    void noteSubscription(const std::string& topic, double now_s);
    bool isDeliveredAgain(const std::string& topic, const Json& message, double now_s);

private:
    struct Topic {
        std::string last_message;
        /// Of the last subscription, until its first message.
        double subscribed_s = -kInfinity;
    };

    std::map<std::string, Topic> topics_;
};

}  // namespace transect::ros
