#include "core/mission/scenario_settings.h"

namespace transect {

const Parameter* findScenarioParameter(const std::string& key) {
    for (const Parameter& parameter : scenarioParameters()) {
        if (parameter.name == key || parameter.name.ends_with("." + key)) return &parameter;
    }
    return nullptr;
}

int teamSize(const Scenario& scenario) {
    if (!scenario.settings.contains("fleet.robots") && !scenario.starts.empty())
        return static_cast<int>(scenario.starts.size());
    return Arguments(scenarioParameters(), scenario.settings).integer("fleet.robots");
}

}  // namespace transect
