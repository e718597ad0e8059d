#pragma once

#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace transect {

/// std::monostate leaves the choice to Transect.
using Value = std::variant<std::monostate, bool, double, std::string>;

/// The values that a user has set, by parameter name.
using Settings = std::map<std::string, Value>;

/// A setting, declared once. Forms, --set, validation and the reference page all come from this.
struct Parameter {
    enum class Kind { Number, Integer, Flag, Choice, Text };

    std::string name;
    std::string label;
    std::string unit;
    Kind kind = Kind::Number;
    double min = 0;
    double max = 0;
    Value fallback;
    std::string help;
    std::vector<std::string> choices;
    /// What a form shows when there is no value and no fallback.
    std::string unset_text = "auto";

    static Parameter number(std::string name, std::string label, std::string unit, double min,
                            double max, Value fallback, std::string help,
                            std::string unset_text = "auto");
    static Parameter integer(std::string name, std::string label, int min, int max, int fallback,
                             std::string help);
    static Parameter flag(std::string name, std::string label, bool fallback, std::string help);
    /// The first choice is the default.
    static Parameter choice(std::string name, std::string label, std::vector<std::string> choices,
                            std::string help);

    static Parameter text(std::string name, std::string label, std::string help,
                          std::string unset_text);

    /// "a number from 0 to 1".
    std::string rule() const;
    /// Throws, naming the parameter, the value and the rule.
    void check(const Value& value) const;
    Value parse(std::string_view text) const;
};

using Parameters = std::vector<Parameter>;

std::string toText(const Value& value);
/// The two sides of "KEY=VALUE".
std::pair<std::string, std::string> splitSetting(std::string_view assignment);
const Parameter* findParameter(const Parameters& declared, std::string_view name);
/// Throws if there is none, listing the names that there are.
const Parameter& parameterNamed(const Parameters& declared, std::string_view name);

/// Settings that have been checked against their declarations, with the defaults filled in.
class Arguments {
public:
    Arguments(const Parameters& declared, const Settings& given);

    /// Whether it is declared, with a value or not.
    bool has(const std::string& name) const { return values_.contains(name); }
    const Value& value(const std::string& name) const { return values_.at(name); }
    double number(const std::string& name) const { return std::get<double>(values_.at(name)); }
    int integer(const std::string& name) const { return static_cast<int>(number(name)); }
    bool flag(const std::string& name) const { return std::get<bool>(values_.at(name)); }
    const std::string& choice(const std::string& name) const {
        return std::get<std::string>(values_.at(name));
    }
    std::optional<double> optional(const std::string& name) const;

private:
    Settings values_;
};

}  // namespace transect
