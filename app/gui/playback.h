#pragma once

#include <QElapsedTimer>
#include <QTimer>

#include "app/gui/mission_runner.h"
#include "core/workflow/replay.h"
#include "widgets/jobs/latest_job.h"

namespace transect {

/// A fresh path. Simulations are kept for a while, in case the user wants one after all.
QString newSimulationFile();

/// A fresh path for a mission that is never cleared away.
QString newMissionFile(const QString& prefix);

/// The time cursor that all views share: over a mission that runs, or one that was recorded.
class Playback : public QObject {
    Q_OBJECT

public:
    explicit Playback(QObject* parent = nullptr);
    ~Playback() override;

    /// Drops the mission, and waits at the start of a new one.
    void setProject(Project project);
    /// Leaves any mission on show, and keeps `project` for the next reset.
    void setNextProject(Project project);
    /// Throws unless the mission on show can go on in `project`, which needs the same frame.
    void requireFrameOf(const Project& project) const;
    /// The running mission, if any, takes the new fields at once.
    void setFields(Project project);
    void openReplay(std::shared_ptr<const Replay> replay, const QString& file);
    /// Plays a simulation of the project that something other than its algorithm drives.
    void simulateWith(MissionRunner::Factory factory, const QString& file);
    /// Runs a mission whose fleet keeps its own time, and so cannot be paused.
    void runLive(MissionRunner::Factory factory, const QString& file);

    void play(bool backwards = false);
    void pause();
    void step(bool backwards = false);
    void seek(double time_s);
    void stop();
    /// A live mission is about to end, even if its algorithm never answers.
    void expectStop() {
        if (runner_) runner_->expectStop();
    }
    void reset() { setProject(next_.value_or(project_)); }
    /// Starts a simulation from the moment shown, with the settings of `project`.
    void branch(Project project);
    void setSpeed(double speed);
    /// Whether the mission runs, with the cursor at its present.
    bool isAtPresent() const { return runner_ && !isOver() && !cursor_s_; }
    /// It then stops a robot and leaves its work to the others, or takes it back.
    void setFailed(int robot, bool has_failed);

    /// That of the mission on show.
    const Project& project() const { return replay_ && !runner_ ? replay_->project() : project_; }
    const Snapshot& snapshot() const { return shown_; }
    /// The mission as far as it has got, wherever the cursor is.
    Snapshot wholeMission() const { return runner_ ? live_.snapshot : replay_->end(); }
    const QString& missionFile() const { return file_; }
    const std::string& stage() const { return live_.stage; }
    bool isPlaying() const { return playing_; }
    bool isBackwards() const { return playing_ && backwards_; }
    bool isLive() const { return is_live_ && !isOver(); }
    bool hasMission() const { return runner_ || replay_; }
    bool isRecording() const { return replay_ && !runner_; }
    /// Nothing more will happen after the furthest time.
    bool isOver() const {
        return runner_ ? live_.snapshot.stop_reason || !live_.error.empty() : replay_ != nullptr;
    }
    /// The cursor is where it was asked to be, and the mission file is complete.
    bool isSettled() const {
        return !playing_ && !loader_.isBusy() && (!runner_ || live_.resting) &&
               (!cursor_s_ || *cursor_s_ == shown_.time_s);
    }
    double speed() const { return speed_; }
    double furthestS() const {
        return runner_ ? live_.snapshot.time_s : replay_ ? replay_->durationS() : 0;
    }
    /// The length of the timeline: the mission's, as far as it can be foreseen.
    double spanS() const;

signals:
    void moved();
    void stateChanged();
    void failed(const QString& message);
    /// The mission goes on, but its file cannot be written, or can be again.
    void fileTroubled(const QString& message);
    void warned(const transect::Warnings& warnings);

private:
    void start(MissionRunner::Factory factory, const QString& file);
    void ensureRunner();
    void tick();
    void takeNews();
    void followCursor(double elapsed_s);
    void setPlaying(bool playing);

    Project project_;
    std::optional<Project> next_;
    std::unique_ptr<MissionRunner> runner_;
    MissionRunner::State live_;
    std::shared_ptr<const Replay> replay_;
    QString file_;
    Snapshot shown_;
    /// Set while the view is in the past.
    std::optional<double> cursor_s_;
    double speed_ = 1;
    double usual_speed_ = 0;
    bool playing_ = false;
    bool backwards_ = false;
    bool is_live_ = false;
    QTimer timer_;
    QElapsedTimer clock_;
    LatestJob loader_;
    /// Waits for dropped missions to wind up, so that the window need not.
    QThreadPool reaper_;
};

}  // namespace transect
