#include "core/base/text.h"
#include "core/workflow/recipe/other_channel.h"
#include "core/workflow/recipe/recipe.h"

namespace transect {
namespace {

std::string rangeText(double min, double max) {
    constexpr int kDigits = 6;
    if (std::isinf(max))
        return std::isinf(min) ? "any number" : formatNumber(min, kDigits) + " or more";
    if (std::isinf(min)) return formatNumber(max, kDigits) + " or less";
    return formatNumber(min, kDigits) + " to " + formatNumber(max, kDigits);
}

std::string filter(const Step& step, const Arguments& arguments, Worksheet& sheet) {
    const double min = arguments.optional("min").value_or(-kInfinity);
    const double max = arguments.optional("max").value_or(kInfinity);
    if (min > max) fail("a filter from {} to {} keeps nothing", min, max);
    std::string name = sheet.survey.channel();
    std::optional<OtherChannel> other;
    if (!step.channel.empty()) {
        const Survey& channel = sheet.table.channel(step.channel, sheet.progress);
        // A mission's reader warns when it gives its mapped channel in place of another.
        if (std::ranges::count(channel.findings, "other_channel", &Finding::kind) > 0)
            fail("the mission has no channel {} to filter by", inQuotes(step.channel));
        name = channel.channel();
        other.emplace(channel);
    }
    const bool names_channel = other || sheet.survey.format == "table";
    const std::size_t count = sheet.leaveOut(
        names_channel ? "filtered out by " + name : "filtered out", [&](const SurveyPoint& sample) {
            const double value = other ? other->at(sample) : sample.value;
            return std::isnan(value) || value < min || value > max;
        });
    return fmt::format("Keep where {} is {}: {} left out.", name, rangeText(min, max),
                       formatNumber(real(count), 9));
}

}  // namespace

StepKind filterStepKind() {
    return {.name = "filter",
            .title = "Filter",
            .parameters = {Parameter::number("min", "Keep from", "", -1e300, 1e300, {},
                                             "The least that is kept.", "any"),
                           Parameter::number("max", "Keep up to", "", -1e300, 1e300, {},
                                             "The most that is kept.", "any")},
            .apply = filter,
            .channel_label = "Filter by"};
}

Step filterStep(std::string channel, double min, double max) {
    Step step{.kind = "filter", .channel = std::move(channel)};
    if (std::isfinite(min)) step.settings["min"] = min;
    if (std::isfinite(max)) step.settings["max"] = max;
    return step;
}

}  // namespace transect
