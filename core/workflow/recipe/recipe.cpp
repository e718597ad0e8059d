#include "core/workflow/recipe/recipe.h"

#include "core/base/text.h"

namespace transect {

StepKind filterStepKind();
StepKind excludeStepKind();
StepKind restoreStepKind();
StepKind unitStepKind();
StepKind offsetStepKind();
StepKind waterLevelStepKind();
StepKind lagStepKind();
StepKind positionsStepKind();

const std::vector<StepKind>& stepKinds() {
    static const std::vector<StepKind> registry{
        filterStepKind(), excludeStepKind(),    restoreStepKind(), unitStepKind(),
        offsetStepKind(), waterLevelStepKind(), lagStepKind(),     positionsStepKind(),
    };
    return registry;
}

const StepKind& stepKindNamed(const std::string& name) {
    std::vector<std::string> names;
    for (const StepKind& kind : stepKinds()) {
        if (kind.name == name) return kind;
        names.push_back(kind.name);
    }
    fail("there is no step {}; the steps are {}", inQuotes(name), joined(names));
}

std::size_t Worksheet::leaveOut(const std::string& reason,
                                const std::function<bool(const SurveyPoint&)>& is_out) {
    const std::size_t count = std::erase_if(survey.samples, is_out);
    if (count > 0) survey.skipped[reason] += count;
    return count;
}

std::vector<std::string> followRecipe(const std::vector<Step>& recipe, Worksheet& sheet) {
    std::vector<std::string> notes;
    for (const Step& step : recipe) {
        const StepKind& kind = stepKindNamed(step.kind);
        const Arguments arguments(kind.parameters, step.settings);
        if (step.only_for.empty() || step.only_for == sheet.survey.channel()) {
            notes.push_back(kind.apply(step, arguments, sheet));
        } else {
            notes.push_back(fmt::format("{}: only for {}.", kind.title, step.only_for));
        }
    }
    return notes;
}

}  // namespace transect
