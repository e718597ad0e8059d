#pragma once

#include <QCheckBox>
#include <QLabel>
#include <QLineEdit>
#include <QListWidget>

#include "core/study/study.h"

namespace transect {

/// The lists of a study, to tick and to type.
class StudyForm : public QWidget {
    Q_OBJECT

public:
    explicit StudyForm(QWidget* parent = nullptr);

    void setStudy(const Study& study);
    /// Adds those that have been loaded since.
    void listAlgorithms();
    /// Throws if what is typed is not a study.
    Study study() const;

signals:
    void changed(bool valid);

private:
    void addScenarioFile(const QString& path);
    void addAlgorithm(const Study::Contender& contender, bool ticked);
    void check();

    QListWidget* scenarios_ = new QListWidget;
    QListWidget* algorithms_ = new QListWidget;
    QLineEdit* robots_ = new QLineEdit;
    QLineEdit* seeds_ = new QLineEdit;
    QLineEdit* set_ = new QLineEdit;
    QLineEdit* baseline_ = new QLineEdit;
    QLineEdit* score_ = new QLineEdit;
    QCheckBox* vary_ = new QCheckBox("Each seed draws its own problem");
    QLabel* count_;
    QLabel* problem_;
};

}  // namespace transect
