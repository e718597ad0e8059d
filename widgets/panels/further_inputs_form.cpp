#include "widgets/panels/further_inputs_form.h"

#include <QFileDialog>

#include "core/workflow/survey_files.h"
#include "widgets/panels/forms.h"
#include "widgets/style/theme.h"

namespace transect {
namespace {

/// A menu would take a single & for the mark of a shortcut.
QString asMenuText(QString text) {
    return text.replace("&", "&&");
}

}  // namespace

FurtherInputsForm::FurtherInputsForm(QWidget* parent) : QWidget(parent) {
    depths_->setObjectName("depths");
    depths_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    depths_->setToolTip("The column of each reading's depth, which makes the map one of layers");
    sources_->setToolTip("Rasters and columns that may explain the field");
    sources_->setMenu(menu_);
    QFormLayout* form = compactForm();
    form->addRow("Sensor's depth", depths_);
    form->addRow("Other sources", sources_);
    setLayout(form);
    connect(menu_, &QMenu::aboutToShow, this, &FurtherInputsForm::fillMenu);
    connect(depths_, &QComboBox::activated, this,
            [this](int index) { chooseDepths(index == 0 ? "" : depths_->currentText()); });
}

void FurtherInputsForm::setScenario(const Scenario& scenario) {
    scenario_ = scenario;
    showChoices();
}

void FurtherInputsForm::offerColumns(const QStringList& columns) {
    columns_ = columns;
    showChoices();
}

void FurtherInputsForm::showChoices() {
    const Fieldwork& fieldwork = scenario_.fieldwork;
    depths_->clear();
    depths_->addItems(QStringList("none") + columns_);
    if (!fieldwork.surveys.empty() && fieldwork.surveys.front().reading.contains("z")) {
        const QString chosen = qt(toText(fieldwork.surveys.front().reading.at("z")));
        if (!columns_.contains(chosen)) depths_->addItem(chosen);
        depths_->setCurrentText(chosen);
    }
    const std::size_t count = fieldwork.with_rasters.size() + fieldwork.with_columns.size();
    sources_->setText(count == 0 ? "none" : QString("%1 chosen").arg(count));
}

void FurtherInputsForm::fillMenu() {
    const Fieldwork& fieldwork = scenario_.fieldwork;
    menu_->clear();
    const auto addSource = [&](const QString& title, bool is_used,
                               const std::function<void()>& run) {
        QAction* action = menu_->addAction(asMenuText(title), this, run);
        action->setCheckable(true);
        action->setChecked(is_used);
    };
    QStringList columns = columns_;
    for (const std::string& used : fieldwork.with_columns) columns << qt(used);
    columns.removeDuplicates();
    for (const QString& column : columns)
        addSource(column, std::ranges::count(fieldwork.with_columns, column.toStdString()) > 0,
                  [this, column] { toggleColumn(column); });
    for (const std::string& file : fieldwork.with_rasters)
        addSource(qt(titleOf(file)), true, [this, file] { toggleRaster(qt(file)); });
    menu_->addSeparator();
    menu_->addAction("Add a raster…", this, [this] {
        const QString path = QFileDialog::getOpenFileName(this, "Add a raster", {},
                                                          "Rasters (*.tif *.tiff *.nc *.asc)");
        if (!path.isEmpty()) toggleRaster(path);
    });
}

void FurtherInputsForm::chooseDepths(const QString& column) {
    Scenario changed = scenario_;
    for (SurveySpec& survey : changed.fieldwork.surveys) {
        survey.reading.erase("z");
        if (!column.isEmpty()) survey.reading["z"] = column.toStdString();
    }
    emit edited(changed, "Choose the sensor's depth");
}

void FurtherInputsForm::toggleRaster(const QString& path) {
    toggle(&Fieldwork::with_rasters, path);
}

void FurtherInputsForm::toggleColumn(const QString& column) {
    toggle(&Fieldwork::with_columns, column);
}

void FurtherInputsForm::toggle(std::vector<std::string> Fieldwork::*sources, const QString& name) {
    Scenario changed = scenario_;
    std::vector<std::string>& used = changed.fieldwork.*sources;
    const bool was_used = std::erase(used, name.toStdString()) > 0;
    if (!was_used) used.push_back(name.toStdString());
    emit edited(changed, was_used ? "Leave out a source" : "Add a source");
}

}  // namespace transect
