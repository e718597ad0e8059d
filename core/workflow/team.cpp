#include "core/workflow/team.h"

#include <charconv>
#include <numeric>

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/io/project/scenario_file.h"
#include "core/mission/scenario_settings.h"

namespace transect {
namespace {

std::string_view withoutPrefix(std::string_view text, std::string_view prefix) {
    return text.starts_with(prefix) ? text.substr(prefix.size()) : text;
}

}  // namespace

std::vector<double> valuesForTeam(const Scenario& scenario, const std::string& name, double usual) {
    std::vector<double> values(teamSize(scenario), usual);
    for (std::size_t robot = 0; robot < std::min(values.size(), scenario.members.size()); ++robot) {
        values[robot] = within(fmt::format("fleet.members[{}]", robot), [&] {
            return Arguments(memberParameters(), scenario.members[robot])
                .optional(name)
                .value_or(usual);
        });
    }
    return values;
}

double teamMean(const std::vector<double>& values) {
    if (std::ranges::min(values) == std::ranges::max(values)) return values.front();
    return std::reduce(values.begin(), values.end()) / real(values.size());
}

void addMembers(const Scenario& scenario, const std::vector<double>& radii_m, const Setup* earlier,
                Setup& setup) {
    if (scenario.members.empty()) return;
    const Arguments settings(scenarioParameters(), scenario.settings);
    const std::vector<double> speeds_mps =
        valuesForTeam(scenario, "speed_mps", settings.number("fleet.speed_mps"));
    const std::vector<double> budgets_m =
        valuesForTeam(scenario, "budget_m", setup.vehicle.budget_m);
    setup.vehicle.budget_m = teamMean(budgets_m);

    std::map<double, Router> routers{{setup.router.turnRadiusM(), setup.router}};
    for (const Member& member : earlier ? std::span(earlier->members) : std::span<const Member>())
        routers.try_emplace(member.router.turnRadiusM(), member.router);
    for (int robot = 0; robot < setup.robots(); ++robot) {
        // The shoals are fenced off once, for all.
        const double radius_m =
            setup.vehicle.least_depth_m ? setup.router.turnRadiusM() : radii_m[robot];
        const Router& router =
            routers.try_emplace(radius_m, setup.area, setup.clearance_m, radius_m).first->second;
        setup.members.push_back({speeds_mps[robot], budgets_m[robot], 0, router});
    }
}

void addNoiseAndFailures(const Scenario& scenario, World& world) {
    if (scenario.members.empty()) return;
    Setup& setup = world.setup;
    const std::vector<double> noises = valuesForTeam(scenario, "noise_sd", setup.sensor.noise_sd);
    for (int robot = 0; robot < setup.robots(); ++robot)
        setup.members[robot].noise_sd = noises[robot];
    setup.sensor.noise_sd = teamMean(noises);
    world.fails_at_s = valuesForTeam(scenario, "fails_at_s", kInfinity);
}

bool isMemberSetting(std::string_view key) {
    key = withoutPrefix(key, "fleet.");
    return key == "members" || key.starts_with("members.");
}

void applyMemberSetting(Scenario& scenario, std::string_view key, std::string_view value) {
    const std::string whole_key(key);
    key = withoutPrefix(key, "fleet.");
    if (key == "members") {
        scenario.members = parseMembers(value);
        return;
    }
    key = withoutPrefix(key, "members.");
    int number = 0;
    const char* after = std::from_chars(key.data(), key.data() + key.size(), number).ptr;
    key.remove_prefix(after - key.data());
    if (number < 1 || number > limits::kRobots || !key.starts_with('.'))
        fail("{} must name a robot from 1 to {} and its setting, as in members.2.speed_mps",
             inQuotes(whole_key), limits::kRobots);
    within(whole_key, [&] {
        const Parameter& parameter = parameterNamed(memberParameters(), key.substr(1));
        const Value parsed = parameter.parse(value);
        if (std::ssize(scenario.members) < number) scenario.members.resize(number);
        scenario.members[number - 1][parameter.name] = parsed;
    });
}

}  // namespace transect
