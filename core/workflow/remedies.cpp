#include "core/workflow/remedies.h"

#include "core/workflow/project_surveys.h"
#include "core/workflow/survey_files.h"

namespace transect {
namespace {

bool isReadingSetting(const std::string& setting) {
    return setting == "time" || setting == "dates" || setting == "decimal" || setting == "zone" ||
           setting == "flagged" || setting == "z";
}

/// The kind of step that has a parameter of that name. Null if none has.
const StepKind* stepKindWith(const std::string& setting) {
    const auto found = std::ranges::find_if(stepKinds(), [&](const StepKind& kind) {
        return findParameter(kind.parameters, setting) != nullptr;
    });
    return found == stepKinds().end() ? nullptr : &*found;
}

/// It takes a number as text too, since that is what a user types.
void setParameter(Settings& settings, const Parameters& declared, const Remedy& remedy) {
    const Value value = parameterNamed(declared, remedy.setting).parse(toText(remedy.value));
    settings.erase(remedy.setting);
    if (value != Value()) settings[remedy.setting] = value;
}

void mendSurvey(SurveySpec& survey, const Remedy& remedy, const std::string& channel) {
    if (isReadingSetting(remedy.setting)) {
        survey.reading[remedy.setting] = toText(remedy.value);
        return;
    }
    if (remedy.setting == "keep") {
        const std::optional<Step> filter = filterOfText(toText(remedy.value));
        if (!filter) fail("{} is no filter", inQuotes(toText(remedy.value)));
        addStep(survey.recipe, *filter);
        return;
    }
    const StepKind& kind = *stepKindWith(remedy.setting);
    auto step = std::ranges::find_if(survey.recipe,
                                     [&](const Step& own) { return own.is(kind.name, channel); });
    if (step == survey.recipe.end()) {
        // A step that needs a file cannot be made of one setting.
        if (!kind.file_label.empty()) return;
        const std::size_t index = addStep(survey.recipe, {.kind = kind.name, .only_for = channel});
        step = survey.recipe.begin() + static_cast<std::ptrdiff_t>(index);
    }
    setParameter(step->settings, kind.parameters, remedy);
}

}  // namespace

bool isRemedyOfProject(const Remedy& remedy) {
    const std::string& setting = remedy.setting;
    return setting == "value" || setting == "keep" || setting == "match_levels" ||
           isReadingSetting(setting) || findParameter(modelParameters(), setting) ||
           stepKindWith(setting);
}

Scenario withRemedy(Scenario scenario, const Remedy& remedy,
                    const std::vector<std::string>& channels) {
    Fieldwork& fieldwork = scenario.fieldwork;
    if (!isRemedyOfProject(remedy)) fail("{} is no setting of a project", remedy.setting);
    if (remedy.setting == "value") {
        chooseChannel(scenario, toText(remedy.value));
    } else if (remedy.setting == "match_levels") {
        fieldwork.match_levels = true;
    } else if (findParameter(modelParameters(), remedy.setting)) {
        setParameter(fieldwork.model, modelParameters(), remedy);
    } else {
        for (std::size_t i = 0; i < channels.size(); ++i) {
            SurveySpec& survey = fieldwork.surveys.at(i);
            const bool is_meant = remedy.file.empty() || isNamed(survey, remedy.file);
            if (is_meant && !channels[i].empty()) mendSurvey(survey, remedy, channels[i]);
        }
    }
    return scenario;
}

bool isNamed(const SurveySpec& survey, const std::string& name) {
    return survey.file == name || titleOf(survey.file) == name;
}

std::string shortNameOf(const std::vector<SurveySpec>& surveys, std::size_t index) {
    const std::string title = titleOf(surveys.at(index).file);
    const auto namesakes = std::ranges::count_if(
        surveys, [&](const SurveySpec& survey) { return isNamed(survey, title); });
    return namesakes == 1 ? title : surveys[index].file;
}

}  // namespace transect
