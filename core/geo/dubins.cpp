#include "core/geo/dubins.h"

namespace transect {
namespace {

/// `side` is 1 for the left and -1 for the right.
Point turnCentre(const Stance& stance, double side, double radius_m) {
    return stance.position + side * radius_m * direction(stance.heading + kPi / 2);
}

Arc turn(double from, double to, double side, double radius_m) {
    // Rounding must not make a whole circle of no turn at all.
    constexpr double kRounding = 1e-7;
    double angle = std::remainder(side * (to - from), 2 * kPi);
    if (angle < -kRounding) angle += 2 * kPi;
    return {side / radius_m, radius_m * std::max(0.0, angle)};
}

}  // namespace

Stance after(const Stance& start, const Arc& arc) {
    const double angle = arc.curvature * arc.length_m;
    const double chord_m = angle == 0 ? arc.length_m : 2 * std::sin(angle / 2) / arc.curvature;
    return {start.position + chord_m * direction(start.heading + angle / 2), start.heading + angle};
}

std::vector<DubinsPath> dubinsPaths(const Stance& from, const Stance& to, double radius_m) {
    std::vector<DubinsPath> paths;
    const auto add = [&](double first_side, double leaving, const Arc& middle, double arriving,
                         double last_side) {
        paths.push_back({{turn(from.heading, leaving, first_side, radius_m), middle,
                          turn(arriving, to.heading, last_side, radius_m)}});
    };
    for (const double side : {1.0, -1.0}) {
        const Point first = turnCentre(from, side, radius_m);
        const Point across = turnCentre(to, -side, radius_m) - first;
        if (norm(across) >= 2 * radius_m) {
            const double straight_m =
                std::sqrt(std::max(0.0, dot(across, across) - 4 * square(radius_m)));
            const double heading = angleOf(across) + side * std::atan2(2 * radius_m, straight_m);
            add(side, heading, {0, straight_m}, heading, -side);
        }
        const Point apart = turnCentre(to, side, radius_m) - first;
        const bool is_one_circle = norm(apart) < 1e-9 * radius_m;
        const double heading = is_one_circle ? from.heading : angleOf(apart);
        add(side, heading, {0, norm(apart)}, heading, side);
        if (is_one_circle || norm(apart) >= 4 * radius_m) continue;
        // A third circle touches both.
        const double swing = side * (std::acos(norm(apart) / (4 * radius_m)) + kPi / 2);
        add(side, heading + swing, turn(heading + swing, heading - swing, -side, radius_m),
            heading - swing, side);
    }
    std::ranges::stable_sort(paths, {}, &DubinsPath::lengthM);
    return paths;
}

}  // namespace transect
