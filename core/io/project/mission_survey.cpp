#include "core/io/project/mission_survey.h"

#include "core/base/text.h"
#include "core/io/logs/scanners.h"
#include "core/io/project/mission_record.h"
#include "core/io/table/heading.h"

namespace transect {
namespace {

/// The mapped channel, and then the others.
std::vector<std::string> channelsOf(const Snapshot& end, const Quantity& mapped) {
    std::vector<std::string> names{mapped.name};
    for (const ChannelReading& reading : end.readings) {
        if (std::ranges::find(names, reading.channel->name) == names.end())
            names.push_back(reading.channel->name);
    }
    return names;
}

/// Those of the channel that the options ask for, which becomes the survey's quantity.
std::vector<Sample> samplesAskedFor(const Snapshot& end, const ReadingOptions& options,
                                    Survey& survey) {
    const std::string& asked = options.value;
    const bool means_mapped = asked.empty() || asked == "1" || lowercase(asked) == "value" ||
                              Heading(survey.quantity.label()).answersTo(asked);
    if (means_mapped) return end.correctedSamples();
    // A link reads the depth unless told otherwise, whatever the scenario calls its quantity.
    const bool may_mean_mapped =
        sameChannel(asked, "depth") && std::ranges::count(survey.channels, "depth") == 0;
    if (end.readings.empty() || may_mean_mapped) {
        survey.findings.push_back(
            {"other_channel", fmt::format("The mission has no {}, so its {} is used.",
                                          inQuotes(asked), inQuotes(survey.quantity.name))});
        return end.correctedSamples();
    }
    const std::string channel = chooseChannel(survey.channels, options, survey.findings);
    if (channel == survey.quantity.name) return end.correctedSamples();
    std::vector<Sample> samples;
    for (const ChannelReading& reading : end.readings) {
        if (reading.channel->name != channel) continue;
        survey.quantity = *reading.channel;
        samples.push_back({reading.time_s, reading.robot, reading.position, reading.value});
    }
    return samples;
}

Survey missionSurvey(const InputFile& file, const ReadingOptions& options) {
    const MissionRecord record = readMission(file);
    const Snapshot& end = record.end;
    Survey survey{"mission", record.ground.frame.crs(), record.ground.field.quantity};
    if (const auto& field = record.scenario.field; field && !field->name.empty())
        survey.quantity = {field->name, field->unit};
    survey.channels = channelsOf(end, survey.quantity);
    survey.channels_share_rows = false;
    if (record.repeats > 0) survey.skipped["repeat of a ping"] = record.repeats;
    for (int robot = 0; robot < std::ssize(end.robots); ++robot)
        survey.robots.push_back(end.nameOf(robot));
    const std::vector<Sample> samples = samplesAskedFor(end, options, survey);
    std::vector<Point> positions;
    for (const Sample& sample : samples) positions.push_back(sample.position);
    positions = record.ground.frame.toSource(std::move(positions));
    survey.positions = positions.size();
    survey.bounds = Box::of(positions);
    for (std::size_t i = 0; i < samples.size(); ++i) {
        survey.samples.push_back({.position = positions[i],
                                  .value = samples[i].value,
                                  .time_s = samples[i].time_s,
                                  .row = i,
                                  .robot = samples[i].robot,
                                  .utc_s = end.utcOf(samples[i].robot, samples[i].time_s)});
    }
    return survey;
}

bool isMission(const FileHead& head) {
    // Where SQLite keeps its application_id.
    constexpr std::size_t kIdOffset = 68;
    return head.bytes.starts_with("SQLite format 3") && head.bytes.find("TRSC") == kIdOffset;
}

}  // namespace

Format missionFormat() {
    return {"Transect mission", FileKind::Mission, {".transect"}, missionSurvey, isMission};
}

}  // namespace transect
