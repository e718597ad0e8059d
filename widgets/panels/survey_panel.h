#pragma once

#include <set>

#include "core/workflow/survey_map.h"
#include "widgets/canvas/scene.h"
#include "widgets/jobs/latest_job.h"
#include "widgets/jobs/saves.h"
#include "widgets/panels/forms.h"
#include "widgets/panels/parameter_form.h"
#include "widgets/plots/plot_view.h"

namespace transect {

/// A fitted survey as a map view shows it.
Scene sceneOf(const FittedSurvey& survey, const Progress& progress = {});

/// Maps a survey: its model, its cross-validation and its outliers.
class SurveyPanel : public QWidget {
    Q_OBJECT

public:
    explicit SurveyPanel(Saves& saves, QWidget* parent = nullptr);

    void setSurvey(std::shared_ptr<const Survey> survey, const QString& name);
    void setBoundary(std::optional<Outline> boundary);
    /// Excludes the flagged sample near a place, or restores it.
    void toggleSampleNear(Point place, double reach_m);
    void exportMap(const QString& path);
    void showCorrected(std::shared_ptr<const FittedSurvey> fitted, Scene scene);
    /// Puts a further section at the bottom.
    void addSection(QWidget* widget);

    /// Null until a survey has been mapped.
    const std::shared_ptr<const FittedSurvey>& fitted() const { return fitted_; }
    /// The same before any correction.
    const std::shared_ptr<const FittedSurvey>& uncorrected() const { return uncorrected_; }
    ModelSpec modelSpec() const;
    QString name() const { return name_->text(); }
    /// Without the excluded samples.
    Survey keptSurvey() const;
    const Scene& scene() const { return scene_; }
    bool isBusy() const { return job_.isBusy(); }

signals:
    void changed();
    void failed(const QString& message);
    /// The user picked a file to read, here or in a further section.
    void read(const QString& path);
    void openRequested();
    void replayRequested();
    void exportRequested(const transect::Plot& plot);

private:
    struct Result;

    QWidget* makeOutlierSection();
    void refit();
    void showResult(Result result);
    void describeFit();
    void setExcluded(std::set<std::size_t> excluded);
    void chooseBoundary();

    Saves& saves_;
    std::shared_ptr<const Survey> survey_;
    std::optional<Outline> boundary_;
    /// Indices of the survey's samples. The excluded ones stay flagged, so that they can be
    /// restored.
    std::vector<std::size_t> flagged_;
    std::set<std::size_t> excluded_;
    std::shared_ptr<const FittedSurvey> fitted_;
    std::shared_ptr<const FittedSurvey> uncorrected_;
    Scene scene_;

    QLabel* name_;
    QLabel* summary_;
    QLabel* model_text_;
    QLabel* validation_text_;
    QLabel* warnings_;
    QLabel* outlier_text_;
    QTableWidget* outliers_;
    PlotView* scatter_;
    ParameterForm* model_;
    QWidget* details_;
    LatestJob job_;
};

}  // namespace transect
