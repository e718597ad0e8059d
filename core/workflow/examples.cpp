#include "core/workflow/examples.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/io/geodata/frame.h"
#include "core/io/project/scenario_file.h"

namespace transect {

const std::vector<std::string>& exampleNames() {
    static const std::vector<std::string> names{"bloom", "strait", "ocean", "seasons", "farm",
                                                "sf1",   "sf2",    "sf3",   "sf4",     "drift",
                                                "lake",  "silt",   "tide",  "plume",   "blank"};
    return names;
}

Scenario exampleScenario(const std::string& name) {
    if (std::ranges::find(exampleNames(), name) == exampleNames().end()) {
        fail("there is no example {}; the examples are {}", inQuotes(name), joined(exampleNames()));
    }
    return readScenario(InputFile("example:" + name + ".json"));
}

Scenario blankScenarioAt(Point lon_lat, double side_m) {
    // Base maps end near the poles, and a wider square would hardly be flat.
    constexpr double kHighestLatitude = 85;
    constexpr double kLeastSideM = 10;
    constexpr double kMostSideM = 1e6;
    if (!(std::abs(lon_lat.y) <= kHighestLatitude))
        fail("the latitude is {0}, but must be from -{1} to {1}", lon_lat.y, kHighestLatitude);
    if (!(std::abs(lon_lat.x) <= 180))
        fail("the longitude is {}, but must be from -180 to 180", lon_lat.x);
    if (!(side_m >= kLeastSideM && side_m <= kMostSideM))
        fail("the width is {}, but must be from {} to {}", formatDistance(side_m),
             formatDistance(kLeastSideM), formatDistance(kMostSideM));
    Scenario scenario = exampleScenario("blank");
    scenario.name = formatPosition(Crs::wgs84(), lon_lat);
    scenario.description.clear();
    scenario.crs = Crs::wgs84().name;
    scenario.boundary = {
        {Frame(Crs::wgs84(), lon_lat).toSource(Box::around({}, side_m / 2).corners()), {}}};
    return scenario;
}

}  // namespace transect
