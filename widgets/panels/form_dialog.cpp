#include "widgets/panels/form_dialog.h"

#include <QDialogButtonBox>

#include "widgets/style/theme.h"

namespace transect {

FormDialog::FormDialog(const QString& title, const QString& explanation, QWidget* parent)
    : QDialog(parent) {
    setWindowTitle(title);
    setAttribute(Qt::WA_DeleteOnClose);
    setMinimumWidth(460);
    problem_->hide();
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);
    connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    auto* layout = new QVBoxLayout(this);
    layout->addWidget(textLabel(explanation, "note"));
    layout->addLayout(form_);
    layout->addWidget(problem_);
    layout->addWidget(buttons);
}

QLineEdit* FormDialog::addField(const QString& label, const QString& placeholder) {
    auto* field = new QLineEdit;
    field->setObjectName(label);
    field->setAccessibleName(label);
    field->setPlaceholderText(placeholder);
    form_->addRow(label, field);
    return field;
}

void FormDialog::openFor(std::function<void()> take) {
    take_ = std::move(take);
    open();
}

void FormDialog::accept() {
    try {
        take_();
    } catch (const Error& error) {
        return showText(problem_, asSentence(qt(error.what())));
    }
    QDialog::accept();
}

}  // namespace transect
