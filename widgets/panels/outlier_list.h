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
    /// By their places among the flagged samples.
    void chosen(const std::vector<std::size_t>& flagged, bool is_excluded);

private:
    void chooseAll(bool is_excluded);

    std::vector<MappedSurveys::Flagged> flagged_;
    QLabel* text_;
    QTableWidget* table_;
};

}  // namespace transect
