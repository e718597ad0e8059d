#include "widgets/panels/parameter_form.h"

#include <QCheckBox>
#include <QComboBox>
#include <QLineEdit>

#include "core/base/error.h"
#include "core/base/error_bound.h"
#include "widgets/panels/forms.h"
#include "widgets/style/theme.h"

namespace transect {
namespace {

constexpr std::string_view kBoundName = "max_var";

/// A unit in which a large number is easier to read. It may also be typed after any number.
struct LargerUnit {
    std::string_view of;
    const char* name;
    double size;
    double shown_from;
};

constexpr std::array kLargerUnits{LargerUnit{"m", "km", 1000, 10'000},
                                  LargerUnit{"s", "h", 3600, 7200}};

/// Null if it has none.
const LargerUnit* largerUnitOf(const Parameter& parameter) {
    const auto* unit = std::ranges::find(kLargerUnits, parameter.unit, &LargerUnit::of);
    return unit == kLargerUnits.end() ? nullptr : unit;
}

/// Such as "600 km". Empty unless the value is large, and has few digits in that unit.
QString inLargerUnit(const Parameter& parameter, const Value& value) {
    const LargerUnit* unit = largerUnitOf(parameter);
    const double* number = std::get_if<double>(&value);
    if (!unit || !number || *number < unit->shown_from) return {};
    const QString digits = QString::number(*number / unit->size, 'g', 6);
    return digits.toDouble() * unit->size == *number ? digits + " " + unit->name : QString();
}

/// "0.6 km" as "600". Any other text stays as it is.
QString inOwnUnit(const Parameter& parameter, const QString& text) {
    const LargerUnit* unit = largerUnitOf(parameter);
    if (!unit || !text.endsWith(unit->name)) return text;
    bool is_number = false;
    const double number = text.chopped(QString(unit->name).size()).toDouble(&is_number);
    return is_number ? QString::number(number * unit->size, 'g', 15) : text;
}

}  // namespace

QString describeEdit(const Parameters& declared, const std::string& name, const Value& value) {
    const Parameter& parameter = parameterNamed(declared, name);
    const std::string text = toText(value);
    if (text.empty()) return qt("Reset " + parameter.label);
    if (name == kBoundName && !prefersVariance())
        return "Set the bound to ± " +
               QString::number(errorForVariance(std::get<double>(value)), 'g', 4);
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
    bound_menu_ = nullptr;
    body_ = new QWidget;
    QFormLayout* form = compactForm(body_);
    for (const Parameter& parameter : parameters_) {
        QWidget* editor = editorFor(parameter);
        QLabel* label = formLabel(qt(Quantity{parameter.label, parameter.unit}.label()), editor);
        editor->setObjectName(qt(parameter.name));
        for (QWidget* widget : {static_cast<QWidget*>(label), editor})
            widget->setToolTip(
                plainToolTip(qt(fmt::format("{} [{}]", parameter.help, parameter.name))));
        form->addRow(parameter.name == kBoundName ? boundMenuFor(label) : label, editor);
    }
    static_cast<QVBoxLayout*>(layout())->insertWidget(0, body_);
    setSettings(Settings(settings_));
}

QWidget* ParameterForm::boundMenuFor(QLabel* label) {
    bound_menu_ = new QComboBox;
    bound_menu_->setObjectName("bound as");
    bound_menu_->setAccessibleName("How the bound is stated");
    bound_menu_->setToolTip(plainToolTip(
        "The error that the map stays within, with 95 % confidence, or its variance."));
    bound_menu_->setMinimumWidth(label->minimumWidth());
    bound_menu_->addItems({"", ""});
    bound_menu_->setCurrentIndex(prefersVariance() ? 1 : 0);
    delete label;
    setQuantity(quantity_);
    connect(bound_menu_, &QComboBox::currentIndexChanged, this,
            [this] { setSettings(Settings(settings_)); });
    return bound_menu_;
}

void ParameterForm::setQuantity(const Quantity& quantity) {
    quantity_ = quantity;
    if (!bound_menu_) return;
    bound_menu_->setItemText(0, qt(Quantity{"Within ±", quantity.unit}.label()));
    bound_menu_->setItemText(1, qt(Quantity{"Variance", quantity.varianceUnit()}.label()));
}

bool ParameterForm::showsAsError(const Parameter& parameter) const {
    return parameter.name == kBoundName && bound_menu_ && bound_menu_->currentIndex() == 0;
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
        labelled.name = showsAsError(parameter) ? "the error" : parameter.label;
        if (!text.trimmed().isEmpty())
            value = labelled.parse(inOwnUnit(parameter, text.trimmed()).toStdString());
        if (const double* error = std::get_if<double>(&value); error && showsAsError(parameter)) {
            value = varianceForError(*error);
            parameter.check(value);
        }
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
        const Value& value = is_set ? given->second : parameter.fallback;
        const double* variance = showsAsError(parameter) ? std::get_if<double>(&value) : nullptr;
        const QString text =
            variance ? QString::number(errorForVariance(*variance), 'g', 4) : qt(toText(value));
        QWidget* editor = body_->findChild<QWidget*>(qt(parameter.name));
        if (auto* box = qobject_cast<QCheckBox*>(editor)) box->setChecked(text == "true");
        if (auto* menu = qobject_cast<QComboBox*>(editor)) menu->setCurrentText(text);
        if (auto* field = qobject_cast<QLineEdit*>(editor)) {
            const QString larger = is_set ? inLargerUnit(parameter, value) : QString();
            field->setText(!larger.isEmpty() ? larger : is_set ? text : "");
            const auto* form = static_cast<const QFormLayout*>(body_->layout());
            if (auto* label = qobject_cast<QLabel*>(form->labelForField(field)))
                label->setText(
                    qt(Quantity{parameter.label, larger.isEmpty() ? parameter.unit : ""}.label()));
            // A number too long for its box must show its first digits, not its last.
            field->setCursorPosition(0);
        }
    }
}

}  // namespace transect
