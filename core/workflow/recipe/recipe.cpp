#include "core/workflow/recipe/recipe.h"

#include "core/base/text.h"
#include "core/field/length_unit.h"

namespace transect {

StepKind filterStepKind();
StepKind textFilterStepKind();
StepKind dateFilterStepKind();
StepKind excludeStepKind();
StepKind restoreStepKind();
StepKind fromUnitStepKind();
StepKind signStepKind();
StepKind unitStepKind();
StepKind offsetStepKind();
StepKind waterLevelStepKind();
StepKind lagStepKind();
StepKind positionsStepKind();
StepKind sensorOffsetStepKind();

namespace {

/// A draft or a tide moves a bed by a little. To lift most of it out of the water takes a height
/// above the sea, or a wrong unit.
void warnIfSideChanged(Worksheet& sheet) {
    Survey& survey = sheet.survey;
    if (!survey.quantity.isDepth() && !sheet.lowest_level) return;
    const auto changed = std::ranges::count_if(survey.samples, [&](const SurveyPoint& sample) {
        return (sheet.is_turned ? -1 : 1) * sample.value * sample.valueAsRead() < 0;
    });
    if (2 * changed <= std::ssize(survey.samples)) return;
    const std::string what = changed == std::ssize(survey.samples) ? "every depth" : "most depths";
    if (!sheet.lowest_level) {
        survey.findings.push_back(
            {"sign_changed",
             fmt::format("The offset turns the sign of {}. Unless it is meant to make heights of "
                         "them, check its sign and its unit.",
                         what),
             Gravity::Grave});
        return;
    }
    survey.findings.push_back(
        {"sign_changed",
         fmt::format("Taking off the water level turns the sign of {}, so the gauge does not count "
                     "from the chart's datum. Give its reading at that datum, or check its unit.",
                     what),
         Gravity::Grave,
         Remedy{"datum", *sheet.lowest_level, "count from the gauge's lowest reading"}});
}

}  // namespace

double metresInUnitOf(const Quantity& quantity) {
    const std::optional<double> metres = quantity.unit.empty() ? 1 : metresIn(quantity.unit);
    if (!metres)
        fail("{} is in {}, which is no unit of length", quantity.name, inQuotes(quantity.unit));
    return *metres;
}

int sideOf(const Survey& survey) {
    std::ptrdiff_t lead = 0;
    for (const SurveyPoint& sample : survey.samples) {
        if (sample.value > 0) ++lead;
        if (sample.value < 0) --lead;
    }
    return static_cast<int>(std::clamp<std::ptrdiff_t>(lead, -1, 1));
}

std::size_t addStep(std::vector<Step>& recipe, Step step) {
    auto place = recipe.end();
    if (stepKindNamed(step.kind).describes_file)
        place = std::ranges::find_if(
            recipe, [](const Step& own) { return stepKindNamed(own.kind).is_for_one_channel; });
    const auto index = static_cast<std::size_t>(place - recipe.begin());
    recipe.insert(place, std::move(step));
    return index;
}

const std::vector<StepKind>& stepKinds() {
    static const std::vector<StepKind> registry{
        filterStepKind(),       textFilterStepKind(), dateFilterStepKind(), excludeStepKind(),
        restoreStepKind(),      fromUnitStepKind(),   signStepKind(),       unitStepKind(),
        offsetStepKind(),       waterLevelStepKind(), lagStepKind(),        positionsStepKind(),
        sensorOffsetStepKind(),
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
    const auto follow = [&](const Step& step) {
        const StepKind& kind = stepKindNamed(step.kind);
        const Arguments arguments(kind.parameters, step.settings);
        if (!step.is(step.kind, sheet.survey.channel()))
            return fmt::format("{}: only for {}.", kind.title, step.only_for);
        return kind.apply(step, arguments, sheet);
    };
    // The sensor is placed first, wherever its step stands. Its direction needs the whole track,
    // and an estimated lag would otherwise take the sensor's place for a delay.
    const auto placesSensor = [&](const Step& step) {
        return step.is("sensor_offset", sheet.survey.channel());
    };
    const auto placing = std::find_if(recipe.rbegin(), recipe.rend(), placesSensor);
    std::string placed;
    if (placing == recipe.rend()) {
        placeSensorAsStated(sheet);
    } else {
        placed = follow(*placing);
    }
    std::vector<std::string> notes;
    for (const Step& step : recipe) {
        if (!placesSensor(step)) {
            notes.push_back(follow(step));
        } else {
            notes.push_back(&step == &*placing ? placed : "Place the sensor: replaced below.");
        }
    }
    warnIfSideChanged(sheet);
    return notes;
}

}  // namespace transect
