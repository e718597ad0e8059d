#include "app/gui/playback.h"

#include <QDateTime>
#include <QDir>
#include <QUuid>

#include "app/gui/document.h"
#include "core/workflow/simulation.h"
#include "widgets/jobs/thread_priority.h"
#include "widgets/style/theme.h"

namespace transect {

QString newSimulationFile() {
    constexpr int kKept = 20;
    const QDir folder(dataFolder("simulations"));
    const QFileInfoList files =
        folder.entryInfoList({"simulation-*.transect"}, QDir::Files, QDir::Time);
    for (const QFileInfo& file : files.mid(kKept)) {
        if (file.lastModified().secsTo(QDateTime::currentDateTime()) > 3600)
            QFile::remove(file.filePath());
    }
    return folder.filePath(QString("simulation-%1-%2.transect")
                               .arg(QDateTime::currentDateTime().toString("yyyyMMdd-HHmmss"),
                                    QUuid::createUuid().toString(QUuid::Id128).left(6)));
}

QString newMissionFile(const QString& prefix) {
    const QString now = QDateTime::currentDateTime().toString("yyyyMMdd-HHmmss-zzz");
    return dataFolder("missions") + "/" + prefix + now + ".transect";
}

Playback::Playback(QObject* parent) : QObject(parent) {
    timer_.setInterval(16);
    connect(&timer_, &QTimer::timeout, this, &Playback::tick);
    connect(&loader_, &LatestJob::failed, this, [this](const QString& message) {
        cursor_s_.reset();
        emit failed(message);
    });
}

Playback::~Playback() = default;

void Playback::setProject(Project project) {
    if (runner_) reaper_.start([runner = runner_.release()] { delete runner; });
    loader_.cancel();
    project_ = std::move(project);
    next_.reset();
    live_ = {};
    replay_.reset();
    file_.clear();
    cursor_s_.reset();
    shown_ = {};
    playing_ = is_live_ = false;
    // A speed that the user chose stands until the scenario's scale changes.
    const double usual = defaultSpeed(project_.world->setup);
    if (usual_speed_ != usual) {
        usual_speed_ = usual;
        speed_ = usual;
    }
    emit stateChanged();
    emit moved();
}

void Playback::setNextProject(Project project) {
    if (!hasMission()) return setProject(std::move(project));
    next_ = std::move(project);
}

void Playback::requireFrameOf(const Project& project) const {
    if (hasMission() && !this->project().frame().agreesWith(project.frame()))
        fail(
            "the mission on show was made when the project had another outline; to go on from it, "
            "open its file in a new project");
}

void Playback::setFields(Project project) {
    if (!runner_ || isOver()) return setProject(std::move(project));
    next_.reset();
    project_ = std::move(project);
    cursor_s_.reset();
    runner_->setFields(project_);
    if (playing_) play();
    timer_.start();
}

void Playback::openReplay(std::shared_ptr<const Replay> replay, const QString& file) {
    setProject(replay->project());
    replay_ = std::move(replay);
    file_ = file;
    usual_speed_ = speed_ = std::max(1.0, roundStepBelow(replay_->durationS() / 35));
    seek(replay_->durationS());
    emit stateChanged();
}

void Playback::start(MissionRunner::Factory factory, const QString& file) {
    file_ = file;
    const auto begin = [factory = std::move(factory), is_live = is_live_](const Progress& progress,
                                                                          MissionWriter& writer) {
        // A simulation can wait for the window, but real robots cannot.
        if (!is_live) giveWayToTheGuiThread();
        return factory(progress, writer);
    };
    runner_ = std::make_unique<MissionRunner>(project_, file.toStdString(), begin);
    timer_.start();
}

void Playback::ensureRunner() {
    if (hasMission()) return;
    start(
        [project = project_](const Progress& progress, MissionWriter&) {
            return simulate(project, {.map_updates = 240, .progress = progress});
        },
        newSimulationFile());
}

void Playback::simulateWith(MissionRunner::Factory factory, const QString& file) {
    reset();
    start(std::move(factory), file);
    play();
}

void Playback::runLive(MissionRunner::Factory factory, const QString& file) {
    reset();
    is_live_ = true;
    start(std::move(factory), file);
    runner_->setSpeed(kInfinity);
    setPlaying(true);
}

void Playback::branch(Project project) {
    if (!cursor_s_ || !replay_) return;
    const std::shared_ptr<const Replay> replay = replay_;
    const double time_s = *cursor_s_;
    setProject(std::move(project));
    start(
        [project = project_, replay, time_s](const Progress& progress, MissionWriter& writer) {
            const Snapshot past = replay->copyUntil(time_s, writer);
            return simulate(project, {.map_updates = 240, .past = &past, .progress = progress});
        },
        newSimulationFile());
    play();
}

void Playback::setPlaying(bool playing) {
    playing_ = playing;
    clock_.start();
    timer_.start();
    emit stateChanged();
}

void Playback::play(bool backwards) {
    if (isLive()) return;
    ensureRunner();
    backwards_ = backwards;
    if (backwards) {
        seek(shown_.time_s);
    } else if (isOver() && shown_.time_s >= furthestS()) {
        seek(0);
    }
    if (!cursor_s_) runner_->setSpeed(speed_);
    setPlaying(true);
}

void Playback::pause() {
    if (isLive()) return;
    if (runner_) runner_->setSpeed(0);
    live_.resting = false;
    setPlaying(false);
}

void Playback::step(bool backwards) {
    if (isLive()) return;
    ensureRunner();
    pause();
    if (!backwards && shown_.time_s >= furthestS() && !isOver()) {
        cursor_s_.reset();
        return runner_->step();
    }
    const double now_s = cursor_s_.value_or(shown_.time_s);
    double target_s = backwards ? 0 : furthestS();
    const Snapshot whole = wholeMission();
    for (const Metrics& update : whole.metrics) {
        if (backwards ? update.time_s < now_s : update.time_s > now_s && update.time_s < target_s)
            target_s = update.time_s;
    }
    seek(target_s);
}

void Playback::seek(double time_s) {
    if (!hasMission() || isLive()) return;
    if (runner_ && !cursor_s_) {
        runner_->setSpeed(0);
        live_.resting = !live_.error.empty();
    }
    cursor_s_ = std::clamp(time_s, 0.0, furthestS());
    timer_.start();
    followCursor(0);
}

void Playback::stop() {
    if (!runner_ || isOver()) return;
    cursor_s_.reset();
    live_.resting = false;
    runner_->stop();
    timer_.start();
}

void Playback::setSpeed(double speed) {
    speed_ = speed;
    if (playing_ && !cursor_s_ && !isLive()) runner_->setSpeed(speed);
    emit stateChanged();
}

void Playback::setFailed(int robot, bool has_failed) {
    if (!isAtPresent() || robot >= project().world->setup.robots()) return;
    live_.resting = false;
    runner_->setFailed(robot, has_failed);
    timer_.start();
}

double Playback::spanS() const {
    const Setup& setup = project().world->setup;
    return isOver() ? furthestS() : std::max(furthestS(), setup.plannedTimeS());
}

void Playback::tick() {
    if (runner_) takeNews();
    const double elapsed_s = clock_.isValid() ? real(clock_.restart()) / 1000 : 0;
    if (cursor_s_) followCursor(playing_ ? elapsed_s : 0);
    if (isSettled()) timer_.stop();
}

void Playback::takeNews() {
    std::optional<MissionRunner::State> news = runner_->poll();
    for (const std::string& text : runner_->takeFileNews()) emit fileTroubled(qt(text));
    if (!news) return;
    const MissionRunner::State before = std::exchange(live_, std::move(*news));
    if (live_.warnings != before.warnings && !live_.warnings.empty()) emit warned(live_.warnings);
    if (live_.error != before.error) emit failed(qt(live_.error));
    if (live_.stage != before.stage || live_.snapshot.stop_reason != before.snapshot.stop_reason)
        emit stateChanged();
    if (cursor_s_) return;
    if (isOver() && playing_) setPlaying(false);
    const Snapshot& now = live_.snapshot;
    const bool is_news = now.time_s != shown_.time_s || now.map != shown_.map ||
                         now.truth != shown_.truth || now.density != shown_.density ||
                         now.stop_reason != shown_.stop_reason ||
                         now.failures.size() != shown_.failures.size();
    if (!is_news || now.robots.empty()) return;
    shown_ = now;
    emit moved();
}

void Playback::followCursor(double elapsed_s) {
    // The past of a running mission comes from its file, once that has caught up.
    if (runner_ && (!replay_ || replay_->durationS() < furthestS())) {
        if (!live_.resting || loader_.isBusy()) return;
        return loader_.start(
            [file = file_.toStdString()](const Progress&) {
                return std::make_shared<const Replay>(InputFile(file));
            },
            [this](std::shared_ptr<const Replay> replay) {
                replay_ = std::move(replay);
                if (replay_->durationS() < furthestS()) cursor_s_.reset();
            });
    }
    const double pace = std::min(speed_, std::max(1.0, furthestS()));
    cursor_s_ = std::clamp(*cursor_s_ + (backwards_ ? -pace : pace) * elapsed_s, 0.0, furthestS());
    if (*cursor_s_ != shown_.time_s || shown_.robots.empty()) {
        try {
            shown_ = replay_->at(*cursor_s_);
        } catch (const Error& error) {
            cursor_s_ = shown_.time_s;
            setPlaying(false);
            emit failed(qt(error.what()));
        }
        emit moved();
    }
    if (!playing_ || elapsed_s == 0 || *cursor_s_ != (backwards_ ? 0 : furthestS())) return;
    if (backwards_ || isOver()) return setPlaying(false);
    cursor_s_.reset();
    runner_->setSpeed(speed_);
}

}  // namespace transect
