#include "core/mission/radio.h"

namespace transect {

std::vector<Readout> RadioTally::readouts() const {
    return {{"messages", "Sent", "Messages", real(messages)},
            {"messages_lost", "Lost", "Messages", real(lost)},
            {"message_bytes", "Sent", "Bytes by radio", real(bytes)}};
}

RadioTally perfectTally(int robots, std::size_t steps, std::size_t samples, std::size_t goals) {
    using namespace message_bytes;
    const std::size_t listeners = robots - 1;
    const std::size_t messages = steps * robots * listeners;
    return {messages,
            messages * (kHeader + kStatus) + listeners * (samples * kSample + goals * kGoal)};
}

bool Radio::delivers(Point from, Point to, std::size_t content_bytes) {
    if (!reaches(from, to)) return false;
    ++tally_.messages;
    tally_.bytes += message_bytes::kHeader + content_bytes;
    const bool is_lost = random_.uniform() < link_.loss;
    if (is_lost) ++tally_.lost;
    return !is_lost;
}

}  // namespace transect
