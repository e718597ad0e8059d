#include "core/mission/scenario.h"

#include "core/base/limits.h"
#include "core/model/goals/goal.h"

namespace transect {

const Parameters& scenarioParameters() {
    using P = Parameter;
    static const Parameters parameters{
        P::integer("fleet.robots", "Robots", 1, limits::kRobots, 1, "The size of the team."),
        P::number("fleet.budget_m", "Budget", "m", 1e-3, 1e10, {}, "How far each robot may travel.",
                  "none"),
        P::choice("fleet.budget_through", "Budget counts", {"ground", "water"},
                  "Whether the budget is a distance over the ground, or through the water, as a "
                  "battery is spent."),
        P::number("fleet.speed_mps", "Speed", "m/s", 1e-3, 1e3, 2.0, "The cruising speed."),
        P::number("fleet.turn_rate_dps", "Turn rate", "°/s", 0.01, 3600, 60.0,
                  "How fast a robot can turn."),
        P::number("fleet.turn_radius_m", "Turning radius", "m", 0, 1e6, 0.0,
                  "The tightest turn in still water. At 0, a robot can turn on the spot."),
        P::number("fleet.reserve", "Reserve to get home", "", 0, 0.9, {},
                  "End at the depot with this share of the budget and of the time limit left.",
                  "no return"),
        P::number("fleet.berth_gap_m", "Berths apart", "m", 1e-3, 1e6, {},
                  "Give each robot a home of its own, this far from the others: by the depot, or "
                  "without one by its start. Real robots always have one."),
        P::number("fleet.least_depth_m", "Least depth", "m", 1e-3, 1e5, {},
                  "Keep out of water that the map cannot yet call this deep.", "none"),
        P::number("fleet.hit_radius_m", "Arrives within", "m", 0, 1e6, {},
                  "A waypoint is passed once it is this near and the next is in sight. By default, "
                  "half the distance between readings."),
        P::number("area.clearance_m", "Clearance", "m", 0, 1e6, 0.0,
                  "How far routes keep from shores and keep-outs."),
        P::number("area.current_east_mps", "Current east", "m/s", -1e3, 1e3, 0.0,
                  "How fast the water flows to the east."),
        P::number("area.current_north_mps", "Current north", "m/s", -1e3, 1e3, 0.0,
                  "How fast the water flows to the north."),
        P::choice("sensor.mode", "Sampling", {"moving", "at_sites"},
                  "Whether the sensor reads on the move, or only when stopped at a site."),
        P::number("sensor.period_s", "Period", "s", 1e-3, 1e7, {},
                  "The time between readings on the move, which is also the simulation's step. By "
                  "default, some 200 readings cross the area."),
        P::number("sensor.noise_sd", "Noise", "", 0, 1e12, {},
                  "The standard deviation of a reading. By default, 2 % of the field's."),
        P::number("sensor.sample_time_s", "Time at a site", "s", 0, 1e7, 0.0,
                  "How long each reading at a site takes."),
        P::number("navigation.noise_m", "Position noise", "m", 0, 1e6, 0.0,
                  "The deviation of a robot's position error on each axis while it has a fix."),
        P::number("navigation.bias_east_m", "Bias east", "m", -1e6, 1e6, 0.0,
                  "How far east of its believed position a robot always is."),
        P::number("navigation.bias_north_m", "Bias north", "m", -1e6, 1e6, 0.0,
                  "How far north of its believed position a robot always is."),
        P::number("navigation.drift", "Drift", "m/m", 0, 1, 0.0,
                  "The error that dead reckoning gathers for each metre travelled without a fix."),
        P::number("navigation.outage_s", "Outage", "s", 0, 1e9, 0.0,
                  "How long each loss of the fix lasts."),
        P::number("navigation.fix_s", "Time with a fix", "s", 1e-3, 1e9, 30.0,
                  "How long the fix lasts between outages."),
        P::number("radio.range_m", "Radio range", "m", 0, 1e9, {},
                  "How far messages carry between robots. With a range or a loss, each robot plans "
                  "on what has reached it. 0 is no radio.",
                  "unlimited"),
        P::number("radio.loss", "Message loss", "", 0, 1, 0.0,
                  "The share of messages that are lost."),
        goalParameter("mission.goal"),
        levelParameter("mission.level"),
        P::number("mission.time_limit_s", "Time limit", "s", 1e-3, 1e10, {},
                  "When the mission stops. With no budget either, an algorithm that never ends "
                  "gets the time to cross the area 20 times as a team."),
        P::integer("mission.seed", "Seed", 0, 2'000'000'000, 1,
                   "The same scenario and seed give the same mission."),
        P::flag(
            "mission.vary", "Vary the problem", false,
            "The seed also draws the field's random shapes, and the starts that are not given."),
    };
    return parameters;
}

}  // namespace transect
