#include "app/cli/command.h"
#include "core/algorithms/registry.h"
#include "core/base/text.h"
#include "core/io/format.h"
#include "core/mission/scenario.h"
#include "core/workflow/examples.h"

namespace transect::cli {
namespace {

Json describe(const Parameters& parameters) {
    Json json = Json::object();
    for (const Parameter& parameter : parameters) {
        const std::string fallback = toText(parameter.fallback);
        json[parameter.name] = {{"unit", parameter.unit},
                                {"range", parameter.rule()},
                                {"default", fallback.empty() ? parameter.unset_text : fallback},
                                {"help", parameter.help}};
    }
    return json;
}

class ListCommand final : public Command {
public:
    ListCommand() : Command("list", "Name the algorithms and the examples.") {}

    void declare(Flags& flags) override {
        flags.add(
            "name", "NAME", topic_,
            "An algorithm, \"scenario\" or \"model\", to list its parameters; or \"formats\".");
    }

    Json run(const Context& /*context*/) override {
        if (topic_ == "scenario") return {{"parameters", describe(scenarioParameters())}};
        if (topic_ == "model") return {{"parameters", describe(modelParameters())}};
        if (topic_ == "formats") {
            Json extensions;
            for (const Format& format : formats()) extensions[format.title] = format.extensions;
            return {{"formats", extensions}};
        }
        if (!topic_.empty())
            return {{"summary", algorithmNamed(topic_).summary},
                    {"parameters", describe(algorithmNamed(topic_).parameters)}};
        return {{"algorithms", algorithmNames()}, {"examples", exampleNames()}};
    }

private:
    std::string topic_;
};

}  // namespace

std::unique_ptr<Command> listCommand() {
    return std::make_unique<ListCommand>();
}

}  // namespace transect::cli
