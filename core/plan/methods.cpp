#include "core/plan/methods.h"

#include "core/base/text.h"

namespace transect {

const std::vector<PlanMethod>& planMethods() {
    static const std::vector<PlanMethod> methods{
        tightMethod(),         diskCoverMethod(),         hexMethod(),
        greedyEntropyMethod(), greedyInformationMethod(), lawnmowerMethod(),
        refineMethod()};
    return methods;
}

const PlanMethod& planMethodNamed(std::string_view name) {
    std::vector<std::string> names;
    for (const PlanMethod& method : planMethods()) {
        if (method.name == name) return method;
        names.push_back(method.name);
    }
    fail("there is no method {}; the methods are {}", inQuotes(name), joined(names));
}

void checkLatticeCount(const PlacementProblem& problem) {
    const double area = problem.area().area() / (std::sqrt(3.0) / 2);
    problem.checkCount(area / square(problem.latticeSpacing()), [&](double sites) {
        return problem.latticeVariance(std::sqrt(area / sites));
    });
}

}  // namespace transect
