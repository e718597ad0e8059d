#pragma once

#include <QComboBox>
#include <QDialog>
#include <QLineEdit>
#include <QTabWidget>

#include "core/io/sample_table.h"
#include "core/mission/fieldwork.h"
#include "widgets/jobs/latest_job.h"
#include "widgets/panels/forms.h"

namespace transect {

/// Shows how a survey file is read, and lets the user change that before it is mapped.
class ImportDialog : public QDialog {
    Q_OBJECT

public:
    ImportDialog(InputFile file, std::shared_ptr<SampleTables> tables, QWidget* parent = nullptr);

    /// Null until the file has been read with samples in it.
    const std::shared_ptr<const Survey>& survey() const { return survey_; }
    /// What gave those samples: the file, how it is read, and its filters.
    const SurveySpec& spec() const { return spec_; }

private:
    struct Reading;

    QLayout* makeChoices();
    SurveySpec chosenSpec() const;
    void reread();
    void showReading(const Reading& reading);
    void offer(const QStringList& columns, const QStringList& channels);

    InputFile file_;
    std::shared_ptr<SampleTables> tables_;
    SurveySpec spec_;
    std::shared_ptr<const Survey> survey_;
    std::map<std::string, QComboBox*> roles_;
    QLineEdit* crs_;
    QComboBox* dates_;
    QComboBox* decimal_;
    QComboBox* filter_column_;
    std::array<QLineEdit*, 4> limits_{};
    QTabWidget* tabs_;
    QTableWidget* preview_;
    QTableWidget* skipped_;
    QLabel* summary_;
    QLabel* problem_;
    QPushButton* accept_;
    LatestJob job_;
};

}  // namespace transect
