#pragma once

#include "core/base/random.h"
#include "core/mission/setup.h"

namespace transect {

/// The simulated link between robots that each plan for themselves.
class Radio {
public:
    explicit Radio(const Setup& setup) : link_(setup.radio), random_(setup.seed, 2) {}

    /// Whether one message gets through.
    bool delivers(Point from, Point to) {
        return distance(from, to) < link_.range_m && random_.uniform() >= link_.loss;
    }

private:
    RadioLink link_;
    Random random_;
};

}  // namespace transect
