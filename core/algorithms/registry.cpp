#include "core/algorithms/registry.h"

#include "core/algorithms/built_in.h"
#include "core/base/text.h"

namespace transect {
namespace {

std::deque<AlgorithmInfo>& registered() {
    static std::deque<AlgorithmInfo> list{
        informativeAlgorithm(),
        lawnmowerAlgorithm(),
        randomAlgorithm(),
        plannedAlgorithm("diskcover"),
        plannedAlgorithm("hex"),
        plannedAlgorithm("greedy-entropy"),
        plannedAlgorithm("greedy-mi"),
        plannedAlgorithm("tight"),
        ragAlgorithm(),
        dpartAlgorithm(),
        coverageAlgorithm(),
        refineAlgorithm(),
    };
    return list;
}

}  // namespace

const std::deque<AlgorithmInfo>& algorithms() {
    return registered();
}

const AlgorithmInfo& algorithmNamed(std::string_view name) {
    std::vector<std::string> names;
    for (const AlgorithmInfo& info : algorithms()) {
        if (info.name == name) return info;
        names.push_back(info.name);
    }
    fail("there is no algorithm {}; the algorithms are {}", inQuotes(name), joined(names));
}

void registerAlgorithm(AlgorithmInfo info) {
    if (!info.create) fail("the algorithm {} has no create function", inQuotes(info.name));
    if (std::ranges::find(algorithms(), info.name, &AlgorithmInfo::name) != algorithms().end()) {
        fail("there is already an algorithm {}", inQuotes(info.name));
    }
    registered().push_back(std::move(info));
}

}  // namespace transect
