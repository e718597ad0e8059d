#include "core/route/ability.h"

#include <algorithm>

namespace transect {

double Ability::strainOf(double way_m) const {
    // Thirty years.
    constexpr double kOutOfRangeS = 1e9;
    return way_m > range_m ? kOutOfRangeS * way_m / range_m : way_m / speed_mps;
}

std::vector<double> fairSharesM(std::span<const Ability> abilities, double total_m) {
    double all_ranges_m = 0;
    double all_speeds_mps = 0;
    for (const Ability& ability : abilities) {
        all_ranges_m += ability.range_m;
        all_speeds_mps += ability.speed_mps;
    }
    std::vector<double> shares_m;
    if (all_ranges_m <= total_m) {
        for (const Ability& ability : abilities)
            shares_m.push_back(total_m * ability.range_m / all_ranges_m);
        return shares_m;
    }
    // Those that run out before the others end give all that they have.
    std::vector<Ability> by_endurance(abilities.begin(), abilities.end());
    std::ranges::sort(by_endurance, {},
                      [](const Ability& ability) { return ability.range_m / ability.speed_mps; });
    double time_s = 0;
    for (const Ability& ability : by_endurance) {
        time_s = total_m / all_speeds_mps;
        if (ability.range_m >= time_s * ability.speed_mps) break;
        total_m -= ability.range_m;
        all_speeds_mps -= ability.speed_mps;
    }
    for (const Ability& ability : abilities)
        shares_m.push_back(std::min(ability.range_m, time_s * ability.speed_mps));
    return shares_m;
}

}  // namespace transect
