#pragma once

#include <QListWidget>
#include <QStackedWidget>

#include "core/workflow/comparison.h"
#include "widgets/jobs/latest_job.h"
#include "widgets/panels/forms.h"
#include "widgets/plots/plot_panel.h"

namespace transect {

/// Several algorithms on one scenario and seed: their curves together, and their final figures.
class ComparePanel : public QWidget {
    Q_OBJECT

public:
    explicit ComparePanel(QWidget* parent = nullptr);

    void setProject(const Project& project) { project_ = project; }
    /// After algorithms have been loaded. Those are ticked.
    void listAlgorithms();
    PlotPanel& plots() const { return *plots_; }

signals:
    void failed(const QString& message);

private:
    void start();
    void showRuns(std::vector<ComparedRun> runs, const Quantity& quantity);

    Project project_;
    QListWidget* algorithms_;
    PlotPanel* plots_;
    QTableWidget* table_;
    QStackedWidget* results_ = new QStackedWidget;
    LatestJob job_;
};

/// One curve of a metric for each run.
Plot comparisonPlot(const std::vector<ComparedRun>& runs, const Quantity& quantity,
                    const QString& key);

}  // namespace transect
