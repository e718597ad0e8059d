#pragma once

#include "app/gui/hardware_panel.h"
#include "app/gui/view_layout.h"
#include "widgets/canvas/map_canvas.h"
#include "widgets/graph/graph_view.h"
#include "widgets/panels/compare_panel.h"
#include "widgets/panels/draw_panel.h"
#include "widgets/panels/layers_panel.h"
#include "widgets/panels/notice_bar.h"
#include "widgets/panels/plan_panel.h"
#include "widgets/panels/scenario_panel.h"
#include "widgets/panels/survey_panel.h"
#include "widgets/plots/plot_panel.h"
#include "widgets/surface/surface_view.h"
#include "widgets/trace/trace_panel.h"

namespace transect {

/// The window's views and panels, and where they sit. The window owns them all.
class Workspace {
public:
    Workspace(QMainWindow& window, Document& document, Playback& playback);

    void showPage(QWidget* page);
    bool showsPage(const QWidget* page) const { return pages->currentWidget()->isAncestorOf(page); }
    /// Brings the dock that holds a view to the front.
    static void reveal(QWidget* view);

    Saves* saves;
    std::shared_ptr<SampleTables> tables = std::make_shared<SampleTables>();
    NoticeBar* notice = new NoticeBar;
    /// For what was not saved. Only the user takes it down.
    NoticeBar* losses = new NoticeBar;
    MapCanvas* canvas = new MapCanvas;
    MapCanvas* variance = new MapCanvas;
    QTabWidget* pages = new QTabWidget;
    ScenarioPanel* scenario = new ScenarioPanel;
    DrawPanel* draw = new DrawPanel(*canvas);
    PlanPanel* plan = new PlanPanel(*saves, tables);
    SurveyPanel* survey = new SurveyPanel(*saves, tables);
    GraphView* graph = new GraphView;
    SurfaceView* surface = new SurfaceView;
    ComparePanel* compare = new ComparePanel;
    PlotView* profile = new PlotView;
    LayersPanel* layers = new LayersPanel;
    PlotPanel* plots = new PlotPanel({"rmse", "variance", "readings"});
    TracePanel* trace = new TracePanel;
    HardwarePanel* hardware;
    ViewLayout* layout;
};

}  // namespace transect
