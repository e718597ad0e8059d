#pragma once

#include <QDockWidget>
#include <QMainWindow>

#include "widgets/canvas/map_canvas.h"
#include "widgets/panels/layers_panel.h"
#include "widgets/panels/notice_bar.h"
#include "widgets/panels/scenario_panel.h"
#include "widgets/panels/survey_panel.h"
#include "widgets/plots/plot_panel.h"

namespace transect {

/// The window's views and panels, and where they sit. The window owns them all.
class Workspace {
public:
    explicit Workspace(QMainWindow& window);

    void resetLayout();
    void showPage(QWidget* page);
    bool showsPage(const QWidget* page) const { return pages->currentWidget()->isAncestorOf(page); }
    /// Brings the dock that holds a view to the front.
    static void reveal(QWidget* view);

    NoticeBar* notice = new NoticeBar;
    MapCanvas* canvas = new MapCanvas;
    MapCanvas* variance = new MapCanvas;
    QTabWidget* pages = new QTabWidget;
    ScenarioPanel* scenario = new ScenarioPanel;
    SurveyPanel* survey = new SurveyPanel;
    LayersPanel* layers = new LayersPanel;
    PlotPanel* plots = new PlotPanel({"rmse", "variance", "readings"});
    QList<QDockWidget*> docks;

private:
    QDockWidget* addDock(const QString& title, QWidget* content);
    QDockWidget* dock(const QString& title) const;

    QMainWindow& window_;
};

}  // namespace transect
