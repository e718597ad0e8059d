#include "core/base/text.h"
#include "core/workflow/recipe/recipe.h"
#include "core/workflow/survey_files.h"

/// The steps that list single samples: those that the user left out, and those that they want in.
namespace transect {
namespace {

/// Whether the step lists the sample, with the value that it still has.
bool isListed(const Step& step, const SurveyPoint& sample) {
    const auto listed = step.rows.find(sample.row);
    return listed != step.rows.end() && listed->second == sample.valueAsRead();
}

void warnIfChanged(const Step& step, std::string_view done, std::string_view now,
                   Worksheet& sheet) {
    const auto changed =
        std::ranges::count_if(sheet.survey.samples, [&](const SurveyPoint& sample) {
            return step.rows.contains(sample.row) && !isListed(step, sample);
        });
    if (changed == 0) return;
    sheet.survey.findings.push_back(
        {"file_changed",
         fmt::format(
             "{} has changed: {} of the rows that were {} hold other values now, and are {}.",
             titleOf(sheet.table.file().name()), changed, done, now)});
}

std::string exclude(const Step& step, const Arguments& /*arguments*/, Worksheet& sheet) {
    warnIfChanged(step, "excluded", "kept", sheet);
    const std::size_t count = sheet.leaveOut("excluded", [&](const SurveyPoint& sample) {
        if (!isListed(step, sample)) return false;
        sheet.excluded.push_back(sample);
        return true;
    });
    return fmt::format("Exclude by hand: {} left out.", formatNumber(real(count), 9));
}

std::string restore(const Step& step, const Arguments& /*arguments*/, Worksheet& sheet) {
    warnIfChanged(step, "restored", "cleaned like the rest", sheet);
    std::size_t count = 0;
    for (SurveyPoint& sample : sheet.survey.samples) {
        if (!isListed(step, sample)) continue;
        sample.is_restored = true;
        ++count;
    }
    return fmt::format("Restore by hand: {} kept from cleaning.", formatNumber(real(count), 9));
}

void setListed(std::vector<Step>& recipe, const std::string& kind, const std::string& channel,
               const SurveyPoint& sample, bool is_listed) {
    const auto isOfChannel = [&](const Step& step) { return step.is(kind, channel); };
    if (is_listed) {
        if (std::ranges::none_of(recipe, isOfChannel))
            recipe.push_back({.kind = kind, .only_for = channel});
        std::ranges::find_if(recipe, isOfChannel)->rows[sample.row] = sample.valueAsRead();
        return;
    }
    for (Step& step : recipe) {
        if (isOfChannel(step)) step.rows.erase(sample.row);
    }
    std::erase_if(recipe, [&](const Step& step) { return isOfChannel(step) && step.rows.empty(); });
}

}  // namespace

StepKind excludeStepKind() {
    return {.name = "exclude", .title = "Exclude", .apply = exclude, .has_form = false};
}

StepKind restoreStepKind() {
    return {.name = "restore", .title = "Restore", .apply = restore, .has_form = false};
}

void setExcluded(std::vector<Step>& recipe, const std::string& channel, const SurveyPoint& sample,
                 bool is_excluded) {
    setListed(recipe, "exclude", channel, sample, is_excluded);
}

void setRestored(std::vector<Step>& recipe, const std::string& channel, const SurveyPoint& sample,
                 bool is_restored) {
    setListed(recipe, "restore", channel, sample, is_restored);
}

}  // namespace transect
