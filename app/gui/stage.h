#pragma once

#include "app/gui/base_map_keeper.h"
#include "app/gui/best_map_keeper.h"
#include "app/gui/known_map_keeper.h"
#include "app/gui/playback.h"
#include "app/gui/possible_fields.h"
#include "app/gui/slice_probe.h"
#include "app/gui/workspace.h"

namespace transect {

class ActivityBar;

/// Decides what the views show, which follows the page in front: the mission, a plan or a survey.
class Stage : public QObject {
    Q_OBJECT

public:
    enum class Subject { Mission, Plan, Survey };

    Stage(Workspace& workspace, Playback& playback);

    Subject subject() const { return subject_; }
    /// Whether the mission is on show with its best map, and not the algorithm's own.
    bool showsBestMap() const;
    /// Brings the mission to the front, in the style that suits a scenario just opened.
    void startAfresh(const Project& project);
    BaseMapKeeper& baseMap() { return base_map_; }
    /// Follows prefersVariance().
    void showUncertaintyAsPreferred();
    /// Turns the line tool on and off, on the pages that have no tools of their own.
    QAction* measureAction() const { return measure_; }
    /// Has the bar show the maps that take long, and that the user waits for.
    void reportTo(ActivityBar& activity);

signals:
    void shown();
    void failed(const QString& message);

private:
    void followMission();
    void showScene();
    void showOnCanvas(Scene scene);
    Scene sceneOnShow() const;
    void makeRoom();
    double plottedSpanS() const;
    void showPlots();
    void showProfile(const SliceProbe::Where& where);
    void plotProfile(const Scene& scene);
    void placeTool();
    void connectTrace();
    void showTrace();
    void showAnswers();
    void offerAnswers();
    void showField(FieldKind kind);
    void pick(Point place);
    /// Says whether there is one, with something to offer.
    bool offerRobotAt(Point place);

    Workspace& workspace_;
    Playback& playback_;
    Subject subject_ = Subject::Mission;
    Scene mission_;
    WorldPtr mission_world_;
    BestMapKeeper best_;
    KnownMapKeeper known_;
    PossibleFields possible_;
    /// Each subject keeps the style that the user gave it.
    std::array<MapStyle, 3> styles_;
    std::optional<SliceProbe::Where> profiled_;
    SliceProbe probe_;
    QAction* measure_ = new QAction("&Measure and profile", this);
    std::unique_ptr<CanvasTool> line_tool_;
    /// What the plots were last made from.
    std::shared_ptr<const void> plotted_;
    bool had_graph_ = false;
    bool had_trace_ = false;
    /// While it runs, the docks stay as they are.
    QTimer docks_wait_;
    BaseMapKeeper base_map_{*workspace_.canvas};
    /// What the trace was last shown with.
    std::pair<std::shared_ptr<const Trace>, MapStyle> traced_;
};

}  // namespace transect
