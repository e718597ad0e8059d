#pragma once

#include <QCheckBox>
#include <QComboBox>

#include "core/mission/scenario.h"
#include "widgets/panels/forms.h"

namespace transect {

/// Says which of a project's surveys are from before a change and which from after, and how the two
/// are shown.
class ChangeForm : public QWidget {
    Q_OBJECT

public:
    explicit ChangeForm(QWidget* parent = nullptr);

    void setScenario(const Scenario& scenario);
    /// The usual split puts the surveys in this order, and cuts at the longest wait. NaN for a
    /// survey that has no date.
    void setDates(std::vector<double> utc_s) { dates_s_ = std::move(utc_s); }
    bool showsSwipe() const { return view_->currentIndex() == 1; }

signals:
    void edited(const transect::Scenario& scenario, const QString& what);
    void viewChosen();

private:
    void compare(bool is_on);
    void chooseSide(const std::string& file, int side);
    void listSurveys();

    Scenario scenario_;
    std::vector<double> dates_s_;
    QCheckBox* compares_ = new QCheckBox("Compare before and after");
    QComboBox* view_ = new QComboBox;
    QWidget* details_ = new QWidget;
    QFormLayout* rows_ = compactForm(details_);
    std::vector<QComboBox*> sides_;
    std::vector<std::string> listed_;
};

}  // namespace transect
