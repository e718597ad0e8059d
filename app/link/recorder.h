#pragma once

#include "app/link/station.h"
#include "core/io/project/mission_keeper.h"
#include "core/io/survey.h"
#include "core/workflow/log_replay.h"

namespace transect {

/// Writes what the station's one robot reports into a mission file, by the messages' own times.
class Recorder {
public:
    Recorder(Station& station, std::filesystem::path path)
        : station_(station), path_(std::move(path)) {}

    /// Saves what has arrived since the last call.
    void update(bool last = false);
    /// Trouble with the file, since the last call.
    Warnings takeNews() { return keeper_ ? keeper_->takeNews() : Warnings(); }
    /// Gives the file an area around the whole track, and its maps. Returns the file, which is a
    /// spare one if the first cannot be written, and throws if none can.
    std::filesystem::path finish();
    /// With times from the first fix.
    const Survey& survey() const { return survey_; }

private:
    void begin(const SurveyPoint& first);
    /// The vehicle's clock starts, or has jumped, at this fix.
    void callRoll(double vehicle_s);
    void keepOthers(const std::vector<SamplePlacer::Event>& events);
    Recording wholeRecording();

    Station& station_;
    std::filesystem::path path_;
    Survey survey_;
    double zero_s_ = 0;
    Frame frame_;
    AppendLog<Pose> track_;
    AppendLog<Sample> samples_;
    AppendLog<ChannelReading> readings_;
    AppendLog<RollCall> roll_;
    std::optional<MissionKeeper> keeper_;
};

}  // namespace transect
