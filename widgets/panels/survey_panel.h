#pragma once

#include <QComboBox>

#include "widgets/jobs/latest_job.h"
#include "widgets/jobs/saves.h"
#include "widgets/panels/outlier_list.h"
#include "widgets/panels/parameter_form.h"
#include "widgets/panels/recipe_list.h"
#include "widgets/panels/shore_and_levels.h"

namespace transect {

/// Maps the project's surveys, and edits their recipes and their model.
class SurveyPanel : public QWidget {
    Q_OBJECT

public:
    SurveyPanel(Saves& saves, std::shared_ptr<SampleTables> tables, QWidget* parent = nullptr);

    /// Maps again if anything that the map depends on has changed, or if the project `is_new`.
    void setProject(const Project& project, bool is_new);
    /// Excludes the flagged sample near a place, or restores it.
    void toggleSampleNear(Point place, double reach_m);
    void exportMap(const QString& path);

    /// The map on show, which stays while an edit is being mapped. It may be null.
    const std::shared_ptr<const MappedSurveys>& shown() const { return shown_; }
    /// Null unless that is the map of the project as it stands.
    const MappedSurveys* current() const { return is_current_ ? shown_.get() : nullptr; }
    bool isBusy() const { return job_.isBusy(); }

signals:
    void changed();
    void edited(const transect::Scenario& scenario, const QString& what);
    void failed(const QString& message);
    void openRequested();
    void outlineRequested();
    void replayRequested();

private:
    void connectEditors();
    void refit();
    void showMap(std::shared_ptr<const MappedSurveys> mapped);
    void showState();
    void describe(const MappedSurveys& mapped);
    void offerChannels(const GatheredSurvey& gathered);
    void exclude(const std::vector<std::size_t>& flagged, bool is_excluded);

    Saves& saves_;
    std::shared_ptr<SampleTables> tables_;
    Project project_;
    std::shared_ptr<const MappedSurveys> shown_;
    bool is_current_ = false;

    QLabel* summary_;
    QPushButton* outline_ = new QPushButton("Outline…");
    QPushButton* export_ = primaryButton("Export…");
    QPushButton* again_ = new QPushButton("Make the map");
    QComboBox* channel_ = new QComboBox;
    ShoreAndLevels* shore_and_levels_ = new ShoreAndLevels;
    RecipeList* recipes_ = new RecipeList;
    QLabel* warnings_ = textLabel({}, "problem");
    QLabel* model_text_ = textLabel({}, "note");
    QLabel* validation_text_ = textLabel();
    QLabel* correction_text_ = textLabel({}, "note");
    OutlierList* outliers_ = new OutlierList;
    ParameterForm* model_;
    /// What there is only with a survey, and within that only with a map.
    QWidget* editors_ = new QWidget;
    QWidget* results_ = new QWidget;
    LatestJob job_;
};

}  // namespace transect
