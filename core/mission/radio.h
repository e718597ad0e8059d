#pragma once

#include "core/base/random.h"
#include "core/mission/overlay.h"
#include "core/mission/setup.h"

namespace transect {

/// The sizes of a message's parts, with numbers of four bytes.
namespace message_bytes {
/// Who sends it, to whom, its number, and a checksum.
inline constexpr std::size_t kHeader = 8;
/// Of one robot: which it is, the time, its position and its range.
inline constexpr std::size_t kStatus = 20;
inline constexpr std::size_t kGoal = 8;
/// Its time, its position and its value.
inline constexpr std::size_t kSample = 16;
}  // namespace message_bytes

/// What has been sent from one robot to another that was in range, whether it arrived or not.
struct RadioTally {
    std::size_t messages = 0;
    std::size_t bytes = 0;
    std::size_t lost = 0;

    std::vector<Readout> readouts() const;
};

/// With a perfect radio, each robot tells its own news to each other one at every step.
RadioTally perfectTally(int robots, std::size_t steps, std::size_t samples, std::size_t goals);

/// The simulated link between robots that each plan for themselves.
class Radio {
public:
    explicit Radio(const Setup& setup) : link_(setup.radio), random_(setup.seed, 2) {}

    bool reaches(Point from, Point to) const { return distance(from, to) < link_.range_m; }
    /// Sends one message, and says whether it got through.
    bool delivers(Point from, Point to, std::size_t content_bytes);
    const RadioTally& tally() const { return tally_; }

private:
    RadioLink link_;
    Random random_;
    RadioTally tally_;
};

}  // namespace transect
