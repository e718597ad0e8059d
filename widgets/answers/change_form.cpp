#include "widgets/answers/change_form.h"

#include <numeric>

#include "core/workflow/answers/survey_change.h"
#include "core/workflow/survey_files.h"
#include "widgets/style/theme.h"

namespace transect {

ChangeForm::ChangeForm(QWidget* parent) : QWidget(parent) {
    compares_->setObjectName("compare surveys");
    view_->setObjectName("change view");
    view_->addItems({"Difference", "Swipe"});
    rows_->addRow(formLabel("Show as", view_), view_);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->addWidget(compares_);
    layout->addWidget(details_);
    connect(compares_, &QCheckBox::clicked, this, &ChangeForm::compare);
    connect(view_, &QComboBox::currentIndexChanged, this, &ChangeForm::viewChosen);
}

void ChangeForm::setScenario(const Scenario& scenario) {
    scenario_ = scenario;
    const bool compares = asksForChange(scenario);
    compares_->setChecked(compares);
    details_->setVisible(compares);
    if (!compares) return;
    listSurveys();
    const MapOutput& output = scenario.fieldwork.output;
    for (std::size_t i = 0; i < listed_.size(); ++i) {
        const bool is_before = std::ranges::count(output.before, listed_[i]) > 0;
        const bool is_after = std::ranges::count(output.after, listed_[i]) > 0;
        sides_[i]->setCurrentIndex(is_before ? 0 : is_after ? 1 : 2);
    }
}

void ChangeForm::listSurveys() {
    std::vector<std::string> files;
    for (const SurveySpec& survey : scenario_.fieldwork.surveys) files.push_back(survey.file);
    if (files == listed_) return;
    listed_ = files;
    for (QComboBox* side : std::exchange(sides_, {})) rows_->removeRow(side);
    for (const std::string& file : files) {
        QComboBox* side = sides_.emplace_back(new QComboBox);
        side->addItems({"Before", "After", "Neither"});
        constexpr int kWidestName = 150;
        const QString name = qt(titleOf(file));
        side->setObjectName("side of " + name);
        side->setToolTip(plainToolTip(qt(file)));
        rows_->addRow(formLabel(fontMetrics().elidedText(name, Qt::ElideMiddle, kWidestName), side),
                      side);
        connect(side, &QComboBox::activated, this,
                [this, file](int index) { chooseSide(file, index); });
    }
}

void ChangeForm::compare(bool is_on) {
    Scenario changed = scenario_;
    MapOutput& output = changed.fieldwork.output;
    output.before = output.after = {};
    // A level of the values is none of their change.
    output.asked = withThreshold(output.asked, std::nullopt);
    if (!is_on) return emit edited(changed, "Stop comparing");
    const std::vector<SurveySpec>& surveys = changed.fieldwork.surveys;
    std::vector<std::size_t> order(surveys.size());
    std::iota(order.begin(), order.end(), std::size_t{0});
    std::size_t first_after = surveys.size() / 2;
    if (dates_s_.size() == surveys.size() && spreadOf(dates_s_).count == surveys.size()) {
        std::ranges::stable_sort(order, {}, [&](std::size_t i) { return dates_s_[i]; });
        const auto waitBefore = [&](std::size_t k) {
            return dates_s_[order[k]] - dates_s_[order[k - 1]];
        };
        for (std::size_t k = 1; k < order.size(); ++k) {
            if (waitBefore(k) > waitBefore(first_after)) first_after = k;
        }
    }
    for (std::size_t k = 0; k < order.size(); ++k)
        (k < first_after ? output.before : output.after).push_back(surveys[order[k]].file);
    emit edited(changed, "Compare the surveys");
}

void ChangeForm::chooseSide(const std::string& file, int side) {
    Scenario changed = scenario_;
    MapOutput& output = changed.fieldwork.output;
    const std::vector<std::string> alone{file};
    if ((side == 1 && output.before == alone) || (side == 0 && output.after == alone)) {
        // That would leave one side empty, so the user means them to change places.
        std::swap(output.before, output.after);
    } else {
        std::erase(output.before, file);
        std::erase(output.after, file);
        if (side < 2) (side == 0 ? output.before : output.after).push_back(file);
    }
    emit edited(changed, "Choose what is compared");
}

}  // namespace transect
