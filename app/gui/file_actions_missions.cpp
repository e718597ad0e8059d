// Opening missions, and making replays of logs and surveys.
#include <QFileInfo>

#include "app/gui/file_actions.h"
#include "core/base/text.h"

namespace transect {

void FileActions::openMission(const InputFile& file) {
    job_.start(
        [file](const Progress&) { return std::make_shared<const Replay>(file); },
        [this, path = qt(file.path().string())](const std::shared_ptr<const Replay>& replay) {
            const Project& open = document_.project();
            const Project& recorded = replay->project();
            const bool is_of_place =
                !open.scenario.fieldwork.empty() && recorded.frame().agreesWith(open.frame()) &&
                recorded.world->setup.area.bounds().overlaps(open.world->setup.area.bounds());
            const bool joins = document_.listsMission(path) || is_of_place;
            if (!(joins ? showInProject(replay, path) : showAsProject(replay, path))) return;
            if (joins) keepMission(path);
            remember(path);
        });
}

void FileActions::mapMission() {
    attempt([&] {
        if (!playback_.isOver()) fail("open a mission, or let the one on show end first");
        surveys_.import({{InputFile(playback_.missionFile().toStdString())}}, std::nullopt);
    });
}

void FileActions::keepMission(const QString& path) {
    Scenario scenario = document_.project().scenario;
    if (scenario.fieldwork.empty() || document_.listsMission(path)) return;
    const std::string name = path.toStdString();
    if (std::ranges::count(scenario.fieldwork.missions, name) > 0) return;
    scenario.fieldwork.missions.push_back(name);
    document_.edit(scenario, "Add the mission " + QFileInfo(path).completeBaseName());
}

bool FileActions::showInProject(const std::shared_ptr<const Replay>& replay, const QString& path) {
    if (playback_.isLive()) return mayReplaceDocument();
    playback_.openReplay(replay, path);
    playback_.setNextProject(document_.project());
    workspace_.showPage(workspace_.scenario);
    return true;
}

bool FileActions::showAsProject(const std::shared_ptr<const Replay>& replay, const QString& path) {
    if (!mayReplaceDocument()) return false;
    document_.open(replay->project());
    playback_.openReplay(replay, path);
    return true;
}

void FileActions::replaySurveys() {
    const Project project = document_.project();
    replay(
        [project, tables = workspace_.tables](Findings& findings, const Progress& progress) {
            const ModelSpec& model = project.world->setup.survey_model;
            return recordingIn(project,
                               prepareSurveys(project.scenario, model, *tables, progress).survey,
                               findings);
        },
        project.world->setup.survey_model,
        [this, from = project.scenario](const std::shared_ptr<const Replay>& replay,
                                        const QString& path) {
            if (!haveSameMap(from, document_.project().scenario)) return false;
            survey_replay_ = path;
            replayed_ = from;
            return showInProject(replay, path);
        });
}

void FileActions::dropOutdatedReplay() {
    const bool is_on_show = playback_.isRecording() && playback_.missionFile() == survey_replay_;
    if (is_on_show && !haveSameMap(replayed_, document_.project().scenario))
        playback_.setProject(document_.project());
}

void FileActions::replaySamples(const std::optional<ModelSpec>& model) {
    if (!playback_.hasMission() || playback_.isLive()) return;
    const Project& project = document_.project();
    if (!attempt([&] { playback_.requireFrameOf(project); })) return;
    replay([recording = Recording{project, playback_.wholeMission()}](
               Findings&, const Progress&) { return recording; },
           model,
           [this, from = project.scenario](const std::shared_ptr<const Replay>& replay,
                                           const QString& path) {
               const bool is_same_project = haveSameArea(from, document_.project().scenario);
               return is_same_project ? showInProject(replay, path) : showAsProject(replay, path);
           });
}

void FileActions::replay(Recorder record, const std::optional<ModelSpec>& model,
                         const Shower& show) {
    const QString path = newSimulationFile();
    job_.start(
        [record = std::move(record), model, file = path.toStdString()](const Progress& progress) {
            Findings findings;
            remap(record(findings, progress), model, file, progress);
            return std::pair(std::make_shared<const Replay>(InputFile(file)), findings);
        },
        [this, path, show](const std::pair<std::shared_ptr<const Replay>, Findings>& result) {
            if (!show(result.first, path)) return;
            if (!result.second.empty())
                workspace_.notice->post(NoticeBar::Level::Warning,
                                        qt(joined(warningsOf(result.second), "\n")));
            emit opened();
        });
}

}  // namespace transect
