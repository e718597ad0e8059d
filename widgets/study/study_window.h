#pragma once

#include <QPushButton>
#include <QTableWidget>

#include "core/study/study_tables.h"
#include "widgets/jobs/latest_job.h"
#include "widgets/panels/notice_bar.h"
#include "widgets/plots/plot_panel.h"
#include "widgets/study/study_form.h"
#include "widgets/study/study_plots.h"

namespace transect {

/// Sets up and runs a study, and shows its results.
class StudyWindow : public QWidget {
    Q_OBJECT

public:
    StudyWindow();

    /// Whether open() takes this path: a study's file, or its folder of results or a table there.
    static bool canOpen(const QString& path);
    void open(const QString& path);
    void runInto(const QString& folder);
    void listAlgorithms() { form_->listAlgorithms(); }
    bool isBusy() const { return job_.isBusy() || replay_job_.isBusy() || !unwritten_.empty(); }

signals:
    void replayRequested(const QString& mission);
    void exportRequested(const transect::Plot& plot);

private:
    struct Loaded {
        StudyFolder folder;
        StudyResults results;
    };

    QWidget* makeSetup();
    QWidget* makeResults();
    void complain(const QString& message);
    void warn(const Warnings& warnings);
    void save();
    void showResults(Loaded loaded);
    void copyTable(bool as_latex);
    void writeNextFigure();
    void showGroup(int row);
    void replaySelected();

    StudyForm* form_ = new StudyForm;
    NoticeBar* notice_ = new NoticeBar;
    QLabel* heading_;
    PlotPanel* plots_ = new PlotPanel({"distance:rmse", "difference"});
    QTableWidget* groups_;
    QTableWidget* runs_;
    QPushButton* copy_ = new QPushButton("Copy the table");
    QPushButton* replay_ = new QPushButton("Replay this run");
    std::shared_ptr<const Loaded> loaded_;
    /// The runs of the selected group.
    std::vector<StudyRun> listed_;
    std::vector<StudyFigure> unwritten_;
    QString last_folder_ = "results";
    LatestJob job_;
    LatestJob replay_job_;
};

}  // namespace transect
