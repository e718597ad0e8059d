#pragma once

#include <QListWidget>
#include <QSlider>
#include <QStackedWidget>

#include "core/workflow/comparison.h"
#include "widgets/figure/figure_dialog.h"
#include "widgets/panels/compared_maps.h"
#include "widgets/panels/forms.h"
#include "widgets/plots/plot_panel.h"

namespace transect {

/// Several algorithms on one scenario and seed: their maps and curves together, and their final
/// figures.
class ComparePanel : public QWidget {
    Q_OBJECT

public:
    explicit ComparePanel(QWidget* parent = nullptr);

    void setProject(const Project& project) { project_ = project; }
    /// After algorithms have been loaded. Those are ticked.
    void listAlgorithms();
    PlotPanel& plots() const { return *plots_; }
    /// Its maps at the time on show, and its plots. Empty before a comparison.
    std::vector<FigureSource> figures() const;

signals:
    void finished();
    void failed(const QString& message);

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    QWidget* makeResults();
    MapStyle mapStyle(int field) const;
    void showMoment();
    void start();
    void showRuns(std::vector<ComparedRun> runs, const Project& project);

    Project project_;
    std::vector<ComparedRun> runs_;
    /// Of the project that was compared.
    Scene scene_;
    QWidget* map_part_ = new QWidget;
    ComparedMaps* maps_ = new ComparedMaps;
    QComboBox* field_ = new QComboBox;
    QSlider* timeline_ = new QSlider(Qt::Horizontal);
    QLabel* time_ = new QLabel;
    QListWidget* algorithms_;
    PlotPanel* plots_;
    QTableWidget* table_;
    QStackedWidget* results_ = new QStackedWidget;
    LatestJob job_;
};

}  // namespace transect
