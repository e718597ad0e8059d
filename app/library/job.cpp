#include "app/library/job.h"

#include <unistd.h>

#include "app/library/hosting/child_process.h"
#include "app/library/hosting/descriptor.h"
#include "app/library/places.h"
#include "core/base/text.h"

namespace transect::api {
namespace {

void addFigures(const Json& object, const std::string& prefix,
                std::map<std::string, double>& figures) {
    for (const auto& item : object.items()) {
        const std::string key = prefix + item.key();
        const Json& value = item.value();
        if (value.is_number()) figures[key] = value.get<double>();
        if (value.is_boolean()) figures[key] = value.get<bool>() ? 1 : 0;
        if (value.is_object()) addFigures(value, key + ".", figures);
    }
}

}  // namespace

Warnings messagesOf(const Findings& findings) {
    Warnings messages;
    for (const Finding& finding : findings)
        messages.push_back(messageOf(finding, ArgumentStyle::Keyword));
    return messages;
}

Job::Job(api::Progress progress) : progress_(std::move(progress)) {
    context_.declare(flags_);
}

Report Job::reportOf(Json json) const {
    json.erase("warnings");
    json["findings"] = describeFindings(findings_);
    Report report{.json = toCompactText(json), .warnings = warnings()};
    addFigures(json, "", report.figures);
    return report;
}

transect::Progress Job::progress() {
    if (!progress_) return {};
    return transect::Progress([this](std::string_view stage, double fraction) {
        const std::lock_guard lock(mutex_);
        return progress_(stage, fraction);
    });
}

void Job::tell(const Findings& findings) {
    const std::lock_guard lock(mutex_);
    addFindings(findings_, findings);
}

Json runCommandLine(const std::string& command, const std::vector<std::string>& files,
                    const Options& options, const JobContext& context) {
    std::vector<std::string> words{commandLineProgram(), command, "--json"};
    for (const auto& [key, value] : options) {
        if (key == "load") fail("there is no option \"load\"");
        // Joined, so that no value can pass for a flag.
        if (!value.empty()) words.push_back(flagOf(key) + "=" + value);
    }
    for (const std::string& file : files) words.push_back(std::filesystem::absolute(file));

    const Descriptor output = Descriptor::inMemory();
    const Descriptor errors = Descriptor::inMemory();
    ChildProcess process(words,
                         {{STDOUT_FILENO, output.number()}, {STDERR_FILENO, errors.number()}});
    const transect::Progress progress = context.reporter.progress();
    constexpr double kPatienceS = 0.02;
    while (!process.waitFor(kPatienceS)) progress.report("Drawing", 0);

    Json result = Json::parse(output.content(), nullptr, false);
    if (!result.is_object()) {
        const std::string said = errors.content();
        fail("transect-cli {} {}: {}", command, process.badEnding(),
             trimmed(said.substr(0, said.find('\n'))));
    }
    if (result.contains("remedy"))
        throw RemediableError(result["cause"].get<std::string>(), remedyFrom(result["remedy"]));
    if (result.contains("error")) throw Error(result["error"].get<std::string>());
    context.reporter.tell(findingsFrom(result.at("findings")));
    return result;
}

}  // namespace transect::api
