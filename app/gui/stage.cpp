#include "app/gui/stage.h"

#include "core/io/geodata/backdrop_file.h"
#include "widgets/plots/plan_plots.h"
#include "widgets/plots/profile.h"
#include "widgets/plots/survey_plots.h"
#include "widgets/tools/drawing_tools.h"

namespace transect {

Stage::Stage(Workspace& workspace, Playback& playback)
    : workspace_(workspace), playback_(playback) {
    styles_[static_cast<std::size_t>(Subject::Plan)].kind = FieldKind::Variance;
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
                placeLineTool();
                // The truth was on show only to be drawn on.
                const bool left_drawing =
                    std::exchange(was_drawing, workspace_.showsPage(workspace_.draw));
                if (left_drawing && styles_[0].kind == FieldKind::Truth)
                    styles_[0].kind = FieldKind::Mean;
                if (left_drawing && subject_ == Subject::Mission) showField(styles_[0].kind);
            });
    connect(workspace.survey, &SurveyPanel::changed, this, &Stage::showScene);
    connect(workspace.plan, &PlanPanel::changed, this, &Stage::showScene);
    connect(workspace.layers, &LayersPanel::changed, this, [this](const MapStyle& style) {
        styles_[static_cast<std::size_t>(subject_)] = style;
        workspace_.canvas->setMapStyle(style);
    });
    connect(workspace.draw, &DrawPanel::fieldWanted, this, [this](FieldKind kind) {
        showScene();
        showField(kind);
    });
    connect(workspace.draw, &DrawPanel::profileDrawn, this, &Stage::showProfile);
    line_tool_ = lineTool([this](const Segment& line) { showProfile(line); });
    measure_->setParent(workspace.canvas);
    measure_->setObjectName("measure anywhere");
    measure_->setCheckable(true);
    measure_->setShortcut(Qt::CTRL | Qt::Key_M);
    connect(measure_, &QAction::toggled, this, &Stage::placeLineTool);
    connect(workspace.graph, &GraphView::selected, this, [this](int node) {
        MapStyle style = workspace_.layers->mapStyle();
        style.selected_node = node;
        workspace_.layers->setMapStyle(style);
    });
    connect(workspace.canvas, &MapCanvas::clicked, this, &Stage::pick);
    connect(workspace.plots, &PlotPanel::picked, this, [this](double share) {
        if (subject_ == Subject::Mission) playback_.seek(share * playback_.spanS());
    });
    connect(&best_, &BestMapKeeper::changed, this, &Stage::showScene);
    connect(&best_, &BestMapKeeper::failed, this, &Stage::failed);
    connect(workspace.layers, &LayersPanel::sourceChosen, this, &Stage::showScene);
    connect(&backdrop_job_, &LatestJob::failed, this, &Stage::failed);
}

