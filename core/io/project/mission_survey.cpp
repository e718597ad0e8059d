#include "core/io/project/mission_survey.h"

#include "core/io/project/mission_record.h"

namespace transect {
namespace {

Survey missionSurvey(const InputFile& file, const ReadingOptions& options) {
    const MissionRecord record = readMission(file);
    Survey survey{"mission", record.ground.frame.crs(), record.ground.field.quantity};
    if (const auto& field = record.scenario.field; field && !field->name.empty())
        survey.quantity = {field->name, field->unit};
    survey.channels = {survey.quantity.name};
    if (record.repeats > 0) survey.skipped["repeat of a ping"] = record.repeats;
    // As `export` writes them.
    for (std::size_t robot = 0; robot < record.end.robots.size(); ++robot)
        survey.robots.push_back(std::to_string(robot));
    const std::vector<Sample> samples = record.end.correctedSamples();
    std::vector<Point> positions;
    for (const Sample& sample : samples) positions.push_back(sample.position);
    positions = record.ground.frame.toSource(std::move(positions));
    survey.positions = positions.size();
    survey.bounds = Box::of(positions);
    for (std::size_t i = 0; i < samples.size(); ++i) {
        if (std::ranges::all_of(options.filters, [&](const RangeFilter& filter) {
                return filter.keeps(samples[i].value);
            })) {
            survey.samples.push_back(
                {positions[i], samples[i].value, samples[i].time_s, i, samples[i].robot});
        } else {
            survey.skip("filtered out");
        }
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
