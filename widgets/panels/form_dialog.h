#pragma once

#include <QDialog>
#include <QLineEdit>

#include <functional>

#include "widgets/panels/forms.h"

namespace transect {

/// A few fields with OK and Cancel. It deletes itself when it closes.
class FormDialog : public QDialog {
    Q_OBJECT

public:
    FormDialog(const QString& title, const QString& explanation, QWidget* parent);

    /// Its label is also its object's name.
    QLineEdit* addField(const QString& label, const QString& placeholder);
    /// The same, with a button that chooses a file, and if `may_be_folder` one for a folder.
    QLineEdit* addPathField(const QString& label, const QString& placeholder, bool may_be_folder);
    void addRow(QWidget* widget) { form_->addRow(widget); }
    /// OK calls `take`. If that throws, the dialog shows the error and stays open.
    void openFor(std::function<void()> take);

    void accept() override;

private:
    QFormLayout* form_ = compactForm();
    QLabel* problem_ = textLabel({}, "problem");
    std::function<void()> take_;
    /// That of the file that was chosen last, since the next is likely to be beside it.
    QString folder_;
};

}  // namespace transect
