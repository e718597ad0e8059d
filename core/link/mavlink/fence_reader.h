#pragma once

#include "core/link/mavlink/retry.h"
#include "core/link/safeguards.h"
#include "core/protocol/mavlink.h"

namespace transect::mavlink {

/// Reads the polygons and circles that a vehicle has stored as its fence. It reads them again now
/// and then, since another station may have replaced them.
class FenceReader {
public:
    void take(const Message& message, double now_s);
    /// What to ask now, still without its target. The count is for the caller to ask.
    std::vector<Message> due(double now_s);

    /// Nothing until all of them have come.
    const std::optional<std::vector<OwnFence::Zone>>& zones() const { return zones_; }
    bool isReading() const { return count_ && !zones_; }

private:
    void takeCount(int count, double now_s);
    void finishIfWhole(double now_s);

    std::optional<int> count_;
    /// Of the reading in hand, by their numbers.
    std::map<int, Message> items_;
    Retry requests_;
    double finished_s_ = -kInfinity;
    std::optional<std::vector<OwnFence::Zone>> zones_;
};

}  // namespace transect::mavlink
