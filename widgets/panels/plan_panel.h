#pragma once

#include <QCheckBox>
#include <QComboBox>

#include "core/io/plans/plan_files.h"
#include "core/workflow/planning.h"
#include "core/workflow/survey_map.h"
#include "widgets/canvas/scene.h"
#include "widgets/jobs/latest_job.h"
#include "widgets/jobs/saves.h"
#include "widgets/panels/forms.h"
#include "widgets/panels/parameter_form.h"

namespace transect {

/// Plans a survey for the scenario's area and fleet, and shows it before anything moves.
class PlanPanel : public QWidget {
    Q_OBJECT

public:
    explicit PlanPanel(Saves& saves, QWidget* parent = nullptr);

    /// Drops a plan that was made for another area or fleet.
    void setProject(const Project& project);
    /// Samples that a plan can start from. Either may be null or empty.
    void offerSurvey(std::shared_ptr<const FittedSurvey> survey) { survey_ = std::move(survey); }
    void offerMission(const Snapshot& snapshot) { mission_ = snapshot; }
    /// Asks before it replaces any file but `path` itself.
    void exportPlan(const QString& path);

    /// Null while there is none.
    const Plan* plan() const { return result_ ? &result_->plan : nullptr; }
    /// What it was made for. There must be one.
    const PlanRequest& request() const { return result_->request; }
    const Scene& scene() const { return result_->scene; }

signals:
    void changed();
    void failed(const QString& message);
    /// The scenario with the plan's method as its algorithm.
    void runRequested(const transect::Scenario& scenario);

private:
    struct Result {
        PlanRequest request;
        Plan plan;
        Scene scene;
        /// With the clearance that was used.
        Scenario scenario;
    };

    void start();
    Observations earlierSamples() const;
    void setResult(std::optional<Result> result);
    Scenario scenarioToRun() const;
    bool mayReplace(const PlanFiles& made, const QString& chosen);

    Saves& saves_;
    Project project_;
    std::shared_ptr<const FittedSurvey> survey_;
    Snapshot mission_;
    std::optional<Result> result_;

    QComboBox* method_;
    QComboBox* earlier_;
    QCheckBox* for_boats_;
    QLabel* summary_;
    ParameterForm* model_;
    ParameterForm* parameters_;
    QLabel* verdict_;
    QLabel* warnings_;
    QTableWidget* tours_;
    QWidget* outcome_;
    LatestJob job_;
};

}  // namespace transect
