#include "widgets/panels/shared_corrections.h"

#include <QFileDialog>

#include "core/workflow/project_surveys.h"
#include "widgets/style/theme.h"

namespace transect {
namespace {

const Parameters& correctionParameters() {
    static const Parameters parameters = [] {
        Parameter offset = parameterNamed(stepKindNamed("offset").parameters, "offset");
        Parameter lag = parameterNamed(stepKindNamed("lag").parameters, "lag_s");
        offset.label = "Draft or offset";
        offset.fallback = {};
        lag.help = "A reading belongs this much earlier on the track.";
        offset.unset_text = lag.unset_text = "none";
        Parameters place = stepKindNamed("sensor_offset").parameters;
        for (Parameter& part : place) {
            part.fallback = {};
            part.help += " An ArduPilot log may give the place itself.";
        }
        return Parameters{offset, place[0], place[1], lag,
                          Parameter::flag("estimate_lag", "Estimate the lag", false,
                                          "From passes in opposite directions.")};
    }();
    return parameters;
}

}  // namespace

SharedCorrections::SharedCorrections(QWidget* parent)
    : QWidget(parent),
      form_(new ParameterForm(correctionParameters())),
      gauge_(new ParameterForm(stepKindNamed("water_level").parameters)) {
    water_level_->setToolTip(
        "A table of times and heights above the datum, which are taken off the depths.");
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->addWidget(form_);
    layout->addLayout(rowOf({water_level_, nullptr}));
    layout->addWidget(gauge_);
    gauge_->hide();
    connect(gauge_, &ParameterForm::edited, this, &SharedCorrections::takeGaugeEdit);
    connect(form_, &ParameterForm::edited, this, &SharedCorrections::takeEdit);
    connect(water_level_, &QPushButton::clicked, this, [this] {
        if (stepOf("water_level")) return setWaterLevel({});
        const QString path = QFileDialog::getOpenFileName(this, "Choose a table of water levels");
        if (!path.isEmpty()) setWaterLevel(path);
    });
}

void SharedCorrections::setScenario(const Scenario& scenario) {
    if (scenario.fieldwork.channel != scenario_.fieldwork.channel ||
        scenario.fieldwork.surveys.size() != channels_.size())
        channels_.clear();
    scenario_ = scenario;
    showSteps();
}

void SharedCorrections::setParts(const std::vector<GatheredSurvey::Part>& parts) {
    channels_.clear();
    for (const GatheredSurvey::Part& part : parts) channels_.push_back(part.channel);
    showSteps();
}

const Step* SharedCorrections::stepOf(const std::string& kind) const {
    return sharedStep(scenario_, kind, channels_);
}

void SharedCorrections::showSteps() {
    Settings settings;
    for (const char* kind : {"offset", "sensor_offset", "lag"}) {
        if (const Step* step = stepOf(kind))
            settings.insert(step->settings.begin(), step->settings.end());
    }
    settings["estimate_lag"] = stepOf("lag") && !settings.contains("lag_s");
    form_->setSettings(settings);
    const Step* level = stepOf("water_level");
    gauge_->setSettings(level ? level->settings : Settings());
    gauge_->setVisible(level != nullptr);
    water_level_->setText(level ? "Drop the water level" : "Water level…");
    setEnabled(!channels_.empty());
}

void SharedCorrections::setStep(const std::string& kind, const std::optional<Step>& step,
                                const QString& what) {
    Scenario changed = scenario_;
    setSharedStep(changed, kind, step, channels_);
    emit edited(changed, what);
}

void SharedCorrections::takeEdit(const std::string& name, const Value& value) {
    if (name == "ahead_m" || name == "starboard_m") return placeSensor(name, value);
    const std::string kind = name == "offset" ? "offset" : "lag";
    std::optional<Step> step;
    if (std::holds_alternative<double>(value)) step = {kind, {{name, value}}};
    if (value == Value(true)) step = {kind};
    setStep(kind, step, describeEdit(correctionParameters(), name, value));
}

void SharedCorrections::takeGaugeEdit(const std::string& name, const Value& value) {
    const Step* level = stepOf("water_level");
    if (!level) return;
    Step changed = *level;
    store(changed.settings, name, value);
    setStep(changed.kind, changed,
            describeEdit(stepKindNamed(changed.kind).parameters, name, value));
}

void SharedCorrections::placeSensor(const std::string& name, const Value& value) {
    Step step{"sensor_offset"};
    if (const Step* earlier = stepOf(step.kind)) step.settings = earlier->settings;
    step.settings.erase(name);
    if (std::holds_alternative<double>(value)) step.settings[name] = value;
    setStep(step.kind, step.settings.empty() ? std::nullopt : std::optional(step),
            describeEdit(correctionParameters(), name, value));
}

void SharedCorrections::setWaterLevel(const QString& path) {
    if (path.isEmpty()) return setStep("water_level", std::nullopt, "Drop the water level");
    setStep("water_level", Step{.kind = "water_level", .file = path.toStdString()},
            "Take off the water level");
}

}  // namespace transect
