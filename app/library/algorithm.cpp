#include <mutex>

#include "app/library/adapter.h"
#include "app/library/registration.h"
#include "core/algorithms/online_mapping.h"
#include "core/algorithms/registry.h"
#include "core/base/text.h"

namespace transect::api {
namespace {

struct OwnRegistrations {
    std::mutex mutex;
    std::vector<Registration> list;
};

OwnRegistrations& own() {
    // Never destroyed, since Python may be gone first at exit.
    static auto& registrations = *new OwnRegistrations;
    return registrations;
}

/// Names are typed in commands and in lists, which spaces and signs would cut up.
void checkName(const std::string& name, std::string_view what) {
    if (name.empty() || name.find_first_of(" \t\n=,") != std::string::npos)
        fail("{} cannot be the name of {}; use one word", inQuotes(name), what);
}

Parameters declaredBy(const Registration& registration) {
    using P = transect::Parameter;
    Parameters declared;
    for (const Parameter& number : registration.info.parameters)
        declared.push_back(P::number(number.name, number.name, "", number.min, number.max,
                                     number.fallback, number.help));
    for (const Parameter& whole : registration.details.whole_numbers) {
        declared.push_back(P::number(whole.name, whole.name, "", whole.min, whole.max,
                                     whole.fallback, whole.help));
        declared.back().kind = P::Kind::Integer;
    }
    for (const SwitchParameter& flag : registration.details.switches)
        declared.push_back(P::flag(flag.name, flag.name, flag.fallback, flag.help));
    for (const ChoiceParameter& choice : registration.details.choices) {
        if (choice.words.empty())
            fail("the parameter {} has no words to choose from", inQuotes(choice.name));
        declared.push_back(P::choice(choice.name, choice.name, choice.words, choice.help));
    }
    return declared;
}

/// Its own first, and then those of the online model.
Parameters parametersOf(const Registration& registration) {
    const Parameters own = declaredBy(registration);
    Parameters all = OnlineMapping::withModelParameters(own);
    for (const transect::Parameter& parameter : own) {
        if (std::ranges::count(all, parameter.name, &transect::Parameter::name) > 1)
            fail("{} has a parameter {} already", registration.info.name, inQuotes(parameter.name));
        parameter.check(parameter.fallback);
    }
    return all;
}

}  // namespace

void registerFrom(const std::string& file, const Registration& registration) {
    const AlgorithmInfo& info = registration.info;
    if (!info.create) fail("the algorithm {} has no create function", inQuotes(info.name));
    if (!file.empty()) checkName(info.name, "an algorithm");
    const auto create = [make = info.create](const Setup& setup, const Arguments& arguments) {
        return adapt(make(), setup, arguments);
    };
    transect::registerAlgorithm(
        {info.name, info.summary, parametersOf(registration), info.endless, create},
        {file, registration.details.version});
}

std::vector<Registration> ownRegistrations() {
    const std::lock_guard lock(own().mutex);
    return own().list;
}

void registerAlgorithm(const AlgorithmInfo& info, const AlgorithmDetails& details) {
    const Registration registration{info, details};
    registerFrom({}, registration);
    const std::lock_guard lock(own().mutex);
    std::erase_if(own().list,
                  [&](const Registration& earlier) { return earlier.info.name == info.name; });
    own().list.push_back(registration);
}

void registerAlgorithm(const AlgorithmInfo& info) {
    registerAlgorithm(info, {});
}

}  // namespace transect::api
