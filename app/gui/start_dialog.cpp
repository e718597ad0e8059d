#include "app/gui/start_dialog.h"

#include <QVBoxLayout>

#include "core/base/text.h"
#include "widgets/panels/forms.h"
#include "widgets/style/theme.h"

namespace transect {
namespace {

QString rowOfCheck(const Check& check) {
    QString mark = "<span style='color: #2E8B57'>✓</span>";
    if (check.result == Check::Result::Failed) mark = "<b style='color: #C77700'>!</b>";
    if (check.result == Check::Result::Forbids)
        mark = QString("<b style='color: %1'>✕</b>").arg(Inks::current().alarm.name());
    QString subject = qt(check.subject);
    subject.front() = subject.front().toUpper();
    const QString row = "<tr><td width=18 align=center>%1</td><td width=76>%2</td><td>%3</td></tr>";
    const QString weight = check.result == Check::Result::Passed ? "%1" : "<b>%1</b>";
    return row.arg(mark, weight.arg(subject.toHtmlEscaped()), qt(check.finding).toHtmlEscaped());
}

}  // namespace

StartDialog::StartDialog(const std::vector<std::string>& briefing, QWidget* parent)
    : QDialog(parent), checks_(textLabel()), start_(primaryButton("Start")) {
    setWindowTitle("Start real robots");
    checks_->setTextFormat(Qt::RichText);
    checks_->setObjectName("checks");
    checks_->setAlignment(Qt::AlignTop);
    auto* cancel = new QPushButton("Cancel");
    // A stray Enter must not set a boat going.
    start_->setAutoDefault(false);
    cancel->setDefault(true);
    auto* layout = new QVBoxLayout(this);
    layout->addWidget(textLabel(qt(briefing.front()), "heading"));
    layout->addWidget(textLabel(qt(briefing.at(1))));
    for (const std::string& caution : std::span(briefing).subspan(2))
        layout->addWidget(textLabel(qt(caution), "problem"));
    layout->addWidget(scrolling(checks_), 1);
    layout->addLayout(rowOf({nullptr, cancel, start_}));
    cancel->setFocus();
    connect(cancel, &QPushButton::clicked, this, &QDialog::reject);
    connect(start_, &QPushButton::clicked, this, &QDialog::accept);
}

void StartDialog::showChecks(const std::map<int, std::vector<Check>>& checks) {
    QString text;
    bool any_may_start = false;
    bool all_passed = true;
    for (const auto& entry : checks) {
        std::vector<Check> worst_first = entry.second;
        std::ranges::stable_sort(worst_first, std::greater(), &Check::result);
        const Check::Result worst = worst_first.front().result;
        any_may_start = any_may_start || worst != Check::Result::Forbids;
        all_passed = all_passed && worst == Check::Result::Passed;
        text += QString("<p><b>Robot %1</b>%2</p><table cellspacing=3>")
                    .arg(entry.first + 1)
                    .arg(worst == Check::Result::Forbids ? " cannot start" : "");
        for (const Check& check : worst_first) text += rowOfCheck(check);
        text += "</table>";
    }
    checks_->setText(text);
    if (!isVisible()) resizeWithinScreen(*this, {680, checks.size() > 1 ? 600 : 420});
    start_->setText(all_passed || !any_may_start ? "Start" : "Start anyway");
    start_->setEnabled(any_may_start);
}

}  // namespace transect
