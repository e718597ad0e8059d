#include "app/link/recorder.h"

#include "core/base/calendar.h"
#include "core/io/output_file.h"

namespace transect {

void Recorder::begin(const SurveyPoint& first) {
    // Until the end, the area is a placeholder around the first fix.
    Findings none;
    const Survey stub{.crs = survey_.crs,
                      .quantity = survey_.quantity,
                      .track = {{first.position, 0, 0}, {first.position, 0, 1}}};
    const Project project = recordingOf({stub}, path_.stem(), none).project;
    frame_ = project.frame();
    keeper_.emplace(std::make_unique<MissionWriter>(path_, project.scenario, *project.ground),
                    project.scenario, project.ground);
}

void Recorder::callRoll(double vehicle_s) {
    const std::string name =
        station_.withHelms([](const Station::Helms& helms) { return helms.front()->name(0); });
    // The vehicle's own UTC comes from its satellites, and so is the better one.
    roll_.push(
        {std::max(0.0, vehicle_s - zero_s_), 0, name, isUtc(vehicle_s) ? vehicle_s : utcNowS()});
}

void Recorder::keepOthers(const std::vector<SamplePlacer::Event>& events) {
    for (const SamplePlacer::Event& event : events) {
        const double earliest_s = readings_.size() == 0 ? 0 : readings_.view().back().time_s;
        const double latest_s = survey_.track.back().time_s;
        const double time_s = std::max(earliest_s, std::min(latest_s, event.time_s - zero_s_));
        readings_.push({time_s, 0, frame_.toLocal(event.position), event.value, event.channel});
    }
}

Recording Recorder::wholeRecording() {
    Recording recording = recordingOf({survey_}, path_.stem(), survey_.findings);
    const LogView<ChannelReading> kept = readings_.view();
    std::vector<ChannelReading> readings(kept.begin(), kept.end());
    for (ChannelReading& reading : readings)
        reading.position = recording.project.frame().toLocal(frame_.toSource(reading.position));
    recording.events.readings = LogView(std::move(readings));
    recording.events.roll = roll_.view();
    return recording;
}

void Recorder::update(bool last) {
    const std::vector<SamplePlacer::Event> events = station_.withHelms(
        [last](const Station::Helms& helms) { return helms.front()->takeEvents(last); });
    const std::vector<SamplePlacer::Event> others = station_.withHelms(
        [](const Station::Helms& helms) { return helms.front()->takeOtherEvents(); });
    const HelmView view = station_.views().front();
    survey_.quantity = view.quantity;
    survey_.skipped = view.skipped;
    survey_.channels = view.channels;
    for (const SamplePlacer::Event& event : events) {
        const bool is_fix = std::isnan(event.value);
        std::vector<SurveyPoint>& points = is_fix ? survey_.track : survey_.samples;
        const double earliest_s = points.empty() ? 0 : points.back().time_s;
        // A vehicle that restarts, or sets its clock, goes on from where it was.
        if (const double step_s = event.time_s - zero_s_ - earliest_s;
            is_fix && (points.empty() || step_s < 0 || step_s > 30 * kDayS)) {
            zero_s_ += step_s;
            callRoll(event.time_s);
        }
        const SurveyPoint& point = points.emplace_back(
            SurveyPoint{event.position, is_fix ? 0 : event.value,
                        std::max(earliest_s, event.time_s - zero_s_), points.size()});
        if (!keeper_) {
            survey_.crs = view.geographic ? Crs::wgs84() : Crs();
            begin(point);
        }
        is_fix ? track_.push({point.time_s, 0, frame_.toLocal(point.position)})
               : samples_.push({point.time_s, 0, frame_.toLocal(point.position), point.value});
    }
    if (!keeper_) return;
    keepOthers(others);
    keeper_->record(
        {.time_s = std::max(survey_.track.back().time_s,
                            survey_.samples.empty() ? 0 : survey_.samples.back().time_s),
         .robots = {{track_.view()}},
         .samples = samples_.view(),
         .readings = readings_.view(),
         .roll = roll_.view()});
}

std::filesystem::path Recorder::finish() {
    update(true);
    if (!keeper_) return {};
    std::filesystem::path file = keeper_->flush();
    for (const std::string& news : keeper_->takeNews())
        survey_.findings.push_back({"recording", news});
    keeper_.reset();
    if (file.empty()) fail("{}: the end of the recording could not be written", path_.string());
    if (survey_.track.back().time_s == 0) return file;
    try {
        // Made beside the recording, which stays as it is until the new file is whole.
        const PendingFile mapped(file);
        remap(wholeRecording(), ModelSpec(), mapped.path());
        copyMission(mapped.path(), file);
    } catch (const Error& error) {
        survey_.findings.push_back(
            {"recording",
             fmt::format("{} has every sample, but no maps ({}).", file.string(), error.what())});
    }
    return file;
}

}  // namespace transect
