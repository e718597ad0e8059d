#pragma once

#include "core/mission/snapshot.h"

namespace transect {

/// Robots that do again what they did before, whatever they are told.
class ReplayedFleet final : public Fleet {
public:
    /// Gives the events of `recorded` in about `steps` reports.
    ReplayedFleet(Snapshot recorded, int steps);

    Report advance() override;
    void follow(int /*robot*/, const Route& /*route*/) override {}

private:
    Snapshot recorded_;
    int steps_;
    int step_ = 0;
    std::vector<std::size_t> poses_given_;
    std::size_t samples_given_ = 0;
    std::size_t corrections_given_ = 0;
    std::size_t readings_given_ = 0;
    std::size_t roll_given_ = 0;
    std::size_t failures_given_ = 0;
};

}  // namespace transect
