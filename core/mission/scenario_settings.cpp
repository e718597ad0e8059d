#include "core/mission/scenario_settings.h"

namespace transect {

const Parameter* findScenarioParameter(const std::string& key) {
    for (const Parameter& parameter : scenarioParameters()) {
        if (parameter.name == key || parameter.name.ends_with("." + key)) return &parameter;
    }
    return nullptr;
}

const Parameters& memberParameters() {
    static const Parameters parameters = [] {
        Parameters list;
        for (const char* name : {"speed_mps", "budget_m", "turn_radius_m", "noise_sd"}) {
            Parameter& own = list.emplace_back(*findScenarioParameter(name));
            own.name = name;
            own.fallback = {};
            own.unset_text = "as the team";
        }
        list.back().help = "The standard deviation of a reading.";
        list.push_back(Parameter::number(
            "fails_at_s", "Fails at", "s", 0, 1e10, {},
            "When the robot stops for good. The algorithm is not told beforehand.", "never"));
        return list;
    }();
    return parameters;
}

int teamSize(const Scenario& scenario) {
    const std::size_t listed = std::max(scenario.starts.size(), scenario.members.size());
    if (!scenario.settings.contains("fleet.robots") && listed > 0) return static_cast<int>(listed);
    return Arguments(scenarioParameters(), scenario.settings).integer("fleet.robots");
}

}  // namespace transect
