#include "core/geo/turning_water.h"

#include "core/geo/region_ops.h"

namespace transect {

TurningWater turningWater(const Region& water, double radius_m) {
    // With this much room beside it, a vehicle can pass a place by the shore 18° off the shore's
    // direction.
    const double slack_m = 0.05 * radius_m;
    const Region centres = shrunkRound(water, radius_m + 2 * slack_m);
    if (centres.empty()) return {{}, water.parts()};
    const Region wide = simplified(shrunkRound(centres, -radius_m - slack_m), slack_m / 5);
    const Region inner = shrunk(water, slack_m);
    const Region rest = difference(inner, shrunk(wide, -slack_m));

    TurningWater result;
    std::vector<Polygon> open = wide.parts();
    for (const Polygon& piece : rest.parts()) {
        const Region overlapping = shrunk(Region({piece}), -2 * slack_m);
        const bool is_channel = intersection(overlapping, wide).parts().size() > 1;
        if (is_channel) {
            const Region channel = intersection(overlapping, inner);
            open.insert(open.end(), channel.parts().begin(), channel.parts().end());
        } else if (piece.area() > square(radius_m)) {
            result.narrow_bays.push_back(piece);
        }
    }
    result.open = mend(open).region;
    return result;
}

}  // namespace transect
