#include "widgets/panels/form_dialog.h"

#include <QDialogButtonBox>
#include <QFileDialog>

#include "widgets/style/theme.h"

namespace transect {
namespace {

QLineEdit* namedField(const QString& label, const QString& placeholder) {
    auto* field = new QLineEdit;
    field->setObjectName(label);
    field->setAccessibleName(label);
    field->setPlaceholderText(placeholder);
    return field;
}

}  // namespace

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
    QLineEdit* field = namedField(label, placeholder);
    form_->addRow(label, field);
    return field;
}

QLineEdit* FormDialog::addPathField(const QString& label, const QString& placeholder,
                                    bool may_be_folder) {
    constexpr int kLeastPathWidth = 300;
    QLineEdit* field = namedField(label, placeholder);
    field->setMinimumWidth(kLeastPathWidth);
    QHBoxLayout* row = rowOf({field});
    for (const bool is_folder : {false, true}) {
        if (is_folder && !may_be_folder) continue;
        auto* button = new QPushButton(is_folder ? "Folder…" : "File…");
        button->setAutoDefault(false);
        row->addWidget(button);
        connect(button, &QPushButton::clicked, this, [this, field, label, is_folder] {
            const QString path = is_folder ? QFileDialog::getExistingDirectory(this, label, folder_)
                                           : QFileDialog::getOpenFileName(this, label, folder_);
            if (path.isEmpty()) return;
            field->setText(path);
            folder_ = QFileInfo(path).path();
        });
    }
    form_->addRow(label, row);
    return field;
}

void FormDialog::openFor(std::function<void()> take) {
    take_ = std::move(take);
    // The buttons were made first, and would else take the typing.
    if (auto* first = findChild<QLineEdit*>()) first->setFocus();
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
