#pragma once

#include "core/workflow/gathered_survey.h"
#include "widgets/panels/forms.h"
#include "widgets/panels/parameter_form.h"

namespace transect {

/// The draft, the sensor's lag and the water level, set for all of a project's surveys at once.
class SharedCorrections : public QWidget {
    Q_OBJECT

public:
    explicit SharedCorrections(QWidget* parent = nullptr);

    void setScenario(const Scenario& scenario);
    /// Says which channel of each survey is mapped, and so is to be corrected.
    void setParts(const std::vector<GatheredSurvey::Part>& parts);
    /// An empty path takes the water level away.
    void setWaterLevel(const QString& path);

signals:
    void edited(const transect::Scenario& scenario, const QString& what);

private:
    const Step* stepOf(const std::string& kind) const;
    void setStep(const std::string& kind, const std::optional<Step>& step, const QString& what);
    void takeEdit(const std::string& name, const Value& value);
    void takeGaugeEdit(const std::string& name, const Value& value);
    void placeSensor(const std::string& name, const Value& value);
    void showSteps();

    Scenario scenario_;
    std::vector<std::string> channels_;
    ParameterForm* form_;
    /// On show only with a water level.
    ParameterForm* gauge_;
    QPushButton* water_level_ = new QPushButton;
};

}  // namespace transect
