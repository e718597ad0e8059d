#include "app/jobs/answer_flags.h"

#include "core/base/text.h"
#include "core/workflow/answers/questions.h"

namespace transect {

void AnswerFlags::declare(const Parameters& parameters, Flags& flags) {
    for (const Parameter& parameter : parameters) {
        const std::string flag = flagOf(parameter.name);
        if (parameter.kind == Parameter::Kind::Number) {
            flags.add(flag, parameter.unit == "m" ? "M" : "V", numbers_[parameter.name],
                      parameter.help);
        } else {
            const std::string shown =
                parameter.choices.empty() ? "TEXT" : joined(parameter.choices, "|");
            flags.add(flag, shown, texts_[parameter.name], parameter.help).oneOf(parameter.choices);
        }
    }
}

void AnswerFlags::declareThreshold(Flags& flags) {
    declare(thresholdParameters(), flags);
}

void AnswerFlags::declare(Flags& flags) {
    declareThreshold(flags);
    flags.add("--within", "FILE", within_,
              "Limit areas, volumes and means to this polygon. The map stays whole.");
    declare(storageParameters(), flags);
    declare(volumeParameters(), flags);
}

void AnswerFlags::declareSignature(Flags& flags) {
    declare(signatureParameters(), flags);
    flags.add("--logo", "FILE", logo_, "A picture for a chart and a report.");
}

void AnswerFlags::check() const {
    Questions::of(appliedTo({}).fieldwork.output.asked);
}

bool AnswerFlags::asksForSums() const {
    return !within_.empty() || std::ranges::any_of(numbers_, [](const auto& entry) {
        return entry.second.has_value();
    });
}

Scenario AnswerFlags::appliedTo(Scenario scenario) const {
    MapOutput& output = scenario.fieldwork.output;
    Settings given;
    for (const auto& [name, number] : numbers_) {
        if (number) given[name] = *number;
    }
    for (const auto& [name, text] : texts_) {
        if (!text.empty()) given[name] = text;
    }
    if (given.contains("above") || given.contains("below"))
        output.asked = withThreshold(output.asked, std::nullopt);
    for (const auto& [name, value] : given) output.asked[name] = value;
    if (!within_.empty()) output.within_file = InputFile(within_).path().string();
    if (!logo_.empty()) output.logo = InputFile(logo_).path().string();
    return scenario;
}

}  // namespace transect
