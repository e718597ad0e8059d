#pragma once

#include "widgets/canvas/survey_scene.h"
#include "widgets/panels/forms.h"

namespace transect {

/// The samples that are false or look so, to exclude or to restore.
class OutlierList : public QWidget {
    Q_OBJECT

public:
    explicit OutlierList(QWidget* parent = nullptr);

    void setFlagged(const MappedSurveys& mapped);

signals:
    void chosen(const transect::Soundings& soundings, bool are_excluded);

private:
    Soundings flagged_;
    QLabel* text_;
    QTableWidget* table_;
};

}  // namespace transect
