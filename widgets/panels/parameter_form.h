#pragma once

#include <QComboBox>
#include <QLabel>

#include "core/base/parameter.h"
#include "core/field/field.h"

namespace transect {

/// A form made from declared parameters. A bad entry is explained in place and goes no further.
class ParameterForm : public QWidget {
    Q_OBJECT

public:
    explicit ParameterForm(Parameters parameters = {}, QWidget* parent = nullptr);

    void setParameters(Parameters parameters);
    /// Shows the values, and emits nothing. Names that the form lacks are passed over.
    void setSettings(const Settings& settings);
    /// For the unit of a bound on the variance, which is entered as ± unless the user chooses
    /// otherwise.
    void setQuantity(const Quantity& quantity);
    const Settings& settings() const { return settings_; }
    Arguments arguments() const { return {parameters_, settings_}; }

signals:
    /// std::monostate for a field that was cleared.
    void edited(const std::string& name, const transect::Value& value);

private:
    QWidget* editorFor(const Parameter& parameter);
    /// It takes the place of the bound's label.
    QWidget* boundMenuFor(QLabel* label);
    bool showsAsError(const Parameter& parameter) const;
    void accept(const Parameter& parameter, const QString& text);

    Parameters parameters_;
    Settings settings_;
    Quantity quantity_;
    QWidget* body_ = nullptr;
    QComboBox* bound_menu_ = nullptr;
    QLabel* problem_;
};

/// For the undo history: "Set Robots to 3".
QString describeEdit(const Parameters& declared, const std::string& name, const Value& value);

/// Sets a value, or takes it out again if it is std::monostate.
void store(Settings& settings, const std::string& name, const Value& value);

}  // namespace transect
