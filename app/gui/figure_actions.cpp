#include "app/gui/figure_actions.h"

namespace transect {

FigureSources figureSources(const Workspace& workspace, const Playback& playback,
                            bool shows_mission) {
    Scene scene = workspace.canvas->scene();
    scene.selection.reset();
    MapStyle style = workspace.canvas->mapStyle();
    style.selected_node = -1;
    style.show(Layer::ScaleBar, false);  // A figure has axes.
    FigureSources sources{{{"Map", style}}, scene};
    const QWidget* centre = workspace.layout->centre();
    if (centre == workspace.variance) sources.first = "Uncertainty map";
    if (centre == workspace.graph) sources.first = "Graph";
    if (centre == workspace.surface) sources.first = "3D";
    if (centre == workspace.profile) sources.first = "Profile";
    if (canShow(scene, FieldKind::Variance) && style.kind != workspace.variance->mapStyle().kind)
        sources.views.push_back({"Uncertainty map", workspace.variance->mapStyle()});
    if (const GraphCanvas& graph = workspace.graph->canvas(); !graph.graph().nodes.empty()) {
        sources.views.push_back({.title = "Graph",
                                 .other = [scene, layout = graph.graphLayout(),
                                           look = GraphStyle{graph.graphStyle().by_state}] {
                                     return graphFigure(scene, layout, look);
                                 }});
    }
    if (!workspace.surface->picture().isNull())
        sources.views.push_back(
            {.title = "3D", .other = [figure = workspace.surface->figure()] { return figure; }});
    if (!workspace.profile->plot().series.empty())
        sources.views.push_back({.title = "Profile", .plot = workspace.profile->plot()});
    std::ranges::copy(workspace.compare->figures(), std::back_inserter(sources.views));
    if (!shows_mission) {
        for (const auto& [title, plot] : workspace.plots->allPlots())
            sources.views.push_back({.title = "Plot: " + title, .plot = plot});
    }
    if (!shows_mission || scene.snapshot.metrics.empty()) return sources;

    for (const PlotChoice& choice : plotChoices(scene.snapshot))
        sources.views.push_back({.title = "Plot: " + choice.title,
                                 .plot = missionPlot(scene.snapshot, scene.quantity, choice.key)});
    // The file is read only if a strip or a video asks for the past.
    struct Past {
        std::once_flag read;
        std::unique_ptr<Replay> replay;
    };
    sources.duration_s = playback.furthestS();
    sources.sceneAt = [scene, past = std::make_shared<Past>(),
                       file = playback.missionFile().toStdString()](double time_s) {
        std::call_once(past->read,
                       [&] { past->replay = std::make_unique<Replay>(InputFile(file)); });
        Scene then = scene;
        then.show(past->replay->at(time_s));
        return then;
    };
    return sources;
}

FigureDialog* showFigureDialog(FigureSources sources, QWidget* parent) {
    auto* dialog = new FigureDialog(std::move(sources), parent);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->open();
    return dialog;
}

}  // namespace transect
