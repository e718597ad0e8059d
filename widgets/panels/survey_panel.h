#pragma once

#include <QComboBox>
#include <QTimer>

#include "core/workflow/moments.h"
#include "widgets/answers/answers_panel.h"
#include "widgets/jobs/latest_job.h"
#include "widgets/jobs/saves.h"
#include "widgets/panels/finding_list.h"
#include "widgets/panels/further_inputs_form.h"
#include "widgets/panels/hand_over_form.h"
#include "widgets/panels/model_file_row.h"
#include "widgets/panels/outlier_list.h"
#include "widgets/panels/parameter_form.h"
#include "widgets/panels/recipe_list.h"
#include "widgets/panels/shared_corrections.h"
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
    /// Leaves soundings of the map on show out of it, or puts them back.
    void exclude(const Soundings& soundings, bool are_excluded);
    /// The tiles that lie under charts, if the user has turned any on.
    void setTiles(std::optional<TileSource> tiles) { tiles_ = std::move(tiles); }
    /// A grid, contours or a chart, by the extension.
    void exportMap(const QString& path) { handOver(path, &Deliverables::write); }
    void exportModel(const QString& path) { handOver(path, &Deliverables::writeModel); }
    void exportReport(const QString& path) { handOver(path, &Deliverables::writeReport); }
    void exportStorage(const QString& path) { handOver(path, &Deliverables::writeStorage); }
    void exportChance(const QString& path) { handOver(path, &Deliverables::writeChance); }
    AnswersPanel& answers() const { return *answers_; }

    /// The maps of evenly spaced moments of a field that changes.
    void exportSeries(const QString& path);

    /// Maps another moment or depth, with the same model.
    void showSlice(const Slice& slice);
    LatestJob& slicing() { return slice_job_; }
    /// The one that was last asked for, and those that can be.
    const Slice& slice() const { return slice_; }
    const SliceRange& sliceRange() const { return slice_range_; }

    /// The map on show, which stays while an edit is being mapped. It may be null.
    const std::shared_ptr<const MappedSurveys>& shown() const { return shown_; }
    /// The bare soundings, while the first map of them is being made. Else it is null.
    const Scene* preview() const { return preview_ && !shown_ ? &*preview_ : nullptr; }
    /// Null unless that is the map of the project as it stands.
    const MappedSurveys* current() const {
        return is_current_ && !announcement_.isActive() ? shown_.get() : nullptr;
    }
    const MapOutput& output() const { return project_.scenario.fieldwork.output; }
    bool isBusy() const {
        return job_.isBusy() || slice_job_.isBusy() || announcement_.isActive() ||
               answers_->keeper().isBusy();
    }

signals:
    void changed();
    void previewed();
    /// The map is the same, but is to be drawn in another way.
    void restyled();
    void edited(const transect::Scenario& scenario, const QString& what);
    void failed(const QString& message);
    void openRequested();
    void outlineRequested();
    void replayRequested();
    /// That of a finding, in the local frame.
    void placeChosen(transect::Point place);

private:
    void connectEditors();
    void applyRemedy(Remedy remedy);
    void settleDoubt(const std::string& kind, std::size_t place, bool is_kept);
    void refit();
    void showPreview(std::optional<Scene> scene);
    void showMap(std::shared_ptr<const MappedSurveys> mapped);
    void settleSlice();
    void fillPage();
    void announce();
    void showState();
    void describe(const MappedSurveys& mapped);
    void offerChannels(const GatheredSurvey& gathered);
    void showFindings();
    void connectExports();
    void handOver(const QString& path,
                  Warnings (Deliverables::*write)(const std::filesystem::path&));

    Saves& saves_;
    std::shared_ptr<SampleTables> tables_;
    Project project_;
    std::shared_ptr<const MappedSurveys> shown_;
    bool is_current_ = false;
    std::optional<Scene> preview_;
    /// Counts the fits, so that the soundings of one that was overtaken are not shown.
    int fits_ = 0;
    /// Tells of a new map once the page has been painted. Filling the page and the views in one go
    /// would hold the window up.
    QTimer announcement_;
    /// The map before, until the views have heard of the new one.
    std::shared_ptr<const MappedSurveys> replaced_;
    LatestJob disposal_;
    std::optional<TileSource> tiles_;

    QLabel* summary_;
    QPushButton* outline_ = new QPushButton("Outline…");
    QPushButton* replay_ = new QPushButton("Replay");
    QPushButton* chart_ = primaryButton("Chart…");
    QPushButton* report_ = new QPushButton("Report…");
    QPushButton* export_ = new QPushButton("Data…");
    QPushButton* again_ = new QPushButton("Make the map");
    QComboBox* channel_ = new QComboBox;
    ShoreAndLevels* shore_and_levels_ = new ShoreAndLevels;
    SharedCorrections* corrections_ = new SharedCorrections;
    HandOverForm* hand_over_ = new HandOverForm;
    RecipeList* recipes_ = new RecipeList;
    ModelFileRow* model_file_ = new ModelFileRow;
    FindingList* findings_;
    AnswersPanel* answers_ = new AnswersPanel(tables_);
    QLabel* crossings_text_ = textLabel({}, "note");
    QLabel* model_text_ = textLabel({}, "note");
    QLabel* validation_text_ = textLabel();
    QLabel* correction_text_ = textLabel({}, "note");
    OutlierList* outliers_ = new OutlierList;
    ParameterForm* model_;
    /// What there is only with a survey, and within that only with a map.
    QWidget* editors_ = new QWidget;
    QWidget* results_ = new QWidget;
    FurtherInputsForm* further_inputs_ = new FurtherInputsForm;
    QPushButton* series_ = new QPushButton("Series of maps…");
    Slice slice_;
    SliceRange slice_range_;
    LatestJob job_;
    LatestJob slice_job_{LatestJob::Overtaken::Finish};
};

}  // namespace transect
