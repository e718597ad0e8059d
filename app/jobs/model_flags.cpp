#include "app/jobs/model_flags.h"

#include "core/base/text.h"
#include "core/workflow/saved_model.h"

namespace transect {

void ModelFlags::declare(Flags& flags) {
    for (const Parameter& parameter : modelParameters()) {
        const std::string flag = flagOf(parameter.name);
        if (parameter.kind == Parameter::Kind::Choice) {
            flags
                .add(flag, joined(parameter.choices, "|"), choices_[parameter.name], parameter.help)
                .oneOf(parameter.choices);
        } else if (parameter.kind == Parameter::Kind::Text) {
            flags.add(flag, "NAME|V", choices_[parameter.name], parameter.help);
        } else if (parameter.kind == Parameter::Kind::Flag) {
            flags.addSwitch(flag, switches_[parameter.name], parameter.help);
        } else {
            flags.add(flag, parameter.unit == "m" ? "M" : "V", numbers_[parameter.name],
                      parameter.help);
        }
    }
    flags.add("--model", "X.json", model_file_,
              "Use a model that --save-model wrote, and learn nothing.");
    flags.add("--shoreline", "FILE", shoreline_,
              "Only these lines of the outline are shore. The rest is a dam or open water.");
}

ModelSpec ModelFlags::options(const JobContext& context, Scenario project) const {
    Settings& settings = project.fieldwork.model;
    for (const auto& [name, choice] : choices_) {
        if (!choice.empty()) settings[name] = choice;
    }
    for (const auto& [name, number] : numbers_) {
        if (number) settings[name] = *number;
    }
    for (const auto& [name, is_on] : switches_) {
        if (is_on) settings[name] = true;
    }
    if (!model_file_.empty()) project.fieldwork.model_file = InputFile(model_file_).path().string();
    ModelSpec spec = modelSpecOf(project);
    spec.seed = static_cast<std::uint64_t>(context.seed.value_or(1));
    spec.validate();
    if (!shoreline_.empty() && !spec.shore)
        throw UsageError("--shoreline needs --shore V, the value on it");
    return spec;
}

}  // namespace transect
