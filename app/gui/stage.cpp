#include "app/gui/stage.h"

#include "app/gui/robot_menu.h"
#include "core/mission/scoring.h"
#include "widgets/panels/activity_bar.h"
#include "widgets/plots/plan_plots.h"
#include "widgets/plots/profile.h"
#include "widgets/plots/survey_plots.h"
#include "widgets/tools/drawing_tools.h"

namespace transect {
namespace {

/// How near the pointer must be to a sounding.
constexpr double kPickPixels = 8;
/// Time for the views to take a survey's new map, and too short to be seen as a delay.
constexpr int kDocksFollowAfterMs = 50;

/// The plot that shows how well a goal is served while a mission plays.
QString plotKeyFor(const GoalSpec& goal) {
    const std::optional<ScoreKind> score = mainScoreOf(goal);
    return score && !goalOf(goal).is_lasting ? score->key : "readings";
}

}  // namespace

Stage::Stage(Workspace& workspace, Playback& playback)
    : workspace_(workspace), playback_(playback) {
    showUncertaintyAsPreferred();
    styles_[static_cast<std::size_t>(Subject::Survey)].show(Layer::Contours, true);
    styles_[static_cast<std::size_t>(Subject::Survey)].show(Layer::Samples, true);
    connect(&playback, &Playback::moved, this, &Stage::followMission);
    connect(&playback, &Playback::stateChanged, this, [this, was_playing = false]() mutable {
        const bool started = !was_playing && playback_.isPlaying();
        was_playing = playback_.isPlaying();
        if (started && subject_ != Subject::Mission) workspace_.showPage(workspace_.scenario);
    });
    connect(workspace.pages, &QTabWidget::currentChanged, this,
            [this, was_drawing = false]() mutable {
                showScene();
                placeTool();
                // The truth was on show only to be drawn on.
                const bool left_drawing =
                    std::exchange(was_drawing, workspace_.showsPage(workspace_.draw));
                if (left_drawing && styles_[0].kind == FieldKind::Truth)
                    styles_[0].kind = FieldKind::Mean;
                if (left_drawing && subject_ == Subject::Mission) showField(styles_[0].kind);
            });
    docks_wait_.setSingleShot(true);
    connect(&docks_wait_, &QTimer::timeout, this, &Stage::makeRoom);
    connect(workspace.survey, &SurveyPanel::changed, this, [this] {
        // Filling the views and moving their docks in one go would hold the window up.
        if (const auto& shown = workspace_.survey->shown()) {
            docks_wait_.start(kDocksFollowAfterMs);
            workspace_.plan->offerLines(shown->is_on_tracks);
        }
        showScene();
    });
    connect(workspace.survey, &SurveyPanel::restyled, this, &Stage::showScene);
    connect(workspace.survey, &SurveyPanel::previewed, this, &Stage::showScene);
    AnswersPanel* answers = &workspace.survey->answers();
    connect(answers, &AnswersPanel::changed, this, &Stage::showAnswers);
    connect(&answers->overlay(), &AnswerOverlay::changed, workspace.canvas,
            qOverload<>(&QWidget::update));
    connect(workspace.canvas, &MapCanvas::levelDragged, answers, &AnswersPanel::dragLevel);
    const auto showPlace = [this](Point place) {
        workspace_.canvas->bringIntoView(place);
        workspace_.canvas->setMarker(place);
    };
    connect(workspace.survey, &SurveyPanel::placeChosen, this, showPlace);
    connect(workspace.plan, &PlanPanel::placeChosen, this, showPlace);
    connect(workspace.plan, &PlanPanel::changed, this, &Stage::showScene);
    connect(workspace.layers, &LayersPanel::changed, this, [this](const MapStyle& style) {
        styles_[static_cast<std::size_t>(subject_)] = style;
        workspace_.canvas->setMapStyle(style);
        possible_.follow(workspace_.canvas->scene(), style.kind == FieldKind::Possible);
        if (subject_ == Subject::Survey) showTrace();
    });
    connect(workspace.draw, &DrawPanel::fieldWanted, this, [this](FieldKind kind) {
        showScene();
        showField(kind);
    });
    connect(workspace.draw, &DrawPanel::profileDrawn, this,
            [this](const Segment& line) { showProfile(line); });
    connect(&probe_, &SliceProbe::plotted, workspace.profile, &PlotView::setPlot);
    connect(&probe_, &SliceProbe::failed, this, &Stage::failed);
    line_tool_ = lineTool([this](const Segment& line) { showProfile(line); });
    measure_->setParent(workspace.canvas);
    measure_->setObjectName("measure anywhere");
    measure_->setCheckable(true);
    measure_->setShortcut(Qt::CTRL | Qt::Key_M);
    connectTrace();
    connect(workspace.graph, &GraphView::selected, this, [this](int node) {
        MapStyle style = workspace_.layers->mapStyle();
        style.selected_node = node;
        workspace_.layers->setMapStyle(style);
    });
    connect(workspace.canvas, &MapCanvas::clicked, this, &Stage::pick);
    connect(workspace.plots, &PlotPanel::picked, this, [this](double share) {
        if (subject_ == Subject::Mission) playback_.seek(share * plottedSpanS());
    });
    connect(workspace.layout, &ViewLayout::centreChanged, this, &Stage::makeRoom);
    connect(&best_, &BestMapKeeper::changed, this, &Stage::showScene);
    connect(&possible_, &PossibleFields::changed, this,
            [this] { showOnCanvas(workspace_.canvas->scene()); });
    connect(&possible_, &PossibleFields::failed, this, &Stage::failed);
    connect(&known_, &KnownMapKeeper::changed, this, &Stage::showScene);
    connect(&known_, &KnownMapKeeper::failed, this, &Stage::failed);
    connect(&best_, &BestMapKeeper::failed, this, &Stage::failed);
    connect(workspace.layers, &LayersPanel::sourceChosen, this, &Stage::showScene);
    connect(&base_map_, &BaseMapKeeper::changed, this, &Stage::showScene, Qt::QueuedConnection);
    connect(&base_map_, &BaseMapKeeper::failed, this, &Stage::failed);
}

void Stage::reportTo(ActivityBar& activity) {
    activity.follow(possible_.job(), "Drawing possible fields");
    activity.follow(workspace_.survey->slicing(), "Mapping that moment or depth");
    activity.follow(probe_.job(), "Making the profile");
    // While a mission plays, this work comes and goes, and nobody waits for it.
    activity.follow(best_.learning(), "Making the best map",
                    [this] { return !playback_.isPlaying(); });
}

void Stage::startAfresh(const Project& project) {
    profiled_.reset();
    workspace_.layers->forgetSource();
    workspace_.profile->setPlot({});
    if (!project.scenario.fieldwork.surveys.empty()) {
        workspace_.showPage(workspace_.survey);
    } else if (workspace_.showsPage(workspace_.survey)) {
        workspace_.showPage(workspace_.scenario);
    }
    showScene();
    MapStyle style = workspace_.layers->mapStyle();
    if (!workspace_.showsPage(workspace_.draw)) style.kind = FieldKind::Mean;
    if (!project.world->setup.sensor.on_the_move) style.show(Layer::Samples, true);
    workspace_.layers->setMapStyle(style);
    workspace_.canvas->fit();
}

void Stage::showUncertaintyAsPreferred() {
    const FieldKind kind = prefersVariance() ? FieldKind::Variance : FieldKind::Uncertainty;
    workspace_.variance->setMapStyle({kind, {}, {}, MapStyle::bit(Layer::ColourBar)});
    styles_[static_cast<std::size_t>(Subject::Plan)].kind = kind;
    if (subject_ == Subject::Plan) showScene();
}

void Stage::connectTrace() {
    const TracePanel* trace = workspace_.trace;
    connect(trace, &TracePanel::selectionChanged, this, &Stage::showScene);
    connect(trace, &TracePanel::chosen, workspace_.survey, &SurveyPanel::exclude);
    connect(trace, &TracePanel::hovered, workspace_.canvas, &MapCanvas::setMarker);
    connect(workspace_.canvas, &MapCanvas::hovered, this, [this](Point place) {
        workspace_.trace->markNear(place, kPickPixels / workspace_.canvas->viewport().pixels_per_m);
    });
    // The map has one tool at a time.
    for (const auto& [tool, other] :
         {std::pair(measure_, trace->lassoAction()), {trace->lassoAction(), measure_}}) {
        connect(tool, &QAction::toggled, this, [this, other = other](bool is_on) {
            if (is_on) other->setChecked(false);
            placeTool();
        });
    }
}

void Stage::showTrace() {
    const auto trace = subject_ == Subject::Survey ? workspace_.survey->shown()->trace : nullptr;
    const MapStyle& style = styles_[static_cast<std::size_t>(Subject::Survey)];
    const MapStyle of_values{.colour_map =
                                 style.kind == FieldKind::Mean ? style.colour_map : QString()};
    if (traced_ == std::pair(trace, of_values)) return;
    const bool was_shown = traced_.first != nullptr;
    traced_ = {trace, of_values};
    workspace_.trace->setTrace(
        trace, trace ? heatOf(workspace_.survey->shown()->scene, of_values) : Heat());
    if (!trace && was_shown && !workspace_.trace->visibleRegion().isEmpty())
        Workspace::reveal(workspace_.plots);
    if (!trace) workspace_.trace->lassoAction()->setChecked(false);
}

void Stage::followMission() {
    const Snapshot& now = playback_.snapshot();
    const Project& project = playback_.project();
    if (mission_world_ != project.world || now.robots.empty()) {
        const GoalSpec& goal = project.world->setup.goal;
        if (mission_.goal != goal) workspace_.plots->want(plotKeyFor(goal));
        mission_world_ = project.world;
        mission_ = Scene::of(project, now);
    } else {
        const std::shared_ptr<const MapState> before = mission_.snapshot.map;
        const std::size_t corrections = mission_.snapshot.corrections.size();
        mission_.show(now);
        if (now.corrections.size() != corrections)
            mission_.map_before = now.corrections.size() > corrections ? before : nullptr;
    }
    best_.follow(project.world, now);
    workspace_.plan->offerMission(now.samples.empty() ? "" : playback_.missionFile(), now.time_s);
    if (subject_ == Subject::Mission) showPlots();
    const bool has_graph = now.map && !now.map->overlay.nodes.empty();
    if (has_graph && !had_graph_ && !workspace_.layout->isSmall())
        Workspace::reveal(workspace_.graph);
    had_graph_ = has_graph;
    showScene();
}

bool Stage::showsBestMap() const {
    return subject_ == Subject::Mission && best_.map() && !workspace_.layers->knower() &&
           workspace_.layers->wantsBestMap().value_or(best_.isFinal() || best_.isNowcast());
}

void Stage::placeTool() {
    const bool has_own_tools = workspace_.showsPage(workspace_.draw);
    measure_->setEnabled(!has_own_tools);
    if (has_own_tools) return;
    const TracePanel& trace = *workspace_.trace;
    CanvasTool* tool = trace.lassoAction()->isChecked() ? trace.mapTool() : nullptr;
    workspace_.canvas->setTool(measure_->isChecked() ? line_tool_.get() : tool);
}

void Stage::showProfile(const SliceProbe::Where& where) {
    profiled_ = where;
    Workspace::reveal(workspace_.profile);
    plotProfile(workspace_.canvas->scene());
}

void Stage::plotProfile(const Scene& scene) {
    if (!profiled_) return;
    if (probe_.plot(subject_ == Subject::Survey ? workspace_.survey->shown() : nullptr, *profiled_))
        return;
    const auto* line = std::get_if<Segment>(&*profiled_);
    workspace_.profile->setPlot(line ? profilePlot(scene, *line) : Plot());
}

void Stage::makeRoom() {
    if (docks_wait_.isActive()) return;
    const Workspace& views = workspace_;
    const bool is_of_mission = subject_ == Subject::Mission;
    const bool awaits_work = is_of_mission && !views.showsPage(views.scenario) &&
                             !playback_.isLive() &&
                             !(views.showsPage(views.draw) && playback_.hasMission());
    QList<QWidget*> idle;
    if (subject_ != Subject::Survey) idle << views.trace;
    if (!is_of_mission || awaits_work) idle << views.graph << views.compare;
    if (awaits_work) idle << views.plots << views.profile;
    // A plan's own map is that of its uncertainty. The dock is for that before it, if there is one.
    if (awaits_work || (subject_ == Subject::Plan && !views.plan->result()->scene.before_plan))
        idle << views.variance;
    if ((awaits_work && !views.showsPage(views.draw)) || subject_ == Subject::Plan)
        idle << views.surface;
    // As a height, a direction has a cliff at north.
    if (views.canvas->scene().is_of_directions) idle << views.surface;
    if (views.layout->centre() == views.compare)
        idle << views.variance << views.surface << views.graph;
    if (idle.contains(views.surface) && views.hardware->safetyBar()->isHidden())
        idle << views.hardware;
    views.layout->setIdle(idle);
    // This comes last, since the docks that return take their old places in front.
    const bool has_trace = traced_.first != nullptr;
    if (has_trace && !had_trace_ && !views.layout->isSmall()) Workspace::reveal(views.trace);
    had_trace_ = has_trace;
}

/// A simulation's axis holds still. That of a day on the water doubles as it is needed.
double Stage::plottedSpanS() const {
    constexpr double kFirstSpanS = 60;
    if (!playback_.isLive()) return playback_.spanS();
    const double doublings =
        std::ceil(std::log2(std::max(1.0, playback_.snapshot().time_s / kFirstSpanS)));
    return kFirstSpanS * std::exp2(doublings);
}

void Stage::showPlots() {
    if (subject_ == Subject::Survey) {
        workspace_.plots->setSource(
            [mapped = workspace_.survey->shown()](const QString& key, std::size_t most_points) {
                return surveyPlot(*mapped, key, most_points);
            },
            surveyPlotChoices());
    } else if (subject_ == Subject::Plan) {
        workspace_.plots->setSource(
            [made = workspace_.plan->result()](const QString& key, std::size_t) {
                return planPlot(*made, made->scene.snapshot.map->variance, key);
            },
            planPlotChoices(*workspace_.plan->plan()));
    } else {
        const Snapshot& now = playback_.snapshot();
        workspace_.plots->setSource(
            [now, quantity = mission_.quantity, span_s = plottedSpanS()](const QString& key,
                                                                         std::size_t most_points) {
                return missionPlot(now, quantity, key, span_s, most_points);
            },
            plotChoices(now));
    }
}

Scene Stage::sceneOnShow() const {
    if (subject_ == Subject::Survey)
        return workspace_.survey->answers().sceneOver(workspace_.survey->shown()->scene);
    if (subject_ == Subject::Plan) return workspace_.plan->result()->scene;
    return mission_;
}

void Stage::showScene() {
    subject_ = Subject::Mission;
    std::shared_ptr<const void> shown_result;
    if (workspace_.showsPage(workspace_.survey) && workspace_.survey->shown()) {
        subject_ = Subject::Survey;
        shown_result = workspace_.survey->shown();
    } else if (workspace_.showsPage(workspace_.plan) && workspace_.plan->result()) {
        subject_ = Subject::Plan;
        shown_result = workspace_.plan->result();
    }
    if (plotted_ != shown_result) {
        plotted_ = shown_result;
        showPlots();
    }
    Scene scene = sceneOnShow();
    const bool has_sources = subject_ == Subject::Mission && playback_.hasMission();
    const Setup* setup = has_sources ? &playback_.project().world->setup : nullptr;
    workspace_.layers->offerKnowers(setup && hasSeparateKnowledge(*setup) ? setup->robots() : 0);
    known_.follow(mission_world_, mission_.snapshot, workspace_.layers->knower());
    known_.narrow(scene.snapshot);
    if (showsBestMap()) {
        scene.snapshot.map = best_.map();
        scene.map_before.reset();
    }
    workspace_.layers->offerSources(has_sources, showsBestMap());
    showTrace();
    workspace_.layers->setMapStyle(MapStyle(styles_[static_cast<std::size_t>(subject_)]));
    workspace_.layers->offerPartsOf(scene, subject_ == Subject::Mission);
    // These show nothing that moves between updates of the map.
    Scene in_dock = scene;
    if (scene.before_plan) in_dock.snapshot.map = scene.before_plan;
    if (workspace_.variance->scene().snapshot.map != in_dock.snapshot.map || !scene.snapshot.map) {
        workspace_.variance->setScene(in_dock);
        plotProfile(scene);
    }
    workspace_.graph->setGraph(scene.snapshot.map, scene.area);
    workspace_.surface->setScene(scene);
    const Scene* preview =
        workspace_.showsPage(workspace_.survey) ? workspace_.survey->preview() : nullptr;
    if (preview) scene = *preview;
    MapStyle of_soundings;
    of_soundings.show(Layer::Samples, true);
    workspace_.canvas->setMapStyle(preview ? of_soundings : workspace_.layers->mapStyle());
    scene.backdrop = base_map_.backdropIn(scene.frame);
    scene.selection = workspace_.trace->selection();
    if (subject_ == Subject::Survey)
        scene.contour_interval = workspace_.survey->output().contour_interval;
    showOnCanvas(std::move(scene));
    base_map_.followScene();
    makeRoom();
    emit shown();
}

void Stage::showAnswers() {
    if (subject_ != Subject::Survey || !workspace_.survey->shown()) return;
    // A map without a level or a change is as it was, and drawing a large one again takes long.
    const Scene scene = sceneOnShow();
    const Scene& shown = workspace_.canvas->scene();
    const bool is_same =
        scene.snapshot.map == shown.snapshot.map && scene.limit_scores == shown.limit_scores;
    is_same ? offerAnswers() : showScene();
}

void Stage::offerAnswers() {
    AnswersPanel& answers = workspace_.survey->answers();
    const bool is_of_survey = subject_ == Subject::Survey;
    workspace_.canvas->setOverlay(is_of_survey ? &answers.overlay() : nullptr);
    workspace_.canvas->offerLevel(is_of_survey && answers.offersLevels(),
                                  is_of_survey ? answers.level() : std::nullopt);
}

void Stage::showOnCanvas(Scene scene) {
    offerAnswers();
    possible_.follow(scene,
                     styles_[static_cast<std::size_t>(subject_)].kind == FieldKind::Possible);
    scene.possible = possible_.current();
    workspace_.canvas->setScene(std::move(scene));
}

void Stage::showField(FieldKind kind) {
    MapStyle style = workspace_.layers->mapStyle();
    style.kind = kind;
    workspace_.layers->setMapStyle(style);
}

void Stage::pick(Point place) {
    // The map of a change shows no soundings to pick.
    if (subject_ == Subject::Survey && !workspace_.canvas->scene().soundings) return;
    if (subject_ == Subject::Survey && workspace_.survey->shown()->fitted.learned.sum) {
        workspace_.canvas->setMarker(place);
        return showProfile(place);
    }
    if (subject_ == Subject::Survey)
        return workspace_.survey->toggleSampleNear(
            place, kPickPixels / workspace_.canvas->viewport().pixels_per_m);
    if (subject_ == Subject::Mission && offerRobotAt(place)) return;
    workspace_.graph->select(nodeAt(workspace_.graph->canvas().graph(), place));
}

bool Stage::offerRobotAt(Point place) {
    // A robot is larger than a sounding, and moves.
    constexpr double kRobotPixels = 16;
    MapCanvas& canvas = *workspace_.canvas;
    const std::optional<int> robot =
        robotNear(canvas.scene(), place, kRobotPixels / canvas.viewport().pixels_per_m);
    if (!robot) return false;
    auto menu = std::make_unique<QMenu>(&canvas);
    addRobotActions(*menu, *robot, playback_, *workspace_.layers);
    if (menu->isEmpty()) return false;
    menu->setAttribute(Qt::WA_DeleteOnClose);
    menu.release()->popup(canvas.mapToGlobal(canvas.viewport().map(place).toPoint()));
    return true;
}

}  // namespace transect
