#include "core/algorithms/registry.h"

#include <deque>
#include <mutex>

#include "core/algorithms/built_in.h"
#include "core/base/remedy.h"
#include "core/base/text.h"

namespace transect {
namespace {

std::deque<AlgorithmInfo> builtIn() {
    return {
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
}

struct Registry {
    struct Entry {
        const AlgorithmInfo* info;
        AlgorithmSource source;
    };

    Registry() {
        for (const AlgorithmInfo& info : versions) entries.push_back({&info, {}});
    }

    Entry* find(std::string_view name) {
        const auto found = std::ranges::find_if(
            entries, [&](const Entry& entry) { return entry.info->name == name; });
        return found == entries.end() ? nullptr : &*found;
    }

    std::mutex mutex;
    std::deque<AlgorithmInfo> versions = builtIn();
    std::vector<Entry> entries;
};

Registry& registry() {
    // Never destroyed, since the code of a registered algorithm may be gone first at exit.
    static auto& known = *new Registry;
    return known;
}

bool takes(const AlgorithmInfo& algorithm, const std::string& name, const Value& value) {
    try {
        parameterNamed(algorithm.parameters, name).check(value);
        return true;
    } catch (const Error&) {
        return false;
    }
}

}  // namespace

std::vector<std::reference_wrapper<const AlgorithmInfo>> algorithms() {
    const std::lock_guard lock(registry().mutex);
    std::vector<std::reference_wrapper<const AlgorithmInfo>> list;
    for (const Registry::Entry& entry : registry().entries) list.emplace_back(*entry.info);
    return list;
}

std::vector<std::string> algorithmNames() {
    std::vector<std::string> names;
    for (const AlgorithmInfo& info : algorithms()) names.push_back(info.name);
    return names;
}

const AlgorithmInfo* findAlgorithm(std::string_view name) {
    const std::lock_guard lock(registry().mutex);
    const Registry::Entry* entry = registry().find(name);
    return entry ? entry->info : nullptr;
}

const AlgorithmInfo& algorithmNamed(std::string_view name) {
    if (const AlgorithmInfo* info = findAlgorithm(name)) return *info;
    failWith({"load", {}, "load a file with one of your own"},
             "there is no algorithm {}; the algorithms are {}", inQuotes(name),
             joined(algorithmNames()));
}

AlgorithmSource sourceOf(std::string_view name) {
    const std::lock_guard lock(registry().mutex);
    const Registry::Entry* entry = registry().find(name);
    return entry ? entry->source : AlgorithmSource();
}

void registerAlgorithm(AlgorithmInfo info, AlgorithmSource source) {
    if (!info.create) fail("the algorithm {} has no create function", inQuotes(info.name));
    Registry& known = registry();
    const std::lock_guard lock(known.mutex);
    Registry::Entry* entry = known.find(info.name);
    if (entry && (entry->source.version.empty() || entry->source.file != source.file)) {
        const std::string& file = entry->source.file;
        fail("there is already an algorithm {}{}", inQuotes(info.name),
             file.empty() ? "" : ", from " + file);
    }
    if (!entry) entry = &known.entries.emplace_back();
    *entry = {&known.versions.emplace_back(std::move(info)), std::move(source)};
}

std::vector<std::string> dropStaleSettings(std::string_view algorithm, Settings& settings) {
    std::vector<std::string> stale;
    if (sourceOf(algorithm).version.empty()) return stale;
    for (const auto& [name, value] : settings) {
        if (!takes(algorithmNamed(algorithm), name, value)) stale.push_back(name);
    }
    for (const std::string& name : stale) settings.erase(name);
    return stale;
}

}  // namespace transect
