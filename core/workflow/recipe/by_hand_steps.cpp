#include "core/base/text.h"
#include "core/workflow/recipe/recipe.h"

namespace transect {
namespace {

std::string exclude(const Step& step, const Arguments& /*arguments*/, Worksheet& sheet) {
    std::size_t changed = 0;
    const std::size_t count = sheet.leaveOut("excluded", [&](const SurveyPoint& sample) {
        const auto listed = step.rows.find(sample.row);
        if (listed == step.rows.end()) return false;
        if (listed->second != sample.value) {
            ++changed;
            return false;
        }
        sheet.excluded.push_back(sample);
        return true;
    });
    if (changed > 0)
        sheet.survey.warnings.push_back(
            fmt::format("{} has changed: {} of the rows that were excluded hold other values now, "
                        "and are kept.",
                        sheet.table.file().path().filename().string(), changed));
    return fmt::format("Exclude by hand: {} left out.", formatNumber(real(count), 9));
}

}  // namespace

StepKind excludeStepKind() {
    return {.name = "exclude", .title = "Exclude", .apply = exclude, .has_form = false};
}

void setExcluded(std::vector<Step>& recipe, const std::string& channel, const SurveyPoint& sample,
                 bool is_excluded) {
    const auto isOfChannel = [&](const Step& step) {
        return step.kind == "exclude" && (step.only_for.empty() || step.only_for == channel);
    };
    if (is_excluded) {
        if (std::ranges::none_of(recipe, isOfChannel))
            recipe.push_back({.kind = "exclude", .only_for = channel});
        std::ranges::find_if(recipe, isOfChannel)->rows[sample.row] = sample.value;
        return;
    }
    for (Step& step : recipe) {
        if (isOfChannel(step)) step.rows.erase(sample.row);
    }
    std::erase_if(recipe, [&](const Step& step) { return isOfChannel(step) && step.rows.empty(); });
}

}  // namespace transect
