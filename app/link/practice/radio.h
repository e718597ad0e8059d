#pragma once

#include <map>

#include "app/link/practice/hull.h"
#include "core/base/random.h"

namespace transect::practice {

/// One direction of a boat's link, which loses, damages and delays messages as its faults say.
class Radio {
public:
    /// The hull outlives it. Where the protocol runs on a stream, no message overtakes another.
    Radio(const Hull& hull, Random random, bool keeps_order)
        : hull_(hull), random_(random), keeps_order_(keeps_order) {}

    void send(std::string message);
    /// Those that have arrived by the hull's clock.
    std::vector<std::string> receive();

private:
    const Hull& hull_;
    Random random_;
    bool keeps_order_;
    /// By the time of their arrival.
    std::multimap<double, std::string> on_the_way_;
};

}  // namespace transect::practice
