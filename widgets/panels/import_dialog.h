#pragma once

#include <QComboBox>
#include <QDialog>
#include <QLineEdit>
#include <QTabWidget>

#include "core/workflow/survey_files.h"
#include "widgets/jobs/latest_job.h"
#include "widgets/panels/finding_list.h"
#include "widgets/panels/forms.h"

namespace transect {

/// Shows how a survey's files are read, and lets the user change that before it is mapped.
class ImportDialog : public QDialog {
    Q_OBJECT

public:
    /// Runs on another thread after each good reading, and gives what to do if the user accepts it.
    /// The specs say what gave the samples: each file, how it is read, and its filters.
    using Preparation = std::function<std::function<void()>(const std::vector<SurveySpec>& specs,
                                                            std::shared_ptr<const Survey> read)>;

    /// The first file is the one that is shown, and all are read in the same way. The findings
    /// name those beside them that are not read.
    ImportDialog(std::vector<ListedFile> files, Findings passed_over,
                 std::shared_ptr<SampleTables> tables, Preparation prepare,
                 QWidget* parent = nullptr);

    /// Null until the file has been read with samples in it.
    const std::shared_ptr<const Survey>& survey() const { return survey_; }

private:
    struct Reading;

    QLayout* makeChoices();
    SurveySpec chosenSpec() const;
    void reread();
    void applyRemedy(const Remedy& remedy);
    void changeSheet();
    void showReading(const Reading& reading);
    void offer(const QStringList& columns, const QStringList& channels);

    std::vector<ListedFile> files_;
    Findings passed_over_;
    std::shared_ptr<SampleTables> tables_;
    Preparation prepare_;
    std::function<void()> on_accepted_;
    std::shared_ptr<const Survey> survey_;
    std::map<std::string, QComboBox*> roles_;
    /// The editors of the reading options, under the options' names.
    std::map<std::string, QWidget*> options_;
    QLineEdit* unit_;
    QLineEdit* crs_;
    QLineEdit* zone_;
    QFormLayout* format_ = compactForm();
    QComboBox* sheet_;

    QComboBox* filter_column_;
    std::array<QLineEdit*, 4> limits_{};
    QTabWidget* tabs_;
    QTableWidget* preview_;
    QTableWidget* skipped_;
    QLabel* summary_;
    FindingList* findings_;
    QLabel* problem_;
    QPushButton* accept_;
    LatestJob job_;
};

}  // namespace transect
