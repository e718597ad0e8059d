#include "widgets/panels/hand_over_form.h"

#include <QFileDialog>
#include <QSettings>

#include "widgets/panels/forms.h"
#include "widgets/style/theme.h"

namespace transect {
namespace {

const Parameters& stepParameters() {
    static const Parameters parameters{
        Parameter::number("cell_m", "Cell size", "m", 1e-6, 1e7, {},
                          "Of grids, and of the grid that contours are traced on."),
        Parameter::number("contour_interval", "Contour interval", "", 1e-30, 1e30, {},
                          "In the unit of the values.")};
    return parameters;
}

}  // namespace

HandOverForm::HandOverForm(QWidget* parent)
    : QWidget(parent),
      title_(textField("title", "Rename the project",
                       [](Scenario& scenario) -> std::string& { return scenario.name; })),
      crs_(textField(
          "output crs", "Set the output's coordinates",
          [](Scenario& scenario) -> std::string& { return scenario.fieldwork.output.crs; })),
      steps_(new ParameterForm(stepParameters())) {
    crs_->setPlaceholderText("the survey's own");
    crs_->setToolTip("Of grids, of contours and of the chart's frame: a code such as EPSG:32631");
    paper_->addItems({"A4", "A3", "Letter"});
    paper_->setCurrentText(QSettings().value("paper").toString());
    QFormLayout* form = compactForm(this);
    for (const auto& [text, editor] :
         {std::pair<QString, QWidget*>{"Title", title_}, {"Paper", paper_}, {"Coordinates", crs_}})
        form->addRow(formLabel(text, editor), editor);
    form->insertRow(1, signature_);
    form->insertRow(2, formLabel("Logo", logo_), logo_);
    form->addRow(steps_);

    connect(paper_, &QComboBox::textActivated, this,
            [](const QString& paper) { QSettings().setValue("paper", paper); });
    connect(logo_, &QPushButton::clicked, this, &HandOverForm::chooseLogo);
    connect(signature_, &ParameterForm::edited, this,
            [this](const std::string& name, const Value& value) {
                Scenario changed = scenario_;
                store(changed.fieldwork.output.asked, name, value);
                emit edited(changed, describeEdit(signatureParameters(), name, value));
            });
    connect(steps_, &ParameterForm::edited, this,
            [this](const std::string& name, const Value& value) {
                Scenario changed = scenario_;
                const Arguments steps = steps_->arguments();
                changed.fieldwork.output.cell_m = steps.optional("cell_m");
                changed.fieldwork.output.contour_interval = steps.optional("contour_interval");
                emit edited(changed, describeEdit(stepParameters(), name, value));
            });
}

QLineEdit* HandOverForm::textField(const QString& name, const QString& what,
                                   const std::function<std::string&(Scenario&)>& textOf) {
    auto* field = new QLineEdit;
    field->setObjectName(name);
    connect(field, &QLineEdit::editingFinished, this, [this, field, what, textOf] {
        if (!field->isModified()) return;
        field->setModified(false);
        Scenario changed = scenario_;
        textOf(changed) = field->text().trimmed().toStdString();
        emit edited(changed, what);
    });
    return field;
}

void HandOverForm::chooseLogo() {
    Scenario changed = scenario_;
    std::string& logo = changed.fieldwork.output.logo;
    if (!logo.empty()) {
        logo.clear();
        return emit edited(changed, "Remove the logo");
    }
    logo = QFileDialog::getOpenFileName(this, "Choose a logo", {}, "Pictures (*.png *.jpg *.jpeg)")
               .toStdString();
    if (!logo.empty()) emit edited(changed, "Set the logo");
}

void HandOverForm::setScenario(const Scenario& scenario) {
    scenario_ = scenario;
    const MapOutput& output = scenario.fieldwork.output;
    title_->setText(qt(scenario.name));
    title_->setCursorPosition(0);
    crs_->setText(qt(output.crs));
    signature_->setSettings(output.asked);
    logo_->setText(output.logo.empty() ? "Choose…" : "Remove");
    logo_->setToolTip(plainToolTip(qt(output.logo)));
    Settings steps;
    if (output.cell_m) steps["cell_m"] = *output.cell_m;
    if (output.contour_interval) steps["contour_interval"] = *output.contour_interval;
    steps_->setSettings(steps);
}

}  // namespace transect
