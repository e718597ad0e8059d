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
    void addRow(QWidget* widget) { form_->addRow(widget); }
    /// OK calls `take`. If that throws, the dialog shows the error and stays open.
    void openFor(std::function<void()> take);

    void accept() override;

private:
    QFormLayout* form_ = compactForm();
    QLabel* problem_ = textLabel({}, "problem");
    std::function<void()> take_;
};

}  // namespace transect
