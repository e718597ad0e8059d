#pragma once

#include <QCheckBox>
#include <QComboBox>

#include "core/io/plans/plan_files.h"
#include "core/workflow/project_plan.h"
#include "widgets/canvas/scene.h"
#include "widgets/jobs/latest_job.h"
#include "widgets/jobs/saves.h"
#include "widgets/panels/finding_list.h"
#include "widgets/panels/forms.h"
#include "widgets/panels/goal_form.h"

namespace transect {

/// Plans a survey for the project's area and fleet, and shows it before anything moves.
class PlanPanel : public QWidget {
    Q_OBJECT

public:
    /// A plan, with its picture.
    struct Result : ProjectPlan {
        Scene scene;
    };

    PlanPanel(Saves& saves, std::shared_ptr<SampleTables> tables, QWidget* parent = nullptr);

    /// Shows the project's plan, if it has one.
    void setProject(const Project& project, bool is_new);
    /// The mission on show, which a plan can start from. Its file's name is empty if there is none.
    void offerMission(const QString& file, double time_s);
    /// Surveys that were taken on the move make lines the first choice, until the user picks
    /// another.
    void offerLines(bool are_on_the_move);
    /// Asks before it replaces any file but `path` itself.
    void exportPlan(const QString& path);

    /// Both are null while there is none.
    const std::shared_ptr<const Result>& result() const { return result_; }
    const Plan* plan() const { return result_ ? &result_->plan : nullptr; }
    /// What it was made for. There must be one.
    const PlanRequest& request() const { return result_->request; }

signals:
    void changed();
    void edited(const transect::Scenario& scenario, const QString& what);
    void failed(const QString& message);
    void runRequested();
    /// In the plan's own metres.
    void placeChosen(transect::Point place);

private:
    PlanChoices choices() const;
    void showMethod();
    bool plansLines() const;
    void showChoices(const PlanChoices& choices);
    void start();
    void keep(std::shared_ptr<const Result> result);
    /// On a small screen, it is below the fold.
    void scrollToOutcome();
    void restore();
    void setResult(std::shared_ptr<const Result> result);
    bool mayReplace(const PlanFiles& made, const QString& chosen);

    Saves& saves_;
    std::shared_ptr<SampleTables> tables_;
    Project project_;
    QString mission_file_;
    double mission_time_s_ = 0;
    std::shared_ptr<const Result> result_;
    bool is_method_chosen_ = false;

    QComboBox* method_;
    QComboBox* earlier_;
    QCheckBox* for_boats_;
    QLabel* summary_;
    GoalForm* goal_;
    ParameterForm* budget_;
    ParameterForm* bound_;
    ParameterForm* model_;
    QWidget* model_section_;
    ParameterForm* parameters_;
    QLabel* verdict_;
    FindingList* findings_;
    QTableWidget* tours_;
    QWidget* outcome_;
    LatestJob job_;
};

}  // namespace transect
