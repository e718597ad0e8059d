#include "core/workflow/sample_depths.h"

#include "core/base/text.h"
#include "core/field/length_unit.h"
#include "core/io/table/heading.h"
#include "core/workflow/gathered_survey.h"
#include "core/workflow/recipe/other_channel.h"

namespace transect {
namespace {

void copyDepthColumn(Survey& survey, const SampleTable& table, const std::string& name,
                     const Progress& progress) {
    const std::string channel = channelLike(survey, name);
    if (channel.empty())
        fail("{}: there is no column {} for the depths; it has {}", table.file().name(),
             inQuotes(name), joined(survey.channels));
    if (channel == survey.channel())
        failWith({"value", {}, "name what is to be mapped"},
                 "{} cannot be both the value and the depth of a reading", inQuotes(channel));
    const Survey& column = table.channel(channel, progress);
    const double unit_m = metresBelowSurfaceIn(column.quantity.unit, column.quantity.name);
    const OtherChannel depths(column);
    for (SurveyPoint& sample : survey.samples)
        sample.depth_m = static_cast<float>(unit_m * depths.at(sample));
    survey.columns["z"] = channel;
}

}  // namespace

void attachDepths(Survey& survey, const SampleTable& table, const std::string& name,
                  const Progress& progress) {
    if (!survey.columns.contains("z")) copyDepthColumn(survey, table, name, progress);
    const std::size_t lacking = std::erase_if(
        survey.samples, [](const SurveyPoint& sample) { return std::isnan(sample.depth_m); });
    if (lacking > 0) survey.skipped["no depth"] += lacking;
    const auto upward = std::ranges::count_if(
        survey.samples, [](const SurveyPoint& sample) { return sample.depth_m < 0; });
    if (2 * upward <= std::ssize(survey.samples)) return;
    for (SurveyPoint& sample : survey.samples) sample.depth_m = -sample.depth_m;
    survey.findings.push_back(
        {"depth_turned",
         fmt::format("{} is negative under water, so its sign is turned.", survey.columns.at("z")),
         Gravity::Note});
}

std::vector<double> depthsInMetres(std::vector<double> numbers, const Quantity& column) {
    const double factor =
        (spreadOf(numbers).mean < 0 ? -1 : 1) * metresBelowSurfaceIn(column.unit, column.name);
    for (double& number : numbers) number *= factor;
    return numbers;
}

std::string spareDepthChannel(const Survey& survey) {
    if (survey.quantity.isDepth() || survey.columns.contains("z")) return {};
    const auto found = std::ranges::find_if(survey.channels, [&](const std::string& channel) {
        return channel != survey.channel() && Heading(channel).quantity.isDepth();
    });
    return found == survey.channels.end() ? "" : *found;
}

}  // namespace transect
