#pragma once

#include "widgets/panels/survey_panel.h"

namespace transect {

/// Corrects the survey on show with better positions or an offset.
class CorrectionPanel : public QWidget {
    Q_OBJECT

public:
    explicit CorrectionPanel(SurveyPanel& survey, QWidget* parent = nullptr);

    /// An empty path takes the file away.
    void setPositionsFile(const QString& path);
    void correct();

private:
    SurveyPanel& survey_;
    QString path_;
    QLabel* file_;
    ParameterForm* form_;
    QLabel* outcome_;
    LatestJob job_;
};

}  // namespace transect
