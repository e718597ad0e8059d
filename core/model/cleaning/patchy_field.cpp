#include "core/model/cleaning/patchy_field.h"

namespace transect {

bool areWildRunsPatches(const std::vector<Trail>& trails, const FalseKinds& kinds) {
    // With so many pairs, chance gives a correlation of a third less than once in fifty.
    constexpr std::size_t kLeastPairs = 40;
    constexpr double kLeastCorrelation = 1.0 / 3;
    // A run that changes by less of its height from one reading to the next is at one level.
    constexpr double kLeastChangeShare = 0.1;
    const auto isWild = [&](const Ping& ping) {
        return ping.isFalse() && kinds.kindOf(ping) == Fault::Spike;
    };
    std::vector<double> values;
    std::vector<double> squared_changes;
    std::vector<double> change_shares;
    for (const Trail& trail : trails) {
        for (std::size_t k = 1; k < trail.pings.size(); ++k) {
            const Ping& ping = trail.pings[k];
            if (!isWild(trail.pings[k - 1]) || !isWild(ping) || ping.height() == 0) continue;
            const double change = ping.value - trail.pings[k - 1].value;
            values.push_back(ping.value);
            squared_changes.push_back(square(change));
            change_shares.push_back(std::abs(change / ping.height()));
        }
    }
    if (values.size() < kLeastPairs) return false;
    const double correlation = 1 - spreadOf(squared_changes).mean / (2 * spreadOf(values).variance);
    return correlation > kLeastCorrelation && median(change_shares) > kLeastChangeShare;
}

}  // namespace transect
