#include "widgets/panels/recipe_list.h"

#include <QMenu>
#include <QToolButton>

#include "core/workflow/project_surveys.h"
#include "core/workflow/survey_files.h"
#include "widgets/panels/forms.h"
#include "widgets/panels/step_dialog.h"
#include "widgets/style/theme.h"

namespace transect {
namespace {

QToolButton* smallButton(const QString& text, const QString& purpose) {
    auto* button = new QToolButton;
    button->setText(text);
    button->setToolTip(purpose);
    button->setAccessibleName(purpose);
    button->setObjectName(purpose);
    button->setAutoRaise(true);
    return button;
}

QString fileNameOf(const SurveySpec& survey) {
    return qt(titleOf(survey.file));
}

}  // namespace

RecipeList::RecipeList(QWidget* parent) : QWidget(parent) {
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
}

void RecipeList::setSurveys(const Scenario& scenario, std::vector<GatheredSurvey::Part> parts) {
    const auto notesOf = &GatheredSurvey::Part::notes;
    const bool looks_the_same = body_ &&
                                scenario.fieldwork.surveys == scenario_.fieldwork.surveys &&
                                std::ranges::equal(parts, parts_, {}, notesOf, notesOf);
    scenario_ = scenario;
    parts_ = std::move(parts);
    if (looks_the_same) return;
    if (body_) {
        // One of its buttons may be the sender that led here.
        body_->setParent(nullptr);
        body_->deleteLater();
    }
    body_ = new QWidget;
    auto* rows = new QVBoxLayout(body_);
    rows->setContentsMargins({});
    rows->setSpacing(1);
    const std::vector<SurveySpec>& surveys = scenario_.fieldwork.surveys;
    for (std::size_t survey = 0; survey < surveys.size(); ++survey) {
        rows->addLayout(surveyRow(survey));
        for (std::size_t step = 0; step < surveys[survey].recipe.size(); ++step)
            rows->addLayout(stepRow(survey, step));
    }
    layout()->addWidget(body_);
}

QLayout* RecipeList::surveyRow(std::size_t survey) {
    const QString name = fileNameOf(scenario_.fieldwork.surveys[survey]);
    QToolButton* add = smallButton("Add step…", "Add a step");
    QToolButton* remove = smallButton("×", "Take the survey out of the project");
    auto* kinds = new QMenu(add);
    for (const StepKind& kind : stepKinds()) {
        if (kind.has_form)
            kinds->addAction(qt(kind.title) + "…", this,
                             [this, survey, &kind] { askToAdd(survey, kind.name); });
    }
    add->setMenu(kinds);
    add->setStyleSheet("QToolButton::menu-indicator { image: none; }");
    add->setPopupMode(QToolButton::InstantPopup);
    connect(remove, &QToolButton::clicked, this, [this, survey, name] {
        Scenario changed = scenario_;
        removeSurvey(changed, survey);
        emit edited(changed, "Remove " + name);
    });
    QHBoxLayout* row = rowOf({textLabel(name), add, remove});
    row->setStretch(0, 1);
    return row;
}

QLayout* RecipeList::stepRow(std::size_t survey, std::size_t step) {
    const Step& own = scenario_.fieldwork.surveys[survey].recipe[step];
    const StepKind& kind = stepKindNamed(own.kind);
    const bool is_done = survey < parts_.size() && step < parts_[survey].notes.size();
    QToolButton* remove = smallButton("×", "Remove the step");
    connect(remove, &QToolButton::clicked, this, [this, survey, step, &kind] {
        Scenario changed = scenario_;
        std::vector<Step>& recipe = changed.fieldwork.surveys[survey].recipe;
        recipe.erase(recipe.begin() + static_cast<std::ptrdiff_t>(step));
        emit edited(changed, "Remove the step " + qt(kind.title));
    });
    QHBoxLayout* row =
        rowOf({textLabel(qt(is_done ? parts_[survey].notes[step] : kind.title), "note")});
    row->setStretch(0, 1);
    row->setContentsMargins(10, 0, 0, 0);
    if (kind.has_form) {
        QToolButton* change = smallButton("Edit", "Edit the step");
        connect(change, &QToolButton::clicked, this,
                [this, survey, step, own] { askFor(survey, step, own); });
        row->addWidget(change);
    }
    row->addWidget(remove);
    return row;
}

void RecipeList::askToAdd(std::size_t survey, const std::string& kind) {
    askFor(survey, scenario_.fieldwork.surveys.at(survey).recipe.size(), {.kind = kind});
}

void RecipeList::askFor(std::size_t survey, std::size_t place, const Step& step) {
    const GatheredSurvey::Part part =
        survey < parts_.size() ? parts_[survey] : GatheredSurvey::Part();
    auto* dialog = new StepDialog(step, part.channels, this);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    connect(dialog, &QDialog::accepted, this, [this, dialog, survey, place, part] {
        if (survey >= scenario_.fieldwork.surveys.size()) return;
        Step chosen = dialog->step();
        const StepKind& kind = stepKindNamed(chosen.kind);
        // A step that looks at the mapped value is about that channel alone.
        const bool is_about_value =
            kind.is_for_one_channel || (!kind.channel_label.empty() && chosen.channel.empty());
        if (!is_about_value) chosen.only_for.clear();
        if (is_about_value && chosen.only_for.empty()) chosen.only_for = part.channel;
        Scenario changed = scenario_;
        std::vector<Step>& recipe = changed.fieldwork.surveys[survey].recipe;
        recipe.resize(std::max(recipe.size(), place + 1));
        recipe[place] = chosen;
        emit edited(changed, qt(kind.title));
    });
    dialog->open();
}

}  // namespace transect
