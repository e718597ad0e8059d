#include "widgets/panels/step_dialog.h"

#include <QDialogButtonBox>
#include <QFileDialog>

#include "core/workflow/recipe/recipe.h"
#include "widgets/panels/forms.h"
#include "widgets/style/theme.h"

namespace transect {

StepDialog::StepDialog(Step step, const std::vector<std::string>& channels, QWidget* parent)
    : QDialog(parent),
      step_(std::move(step)),
      form_(new ParameterForm(stepKindNamed(step_.kind).parameters)) {
    const StepKind& kind = stepKindNamed(step_.kind);
    setWindowTitle(qt(kind.title));
    setMinimumWidth(420);
    form_->setSettings(step_.settings);
    QFormLayout* sources = compactForm();
    if (!kind.channel_label.empty()) {
        channel_ = new QComboBox;
        channel_->addItem("The value that is mapped", QString());
        for (const std::string& channel : channels) channel_->addItem(qt(channel), qt(channel));
        // The import dialog gives a table's columns by their numbers.
        if (!step_.channel.empty() && channel_->findData(qt(step_.channel)) < 0)
            channel_->addItem("Column " + qt(step_.channel), qt(step_.channel));
        channel_->setCurrentIndex(std::max(0, channel_->findData(qt(step_.channel))));
        sources->addRow(qt(kind.channel_label), channel_);
    }
    if (!kind.file_label.empty()) {
        file_ = new QLineEdit(qt(step_.file));
        file_->setObjectName("file");
        file_->setPlaceholderText("none");
        auto* choose = new QPushButton("Choose…");
        choose->setAutoDefault(false);
        sources->addRow(qt(kind.file_label), rowOf({file_, choose}));
        connect(choose, &QPushButton::clicked, this, [this] {
            const QString path = QFileDialog::getOpenFileName(this, windowTitle());
            if (!path.isEmpty()) file_->setText(path);
        });
    }
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);
    connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    auto* layout = new QVBoxLayout(this);
    layout->addLayout(sources);
    layout->addWidget(form_);
    layout->addWidget(buttons);
}

Step StepDialog::step() const {
    Step step = step_;
    step.settings = form_->settings();
    if (channel_) step.channel = channel_->currentData().toString().toStdString();
    if (file_) step.file = file_->text().trimmed().toStdString();
    return step;
}

}  // namespace transect
