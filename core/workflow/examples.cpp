#include "core/workflow/examples.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/io/project/scenario_file.h"

namespace transect {

const std::vector<std::string>& exampleNames() {
    static const std::vector<std::string> names{"strait", "ocean", "seasons", "farm",  "sf1",
                                                "sf2",    "sf3",   "sf4",     "drift", "blank"};
    return names;
}

Scenario exampleScenario(const std::string& name) {
    if (std::ranges::find(exampleNames(), name) == exampleNames().end()) {
        fail("there is no example {}; the examples are {}", inQuotes(name), joined(exampleNames()));
    }
    return readScenario(InputFile("example:" + name + ".json"));
}

}  // namespace transect