void Stage::startAfresh(const Project& project) {
    profile_line_.reset();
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

void Stage::loadBackdrop(const Project& project) {
    const Scenario& scenario = project.scenario;
    const Box& area = project.world->setup.area.bounds();
    if (backdrop_name_ == scenario.background && backdrop_frame_.agreesWith(project.frame()) &&
        (!backdrop_ || backdrop_->bounds.contains(area.centre())))
        return;
    backdrop_name_ = scenario.background;
    backdrop_.reset();
    backdrop_frame_ = project.frame();
    backdrop_job_.cancel();
    if (scenario.background.empty()) return showScene();
    backdrop_job_.start(
        [project, bounds = area.grown(0.4 * area.longerSide())](const Progress&) {
            const PlacedImage placed =
                readBackdrop(InputFile(project.scenario.background, project.scenario.folder),
                             project.frame(), bounds);
            const QImage borrowed(reinterpret_cast<const uchar*>(placed.pixels.data()),
                                  placed.grid.columns, placed.grid.rows, QImage::Format_ARGB32);
            return std::make_shared<const Backdrop>(Backdrop{
                borrowed.convertToFormat(QImage::Format_ARGB32_Premultiplied), placed.grid.bounds});
        },
        [this](std::shared_ptr<const Backdrop> backdrop) {
            backdrop_ = std::move(backdrop);
            showScene();
        });
}

void Stage::followMission() {
    const Snapshot& now = playback_.snapshot();
    const Project& project = playback_.project();
    if (mission_world_ != project.world || now.robots.empty()) {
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
    if (has_graph && !had_graph_) Workspace::reveal(workspace_.graph);
    had_graph_ = has_graph;
    showScene();
}

bool Stage::showsBestMap() const {
    return subject_ == Subject::Mission && best_.map() &&
           workspace_.layers->wantsBestMap().value_or(best_.isFinal());
}

void Stage::placeLineTool() {
    const bool has_own_tools = workspace_.showsPage(workspace_.draw);
    measure_->setEnabled(!has_own_tools);
    if (!has_own_tools)
        workspace_.canvas->setTool(measure_->isChecked() ? line_tool_.get() : nullptr);
}

void Stage::showProfile(const Segment& line) {
    profile_line_ = line;
    Workspace::reveal(workspace_.profile);
    workspace_.profile->setPlot(profilePlot(workspace_.canvas->scene(), line));
}

void Stage::showPlots() {
    if (subject_ == Subject::Survey) {
        workspace_.plots->setSource(
            [mapped = workspace_.survey->shown()](const QString& key, std::size_t most_points) {
                return surveyPlot(mapped->fitted, key, most_points);
            },
            surveyPlotChoices());
    } else if (subject_ == Subject::Plan) {
        workspace_.plots->setSource(
            [made = workspace_.plan->result()](const QString& key, std::size_t) {
                return planPlot(*made, made->scene.snapshot.map->variance, key);
            },
            planPlotChoices());
    } else {
        const Snapshot& now = playback_.snapshot();
        workspace_.plots->setSource(
            [now, quantity = mission_.quantity, span_s = playback_.spanS()](
                const QString& key, std::size_t most_points) {
                return missionPlot(now, quantity, key, span_s, most_points);
            },
            plotChoices(now));
    }
}

Scene Stage::sceneOnShow() const {
    if (subject_ == Subject::Survey) return workspace_.survey->shown()->scene;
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
    if (showsBestMap()) {
        scene.snapshot.map = best_.map();
        scene.map_before.reset();
    }
    workspace_.layers->offerSources(subject_ == Subject::Mission && playback_.hasMission(),
                                    showsBestMap());
    if (backdrop_ && scene.frame.agreesWith(backdrop_frame_)) scene.backdrop = backdrop_;
    workspace_.layers->setMapStyle(MapStyle(styles_[static_cast<std::size_t>(subject_)]));
    workspace_.layers->offerPartsOf(scene, subject_ == Subject::Mission);
    // These show nothing that moves between updates of the map.
    if (workspace_.variance->scene().snapshot.map != scene.snapshot.map || !scene.snapshot.map) {
        workspace_.variance->setScene(scene);
        if (profile_line_) workspace_.profile->setPlot(profilePlot(scene, *profile_line_));
    }
    workspace_.graph->setGraph(scene.snapshot.map, scene.area.bounds());
    workspace_.surface->setScene(scene);
    workspace_.canvas->setScene(std::move(scene));
    emit shown();
}

void Stage::showField(FieldKind kind) {
    MapStyle style = workspace_.layers->mapStyle();
    style.kind = kind;
    workspace_.layers->setMapStyle(style);
}

void Stage::pick(Point place) {
    if (subject_ == Subject::Survey)
        return workspace_.survey->toggleSampleNear(place,
                                                   8 / workspace_.canvas->viewport().pixels_per_m);
    workspace_.graph->select(nodeAt(workspace_.graph->canvas().graph(), place));
}

}  // namespace transect
