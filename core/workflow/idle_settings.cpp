#include "core/workflow/idle_settings.h"

#include "core/algorithms/registry.h"
#include "core/mission/scenario_settings.h"
#include "core/workflow/team.h"
#include "core/workflow/varied_problem.h"

namespace transect {
namespace {

class IdleSettings {
public:
    explicit IdleSettings(const Project& project)
        : scenario_(project.scenario),
          setup_(project.world->setup),
          drives_tours_(
              findParameter(algorithmNamed(scenario_.algorithm).parameters, "endurance_s")) {}

    Warnings list() {
        checkRadio();
        checkFleet();
        checkMembers();
        checkNavigation();
        checkVariation();
        return warnings_;
    }

private:
    RadioUse radioUse() const { return algorithmNamed(scenario_.algorithm).radio_use; }

    bool isGiven(const std::string& name) const {
        const auto given = scenario_.settings.find(name);
        return given != scenario_.settings.end() &&
               given->second != findScenarioParameter(name)->fallback;
    }

    void note(const std::string& name, bool is_idle, std::string_view reason) {
        if (is_idle && isGiven(name))
            warnings_.push_back(fmt::format("{} has no effect, since {}.", name, reason));
    }

    void checkRadio() {
        const RadioLink& radio = setup_.radio;
        for (const char* name : {"radio.range_m", "radio.loss"})
            note(name, setup_.robots() == 1, "there is only one robot");
        if (setup_.robots() == 1 || radio.isPerfect()) return;
        note("radio.loss", radio.range_m == 0, "a range of 0 carries no message");
        note("radio.range_m", radio.range_m > setup_.reachable.bounds().diagonal(),
             "it reaches across the whole area");
        if (radioUse() == RadioUse::MapsOnly)
            warnings_.push_back(
                fmt::format("{} does not steer by the readings, so the radio changes only what "
                            "each robot knows, "
                            "and when it hears of a failure. Its score says nothing of robustness "
                            "to the radio.",
                            scenario_.algorithm));
    }

    void checkFleet() {
        const Vehicle& vehicle = setup_.vehicle;
        const auto turnsOnSpot = [&](int robot) {
            return setup_.asFor(robot).router.turnRadiusM() == 0;
        };
        bool does_any_turn_on_spot = false;
        bool has_any_budget = false;
        for (int robot = 0; robot < setup_.robots(); ++robot) {
            does_any_turn_on_spot = does_any_turn_on_spot || turnsOnSpot(robot);
            has_any_budget = has_any_budget || std::isfinite(setup_.budgetOf(robot));
        }
        note("fleet.budget_through", !has_any_budget, "there is no budget");
        note("fleet.budget_through", has_any_budget && setup_.current.isStill(),
             "there is no current");
        for (const char* name : {"fleet.turn_rate_dps", "fleet.hit_radius_m"})
            note(name, !does_any_turn_on_spot && !vehicle.reserve,
                 "robots with a turning radius follow their arcs");
        note("fleet.berth_gap_m", !vehicle.reserve && !drives_tours_,
             "the robots do not come home without fleet.reserve");
        note("sensor.sample_time_s", setup_.sensor.on_the_move && !drives_tours_,
             "the sensor reads on the move");
    }

    void checkMembers() {
        const std::vector<Settings>& members = scenario_.members;
        if (std::ssize(members) > setup_.robots())
            warnings_.push_back(fmt::format(
                "fleet.members lists {} robots, but the team has {}, so the rest are left out.",
                members.size(), setup_.robots()));
        for (const std::string name : {"speed_mps", "budget_m", "turn_radius_m", "noise_sd"}) {
            const std::vector<double> own = valuesForTeam(scenario_, name, kNoValue);
            note(findScenarioParameter(name)->name, spreadOf(own).count == own.size(),
                 "each of fleet.members has its own");
        }
        const double usual_m =
            Arguments(scenarioParameters(), scenario_.settings).number("fleet.turn_radius_m");
        const Spread radii = spreadOf(valuesForTeam(scenario_, "turn_radius_m", usual_m));
        if (setup_.vehicle.least_depth_m && radii.min < radii.max)
            warnings_.emplace_back(
                "With fleet.least_depth_m, every robot keeps to the widest turning radius of the "
                "team.");
    }

    void checkNavigation() {
        const Navigation& navigation = setup_.navigation;
        for (const char* name : {"navigation.drift", "navigation.fix_s"})
            note(name, navigation.outage_s == 0, "there is no navigation.outage_s");
        for (const char* name : {"navigation.outage_s", "navigation.fix_s"})
            note(name, navigation.outage_s > 0 && navigation.drift == 0 && navigation.noise_m == 0,
                 "there is no navigation.drift");
    }

    void checkVariation() {
        const auto isDrawn = [](const std::optional<FieldSpec>& field) {
            return field && hasRandomShapes(*field);
        };
        if (!isVaried(scenario_) || isDrawn(scenario_.field) || isDrawn(scenario_.density)) return;
        const bool has_all_starts =
            scenario_.depot || std::ssize(scenario_.starts) >= setup_.robots();
        note("mission.vary", has_all_starts,
             "the field has no random shapes, and the starts are given");
        if (!has_all_starts)
            warnings_.emplace_back(
                "The field has no random shapes, so mission.vary draws only the starts.");
    }

    const Scenario& scenario_;
    const Setup& setup_;
    /// Only an algorithm that plans sorties has an endurance. They stop at sites, and end at home.
    bool drives_tours_;
    Warnings warnings_;
};

}  // namespace

Warnings idleSettings(const Project& project) {
    return IdleSettings(project).list();
}

}  // namespace transect
