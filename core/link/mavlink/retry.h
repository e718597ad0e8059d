#pragma once

#include "core/base/numbers.h"

namespace transect::mavlink {

/// Says when something unanswered is due again.
struct Retry {
    double sent_s = -kInfinity;
    int tries = 0;

    bool isDue(double now_s, double period_s) {
        if (now_s - sent_s < period_s) return false;
        sent_s = now_s;
        ++tries;
        return true;
    }
};

}  // namespace transect::mavlink
