#include "app/gui/workspace.h"

namespace transect {

Workspace::Workspace(QMainWindow& window, Document& document, Playback& playback)
    : saves(new Saves(&window)),
      hardware(new HardwarePanel(document, playback, *plan)),
      window_(window) {
    canvas->setObjectName("canvas");
    variance->setObjectName("variance");
    variance->setAccessibleName("Uncertainty map");
    variance->setPlaceholder("The uncertainty shows here once there are samples.");
    auto* centre = new QWidget;
    auto* layout = new QVBoxLayout(centre);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    layout->addWidget(hardware->safetyBar());
    layout->addWidget(losses);
    layout->addWidget(notice);
    layout->addWidget(canvas, 1);
    window.setCentralWidget(centre);

    pages->setDocumentMode(true);
    pages->tabBar()->setDrawBase(false);
    pages->addTab(scrolling(scenario), "Scenario");
    pages->addTab(scrolling(draw), "Draw");
    pages->addTab(scrolling(plan), "Plan");
    pages->addTab(scrolling(survey), "Survey");
    addDock("Workbench", pages)->setTitleBarWidget(new QWidget);
    addDock("Layers", layers);
    addDock("Uncertainty", variance);
    addDock("Graph", graph);
    QObject::connect(addDock("3D", surface), &QDockWidget::visibilityChanged, surface,
                     &SurfaceView::redraw, Qt::QueuedConnection);
    QObject::connect(
        addDock("Hardware", hardware), &QDockWidget::visibilityChanged, hardware,
        [panel = hardware](bool) {
            if (!panel->visibleRegion().isEmpty()) panel->listPorts();
        },
        Qt::QueuedConnection);
    addDock("Plots", plots);
    addDock("Trace", trace);
    addDock("Compare", compare);
    addDock("Profile", profile);
    window.setCorner(Qt::BottomLeftCorner, Qt::LeftDockWidgetArea);
    window.setCorner(Qt::BottomRightCorner, Qt::RightDockWidgetArea);
    window.setDockOptions(window.dockOptions() | QMainWindow::GroupedDragging);
    window.setTabPosition(Qt::AllDockWidgetAreas, QTabWidget::North);
    resetLayout();
}

QDockWidget* Workspace::addDock(const QString& title, QWidget* content) {
    auto* dock = new QDockWidget(title, &window_);
    dock->setObjectName(title);
    dock->setWidget(content);
    // A dock in a stack has its name on its tab, and needs no title bar as well.
    QObject::connect(
        dock, &QDockWidget::visibilityChanged, dock,
        [dock, &window = window_] {
            const bool stacked = !dock->isFloating() && !window.tabifiedDockWidgets(dock).isEmpty();
            if (dock->objectName() == "Workbench" || stacked == (dock->titleBarWidget() != nullptr))
                return;
            if (dock->titleBarWidget()) dock->titleBarWidget()->deleteLater();
            dock->setTitleBarWidget(stacked ? new QWidget : nullptr);
        },
        Qt::QueuedConnection);
    docks << dock;
    return dock;
}

QDockWidget* Workspace::dock(const QString& title) const {
    return *std::ranges::find(docks, title, &QObject::objectName);
}

void Workspace::resetLayout() {
    const auto place = [this](Qt::DockWidgetArea area, const QStringList& tabs) {
        for (const QString& title : tabs) {
            dock(title)->setFloating(false);
            window_.removeDockWidget(dock(title));
            window_.addDockWidget(area, dock(title));
            if (title != tabs.front()) window_.tabifyDockWidget(dock(tabs.front()), dock(title));
            dock(title)->show();
        }
        dock(tabs.front())->raise();
    };
    place(Qt::LeftDockWidgetArea, {"Workbench"});
    place(Qt::LeftDockWidgetArea, {"Layers"});
    place(Qt::RightDockWidgetArea, {"Uncertainty"});
    place(Qt::RightDockWidgetArea, {"3D", "Graph", "Hardware"});
    place(Qt::BottomDockWidgetArea, {"Plots", "Trace", "Compare", "Profile"});
    window_.resizeDocks({dock("Uncertainty"), dock("3D")}, {100, 190}, Qt::Vertical);
    window_.resizeDocks({dock("Workbench"), dock("Uncertainty")},
                        {296, std::max(330, window_.width() / 4)}, Qt::Horizontal);
    window_.resizeDocks({dock("Plots")}, {std::max(240, window_.height() * 2 / 7)}, Qt::Vertical);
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
