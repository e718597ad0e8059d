#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <vector>

#include "core/base/stopwatch.h"
#include "core/workflow/examples.h"
#include "core/workflow/project.h"

namespace transect {

inline Project example(const std::string& name, const std::string& algorithm,
                       const std::vector<std::string>& settings) {
    Scenario scenario = exampleScenario(name);
    Warnings warnings;
    chooseAlgorithm(scenario, algorithm);
    for (const std::string& setting : settings) applySetting(scenario, setting, warnings);
    return loadProject(scenario);
}

template <typename Work>
double medianMs(int repeats, Work work) {
    std::vector<double> times;
    for (int i = 0; i < repeats; ++i) {
        const Stopwatch clock;
        work();
        times.push_back(1000 * clock.seconds());
    }
    std::ranges::sort(times);
    return times[times.size() / 2];
}

inline void report(std::string_view what, double value, std::string_view unit,
                   std::string_view target = {}) {
    fmt::print("{:<66}{:>9.4g} {:<6}{}\n", what, value, unit, target);
    std::fflush(stdout);
}

}  // namespace transect
