#include "core/workflow/datum_margin.h"

namespace transect {

double datumMarginM(const Project& project) {
    const Frame& frame = project.frame();
    const double error_m = datumErrorM(frame.crs(), Crs::wgs84(), frame.origin());
    return std::isfinite(error_m) ? error_m : 0;
}

Project withDatumMargin(const Project& project, Findings& findings) {
    const std::string caution = project.frame().datumCaution();
    if (caution.empty()) return project;
    const double stated_m = project.world->setup.clearance_m;
    const double clearance_m = stated_m + datumMarginM(project);
    if (stated_m == 0 || clearance_m == stated_m) {
        findings.push_back({"approximate_datum", caution + " The plan keeps no margin for that."});
        return project;
    }
    findings.push_back(
        {"approximate_datum", fmt::format("{} So the clearance is {} m, and not {} m.", caution,
                                          clearance_m, stated_m)});
    Scenario scenario = project.scenario;
    scenario.settings["area.clearance_m"] = clearance_m;
    return within("with a margin for the datum",
                  [&] { return buildProject(scenario, project.ground, &project); });
}

}  // namespace transect
