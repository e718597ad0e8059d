#include "app/link/practice/hull.h"

namespace transect::practice {
namespace {

/// From 2 m/s, Rover's simulated boat coasts some 10 m, and stops in 2 m under power.
constexpr double kCoastingS = 5;
constexpr double kBrakingS = 1;
/// Scenarios may ask for speeds that no boat has, which should not coast out of sight.
constexpr double kMostWayMps = 2.5;

void driveTo(Point place, double elapsed_s, Hull& hull) {
    BoatState& state = hull.state;
    const double left_m = distance(state.position, place);
    const double step_m = std::min(left_m, hull.speed_mps * elapsed_s);
    hull.way_mps = std::min(kMostWayMps, step_m / elapsed_s);
    if (left_m == 0) return;
    const double radius_m = hull.faults.turn_radius_m;
    const double bearing = angleOf(place - state.position);
    if (radius_m == 0 || !state.target || left_m < 2 * radius_m) {
        if (state.target) state.heading = bearing;
        state.position = lerp(state.position, place, step_m / left_m);
        return;
    }
    const double turn = std::remainder(bearing - state.heading, 2 * kPi);
    state.heading += std::clamp(turn, -step_m / radius_m, step_m / radius_m);
    state.position += step_m * direction(state.heading);
}

}  // namespace

void Hull::goTo(Point position, bool geographic) {
    state.target = georeference.toLocal(position, geographic);
    state.station.reset();
    if (state.targets.empty() || state.targets.back() != *state.target)
        state.targets.push_back(*state.target);
}

void Hull::keepStation() {
    state.target.reset();
    state.station = state.position + kBrakingS * way_mps * direction(state.heading);
}

void Hull::cutMotors() {
    state.target.reset();
    state.station.reset();
}

void Hull::advance(double elapsed_s) {
    if (elapsed_s <= 0) return;
    time_s += elapsed_s;
    const Point before = state.position;
    const std::optional<Point> place = state.target ? state.target : state.station;
    if (place && state.armed && !faults.fouled) {
        driveTo(*place, elapsed_s, *this);
    } else {
        way_mps *= std::exp(-elapsed_s / kCoastingS);
        state.position += elapsed_s * (way_mps * direction(state.heading) + faults.current_mps);
    }
    state.velocity_mps = (state.position - before) / elapsed_s;
}

}  // namespace transect::practice
