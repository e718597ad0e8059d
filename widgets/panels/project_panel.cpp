#include "widgets/panels/project_panel.h"

#include <QFileInfo>

#include "widgets/style/theme.h"

namespace transect {

ProjectPanel::ProjectPanel(QWidget* parent) : QWidget(parent) {
    name_->setObjectName("project name");
    name_->setPlaceholderText("Untitled");
    quantity_->setObjectName("quantity");
    quantity_->setAccessibleName("Quantity");
    unit_->setAccessibleName("Unit");
    unit_->setMaximumWidth(64);
    missions_->setObjectName("missions");
    missions_->setToolTip("Click a mission to show it");
    auto* remove = new QPushButton("Take it off the list");
    remove->setToolTip("Its file stays.");

    auto* list = new QVBoxLayout(mission_list_);
    list->setContentsMargins({});
    list->addWidget(missions_);
    list->addLayout(rowOf({remove, nullptr}));
    QFormLayout* form = compactForm(this);
    form->addRow("Project", name_);
    form->addRow("Quantity", rowOf({quantity_, unit_}));
    form->addRow(mission_list_);

    connectEditor(name_, "Rename the project",
                  [](Scenario& scenario, const std::string& text) { scenario.name = text; });
    connectEditor(quantity_, "Rename the quantity",
                  [](Scenario& scenario, const std::string& text) { scenario.field->name = text; });
    connectEditor(unit_, "Set the unit",
                  [](Scenario& scenario, const std::string& text) { scenario.field->unit = text; });
    connect(missions_, &QTableWidget::cellActivated, missions_, &QTableWidget::cellClicked);
    connect(missions_, &QTableWidget::cellClicked, this, [this](int row) {
        emit missionChosen(qt((scenario_.folder / scenario_.fieldwork.missions.at(row)).string()));
    });
    connect(remove, &QPushButton::clicked, this, &ProjectPanel::removeMission);
}

void ProjectPanel::connectEditor(QLineEdit* editor, const QString& what,
                                 const std::function<void(Scenario&, const std::string&)>& set) {
    connect(editor, &QLineEdit::editingFinished, this, [this, editor, what, set] {
        if (!editor->isModified()) return;
        editor->setModified(false);
        Scenario changed = scenario_;
        set(changed, editor->text().trimmed().toStdString());
        emit edited(changed, what);
    });
}

void ProjectPanel::removeMission() {
    if (missions_->currentRow() < 0) return;
    Scenario changed = scenario_;
    std::vector<std::string>& missions = changed.fieldwork.missions;
    missions.erase(missions.begin() + missions_->currentRow());
    emit edited(changed, "Take a mission off the list");
}

void ProjectPanel::setProject(const Project& project) {
    scenario_ = project.scenario;
    const FieldSpec field = scenario_.field.value_or(FieldSpec());
    const Quantity& from_files = project.ground->field.quantity;
    for (const auto& [editor, text] :
         {std::pair(name_, scenario_.name), {quantity_, field.name}, {unit_, field.unit}}) {
        // A map that lands must not wipe what is being typed.
        if (editor->hasFocus() && editor->isModified()) continue;
        editor->setText(qt(text));
        editor->setCursorPosition(0);
    }
    quantity_->setPlaceholderText(qt(from_files.name));
    unit_->setPlaceholderText(from_files.unit.empty() ? "unit" : qt(from_files.unit));
    // A recording's quantity is its sensor's.
    for (QLineEdit* editor : {quantity_, unit_}) editor->setEnabled(scenario_.field.has_value());

    QList<QStringList> rows;
    for (const std::string& mission : scenario_.fieldwork.missions)
        rows << QStringList{QFileInfo(qt(mission)).completeBaseName()};
    setRows(missions_, rows);
    fitHeight(missions_, 4);
    mission_list_->setVisible(!rows.isEmpty());
}

}  // namespace transect
