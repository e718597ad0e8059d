#pragma once

#include <QCheckBox>

#include "core/workflow/gathered_survey.h"
#include "core/workflow/project.h"
#include "widgets/panels/forms.h"
#include "widgets/panels/parameter_form.h"

namespace transect {

/// The settings that all of a project's surveys share: the waterline, and whether levels are
/// matched.
class ShoreAndLevels : public QWidget {
    Q_OBJECT

public:
    explicit ShoreAndLevels(QWidget* parent = nullptr);

    void setProject(const Project& project);
    void showLevels(const GatheredSurvey& gathered);
    /// An empty path makes all of the outline shore again.
    void setShoreline(const QString& path);

signals:
    void edited(const transect::Scenario& scenario, const QString& what);
    void failed(const QString& message);

private:
    void chooseShoreline();

    Project project_;
    ParameterForm* shore_;
    QPushButton* shoreline_ = new QPushButton;
    QCheckBox* match_levels_ = new QCheckBox("Match the levels of days and boats");
    QLabel* no_outline_ =
        textLabel("With an outline, the map ends at the shore, and depths have a volume.", "note");
    QLabel* levels_ = textLabel({}, "note");
};

}  // namespace transect
