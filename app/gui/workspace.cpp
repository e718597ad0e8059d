#include "app/gui/workspace.h"

#include "widgets/canvas/map_key.h"

namespace transect {
namespace {

void stacked(QWidget* parent, std::initializer_list<QWidget*> parts, QWidget* stretching) {
    auto* column = new QVBoxLayout(parent);
    column->setContentsMargins({});
    column->setSpacing(0);
    for (QWidget* part : parts) column->addWidget(part, part == stretching ? 1 : 0);
}

}  // namespace

Workspace::Workspace(QMainWindow& window, Document& document, Playback& playback)
    : saves(new Saves(&window)), hardware(new HardwarePanel(document, playback, *plan)) {
    canvas->setObjectName("canvas");
    variance->setObjectName("variance");
    variance->setAccessibleName("Uncertainty map");
    variance->setPlaceholder("The uncertainty shows here once there are samples.");
    plots->setPlaceholder("Press Play, and the mission's figures grow here.");
    profile->setPlaceholder("Press Ctrl+M and drag a line on the map, to see the field along it.");
    auto* map = new QWidget;
    stacked(map, {canvas, new MapKeyBar(*canvas)}, canvas);
    layout = new ViewLayout(window, map);
    auto* centre = new QWidget;
    stacked(centre, {hardware->safetyBar(), losses, notice, layout}, layout);
    window.setCentralWidget(centre);

    pages->tabBar()->setAccessibleName("Pages");
    pages->setDocumentMode(true);
    pages->tabBar()->setDrawBase(false);
    pages->addTab(scrolling(scenario), "Scenario");
    pages->addTab(scrolling(draw), "Draw");
    pages->addTab(scrolling(plan), "Plan");
    pages->addTab(scrolling(survey), "Survey");
    layout->addPanel("Workbench", pages)->setTitleBarWidget(new QWidget);
    layout->addPanel("Layers", layers);
    QObject::connect(layout->addView("3D", surface), &QDockWidget::visibilityChanged, surface,
                     &SurfaceView::redraw, Qt::QueuedConnection);
    layout->addView("Uncertainty", variance);
    layout->addView("Plots", plots);
    layout->addView("Compare", compare);
    layout->addView("Trace", trace);
    layout->addView("Profile", profile);
    layout->addView("Graph", graph);
    layout->addPanel("Hardware", hardware);
}

void Workspace::showPage(QWidget* page) {
    for (int i = 0; i < pages->count(); ++i) {
        if (pages->widget(i)->isAncestorOf(page)) pages->setCurrentIndex(i);
    }
    reveal(pages);
}

void Workspace::reveal(QWidget* view) {
    for (QWidget* parent = view; parent; parent = parent->parentWidget()) {
        if (!qobject_cast<QDockWidget*>(parent)) continue;
        parent->show();
        parent->raise();
    }
}

}  // namespace transect
