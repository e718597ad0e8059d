#pragma once

#include "widgets/answers/answer_keeper.h"
#include "widgets/answers/change_form.h"
#include "widgets/answers/storage_view.h"
#include "widgets/panels/parameter_form.h"

namespace transect {

/// Asks a project's map how much, where and what changed, and shows the answers.
class AnswersPanel : public QWidget {
    Q_OBJECT

public:
    explicit AnswersPanel(std::shared_ptr<SampleTables> tables, QWidget* parent = nullptr);

    /// `mapped` is null while the project has no map as it stands.
    void follow(const Project& project, std::shared_ptr<const MappedSurveys> mapped);
    /// The level follows the pointer, and becomes the project's once it is let go.
    void dragLevel(double level, bool is_final);
    /// Limits the answers to the polygon in a file.
    void loadPolygon(const QString& path);

    /// The surveys' own scene, or that of their change, with the layers of the answers.
    Scene sceneOver(const Scene& of_surveys) const;
    AnswerOverlay& overlay() { return overlay_; }
    AnswerKeeper& keeper() { return keeper_; }
    const AnswerKeeper& keeper() const { return keeper_; }
    /// Whether the colour bar is of the values that a level is asked of.
    bool offersLevels() const;
    std::optional<double> level() const;

signals:
    void edited(const transect::Scenario& scenario, const QString& what);
    void failed(const QString& message);
    /// The scene and the findings may have changed.
    void changed();
    void storageRequested();
    void chanceRequested();

private:
    void connectEditors();
    QWidget* polygonRow();
    void ask(const Parameters& declared, const std::string& name, const Value& value);
    void limitTo(const std::string& file, const Ring& corners);
    bool showsSwipe() const { return keeper_.change() && change_form_->showsSwipe(); }
    void showAnswers();
    void showFacts();

    Project project_;
    AnswerKeeper keeper_;
    AnswerOverlay overlay_;

    QLabel* facts_ = textLabel();
    QLabel* beyond_ = textLabel();
    PlotView* over_time_ = new PlotView;
    QLabel* limit_note_ = textLabel({}, "note");
    QLabel* change_note_ = textLabel({}, "note");
    ParameterForm* threshold_ = new ParameterForm(thresholdParameters());
    ParameterForm* storage_form_ = new ParameterForm(storageParameters());
    ParameterForm* volume_form_ = new ParameterForm(volumeParameters());
    ChangeForm* change_form_ = new ChangeForm;
    StorageView* storage_ = new StorageView;
    QPushButton* draw_ = new QPushButton("Draw");
    QPushButton* clear_ = new QPushButton("Clear");
    QPushButton* export_chance_ = new QPushButton("Export the chance…");
    QPushButton* export_storage_ = new QPushButton("Export the table…");
    QWidget* limit_section_;
    QWidget* change_section_;
    QWidget* volume_section_;
    QWidget* storage_section_;
};

}  // namespace transect
