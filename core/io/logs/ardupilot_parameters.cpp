#include "core/io/logs/ardupilot_parameters.h"

#include <fmt/core.h>

namespace transect {

void ArduPilotParameters::set(std::string_view name, double value) {
    const bool is_of_sensor = name.starts_with("GPS") || name.starts_with("RNGFND");
    if (is_of_sensor && std::isfinite(value)) values_[std::string(name)] = value;
}

double ArduPilotParameters::valueOf(const std::string& name, const std::string& older_name) const {
    auto found = values_.find(name);
    if (found == values_.end()) found = values_.find(older_name);
    return found == values_.end() ? 0 : found->second;
}

double ArduPilotParameters::ofRangeFinder(int instance, std::string_view suffix) const {
    const std::string name = fmt::format("RNGFND{:X}_{}", instance + 1, suffix);
    // The first had no number in early versions.
    return valueOf(name, instance == 0 ? fmt::format("RNGFND_{}", suffix) : name);
}

Point ArduPilotParameters::antenna(int instance) const {
    const auto along = [&](char axis) {
        return valueOf(fmt::format("GPS{}_POS_{}", instance + 1, axis),
                       fmt::format("GPS_POS{}_{}", instance + 1, axis));
    };
    return {along('X'), along('Y')};
}

Point ArduPilotParameters::rangeFinder(int instance) const {
    return {ofRangeFinder(instance, "POS_X"), ofRangeFinder(instance, "POS_Y")};
}

std::vector<int> ArduPilotParameters::sounders() const {
    constexpr int kMostInstances = 10;
    std::vector<int> instances;
    for (int i = 0; i < kMostInstances; ++i) {
        if (ofRangeFinder(i, "TYPE") != 0 && ofRangeFinder(i, "ORIENT") == kLookingDown)
            instances.push_back(i);
    }
    return instances;
}

}  // namespace transect
