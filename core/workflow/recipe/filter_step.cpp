#include "core/base/text.h"
#include "core/workflow/recipe/recipe.h"

namespace transect {
namespace {

/// Another channel's value at each sample: that of the same row, or in a log the robot's latest.
class OtherChannel {
public:
    explicit OtherChannel(const Survey& other)
        : by_row_(other.channels_share_rows), readings_(other.samples) {
        if (!by_row_) std::ranges::stable_sort(readings_, {}, momentOf);
    }

    /// NaN where it has none.
    double at(const SurveyPoint& sample) const {
        if (by_row_) {
            const auto found =
                std::ranges::lower_bound(readings_, sample.row, {}, &SurveyPoint::row);
            return found != readings_.end() && found->row == sample.row ? found->value : kNoValue;
        }
        const auto first =
            std::ranges::lower_bound(readings_, sample.robot, {}, &SurveyPoint::robot);
        if (first == readings_.end() || first->robot != sample.robot) return kNoValue;
        const auto after = std::ranges::upper_bound(readings_, momentOf(sample), {}, momentOf);
        return after == first ? first->value : std::prev(after)->value;
    }

private:
    static std::pair<int, double> momentOf(const SurveyPoint& reading) {
        return {reading.robot, reading.time_s};
    }

    bool by_row_;
    std::vector<SurveyPoint> readings_;
};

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
        if (channel.format == "mission" && !channel.warnings.empty())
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
