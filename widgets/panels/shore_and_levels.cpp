#include "widgets/panels/shore_and_levels.h"

#include <QFileDialog>

#include "core/base/text.h"
#include "core/io/geodata/line_file.h"
#include "widgets/style/theme.h"

namespace transect {

ShoreAndLevels::ShoreAndLevels(QWidget* parent)
    : QWidget(parent), shore_(new ParameterForm({parameterNamed(modelParameters(), "shore")})) {
    shoreline_->setToolTip(
        "Lines along the parts of the outline that are shore. A dam or open water is left free.");
    match_levels_->setObjectName("match_levels");
    match_levels_->setToolTip(
        "Shifts each file, day and robot to agree with the first where their tracks meet.");
    levels_->hide();
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->addWidget(no_outline_);
    layout->addWidget(shore_);
    layout->addLayout(rowOf({shoreline_, nullptr}));
    layout->addWidget(match_levels_);
    layout->addWidget(levels_);

    connect(shore_, &ParameterForm::edited, this,
            [this](const std::string& name, const Value& value) {
                Scenario changed = project_.scenario;
                store(changed.fieldwork.model, name, value);
                emit edited(changed, describeEdit(modelParameters(), name, value));
            });
    connect(shoreline_, &QPushButton::clicked, this, &ShoreAndLevels::chooseShoreline);
    connect(match_levels_, &QCheckBox::clicked, this, [this](bool is_on) {
        Scenario changed = project_.scenario;
        changed.fieldwork.match_levels = is_on;
        emit edited(changed, is_on ? "Match the levels" : "Leave the levels as they are");
    });
}

void ShoreAndLevels::setProject(const Project& project) {
    project_ = project;
    const Fieldwork& fieldwork = project.scenario.fieldwork;
    const bool has_shore = fieldwork.model.contains("shore");
    shore_->setSettings(fieldwork.model);
    shore_->setVisible(has_shore || !fieldwork.has_stand_in_area);
    no_outline_->setVisible(shore_->isHidden());
    shoreline_->setVisible(has_shore || !fieldwork.shoreline.empty());
    shoreline_->setText(fieldwork.shoreline.empty() ? "Only part is shore…" : "Make it all shore");
    match_levels_->setChecked(fieldwork.match_levels);
}

void ShoreAndLevels::showLevels(const GatheredSurvey& gathered) {
    std::vector<std::string> lines;
    for (const GatheredSurvey::Level& level : gathered.levels)
        lines.push_back(fmt::format("{}: {}{}", level.outing, level.shift > 0 ? "+" : "",
                                    formatNumber(level.shift, 2)));
    showText(levels_, qt(joined(lines, "\n")));
}

void ShoreAndLevels::chooseShoreline() {
    if (!project_.scenario.fieldwork.shoreline.empty()) return setShoreline({});
    const QString path = QFileDialog::getOpenFileName(
        this, "Choose the lines that are shore", {},
        "Lines (*.geojson *.json *.kml *.shp *.gpkg *.wkt);;All files (*)");
    if (!path.isEmpty()) setShoreline(path);
}

void ShoreAndLevels::setShoreline(const QString& path) {
    Scenario changed = project_.scenario;
    changed.fieldwork.shoreline.clear();
    try {
        if (!path.isEmpty())
            changed.fieldwork.shoreline =
                readLines(InputFile(path.toStdString()), project_.frame().crs(), changed.crs);
    } catch (const Error& error) {
        emit failed(qt(error.what()));
        return;
    }
    emit edited(changed, "Set the shoreline");
}

}  // namespace transect
