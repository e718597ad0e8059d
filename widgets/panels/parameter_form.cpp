#include "widgets/panels/parameter_form.h"

#include <QCheckBox>
#include <QComboBox>
#include <QLineEdit>

#include "core/base/error.h"
#include "widgets/panels/forms.h"
#include "widgets/style/theme.h"

namespace transect {

QString describeEdit(const Parameters& declared, const std::string& name, const Value& value) {
    const Parameter& parameter = parameterNamed(declared, name);
    const std::string text = toText(value);
    if (text.empty()) return qt("Reset " + parameter.label);
    return qt(fmt::format("Set {} to {} {}", parameter.label, text, parameter.unit)).trimmed();
}

void store(Settings& settings, const std::string& name, const Value& value) {
    if (std::holds_alternative<std::monostate>(value)) {
        settings.erase(name);
    } else {
        settings[name] = value;
    }
}

ParameterForm::ParameterForm(Parameters parameters, QWidget* parent)
    : QWidget(parent), problem_(textLabel({}, "problem")) {
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->addWidget(problem_);
    setParameters(std::move(parameters));
}

void ParameterForm::setParameters(Parameters parameters) {
    if (body_) {
        // An editor of the old form may be the sender that led here.
        body_->disconnect();
        for (QWidget* editor : body_->findChildren<QWidget*>()) editor->disconnect(this);
        body_->setParent(nullptr);
        body_->deleteLater();
    }
    parameters_ = std::move(parameters);
    body_ = new QWidget;
    QFormLayout* form = compactForm(body_);
    for (const Parameter& parameter : parameters_) {
        QWidget* editor = editorFor(parameter);
        auto* label = new QLabel(qt(parameter.unit.empty()
                                        ? parameter.label
                                        : fmt::format("{} ({})", parameter.label, parameter.unit)));
        label->setTextFormat(Qt::PlainText);
        label->setMinimumWidth(128);
        label->setBuddy(editor);
        editor->setObjectName(qt(parameter.name));
        editor->setAccessibleName(label->text());
        for (QWidget* widget : {static_cast<QWidget*>(label), editor})
            widget->setToolTip(
                plainToolTip(qt(fmt::format("{} [{}]", parameter.help, parameter.name))));
        form->addRow(label, editor);
    }
    static_cast<QVBoxLayout*>(layout())->insertWidget(0, body_);
    setSettings(Settings(settings_));
}

QWidget* ParameterForm::editorFor(const Parameter& parameter) {
    if (parameter.kind == Parameter::Kind::Flag) {
        auto* box = new QCheckBox;
        connect(box, &QCheckBox::clicked, this,
                [this, parameter](bool on) { accept(parameter, on ? "true" : "false"); });
        return box;
    }
    if (parameter.kind == Parameter::Kind::Choice) {
        auto* menu = new QComboBox;
        for (const std::string& choice : parameter.choices) menu->addItem(qt(choice));
        connect(menu, &QComboBox::textActivated, this,
                [this, parameter](const QString& text) { accept(parameter, text); });
        return menu;
    }
    auto* field = new QLineEdit;
    const std::string fallback = toText(parameter.fallback);
    field->setPlaceholderText(qt(fallback.empty() ? parameter.unset_text : fallback));
    field->setMinimumWidth(50);
    connect(field, &QLineEdit::editingFinished, this, [this, parameter, field] {
        if (!field->isModified()) return;
        field->setModified(false);
        accept(parameter, field->text());
    });
    return field;
}

void ParameterForm::accept(const Parameter& parameter, const QString& text) {
    Value value;
    try {
        Parameter labelled = parameter;
        labelled.name = parameter.label;
        if (!text.trimmed().isEmpty()) value = labelled.parse(text.toStdString());
    } catch (const Error& error) {
        setSettings(Settings(settings_));
        return showText(problem_, asSentence(qt(error.what())));
    }
    problem_->hide();
    store(settings_, parameter.name, value);
    emit edited(parameter.name, value);
}

void ParameterForm::setSettings(const Settings& settings) {
    problem_->hide();
    settings_.clear();
    for (const Parameter& parameter : parameters_) {
        const auto given = settings.find(parameter.name);
        if (given != settings.end()) store(settings_, parameter.name, given->second);
        const bool is_set = settings_.contains(parameter.name);
        const QString text = qt(toText(is_set ? given->second : parameter.fallback));
        QWidget* editor = body_->findChild<QWidget*>(qt(parameter.name));
        if (auto* box = qobject_cast<QCheckBox*>(editor)) box->setChecked(text == "true");
        if (auto* menu = qobject_cast<QComboBox*>(editor)) menu->setCurrentText(text);
        if (auto* field = qobject_cast<QLineEdit*>(editor)) {
            field->setText(is_set ? text : "");
            // A number too long for its box must show its first digits, not its last.
            field->setCursorPosition(0);
        }
    }
}

}  // namespace transect
