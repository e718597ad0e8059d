#include "core/base/parameter.h"

#include <algorithm>
#include <cmath>

#include "core/base/error.h"
#include "core/base/text.h"

namespace transect {

Parameter Parameter::number(std::string name, std::string label, std::string unit, double min,
                            double max, Value fallback, std::string help, std::string unset_text) {
    return {std::move(name),
            std::move(label),
            std::move(unit),
            Kind::Number,
            min,
            max,
            std::move(fallback),
            std::move(help),
            {},
            std::move(unset_text)};
}

Parameter Parameter::integer(std::string name, std::string label, int min, int max, int fallback,
                             std::string help) {
    return {std::move(name), std::move(label), "", Kind::Integer, 1.0 * min, 1.0 * max,
            1.0 * fallback,  std::move(help)};
}

Parameter Parameter::flag(std::string name, std::string label, bool fallback, std::string help) {
    return {std::move(name), std::move(label), "", Kind::Flag, 0, 1, fallback, std::move(help)};
}

Parameter Parameter::choice(std::string name, std::string label, std::vector<std::string> choices,
                            std::string help) {
    Value first = choices.front();
    return {std::move(name), std::move(label),  "", Kind::Choice, 0, 0, std::move(first),
            std::move(help), std::move(choices)};
}

Parameter Parameter::text(std::string name, std::string label, std::string help,
                          std::string unset_text) {
    return {.name = std::move(name),
            .label = std::move(label),
            .kind = Kind::Text,
            .help = std::move(help),
            .unset_text = std::move(unset_text)};
}

std::string Parameter::rule() const {
    switch (kind) {
        case Kind::Number: return fmt::format("a number from {:g} to {:g}", min, max);
        case Kind::Integer: return fmt::format("a whole number from {} to {}", min, max);
        case Kind::Flag: return "true or false";
        case Kind::Text: return "text";
        case Kind::Choice: break;
    }
    return "one of " + joined(choices);
}

void Parameter::check(const Value& value) const {
    if (std::holds_alternative<std::monostate>(value)) return;
    bool valid = kind == Kind::Flag && std::holds_alternative<bool>(value);
    if (const double* given = std::get_if<double>(&value)) {
        valid = (kind == Kind::Number || (kind == Kind::Integer && *given == std::round(*given))) &&
                *given >= min && *given <= max;
    }
    const std::string* words = std::get_if<std::string>(&value);
    if (words) valid = kind == Kind::Text || std::ranges::find(choices, *words) != choices.end();
    if (!valid)
        fail("{} is {}, but must be {}", name, words ? inQuotes(*words) : toText(value), rule());
}

Value Parameter::parse(std::string_view text) const {
    if (kind == Kind::Text) return std::string(trimmed(text));
    const std::string word = lowercase(trimmed(text));
    Value value = word;
    if (kind == Kind::Flag) {
        if (word == "true" || word == "on" || word == "yes" || word == "1") value = true;
        if (word == "false" || word == "off" || word == "no" || word == "0") value = false;
    } else if (kind != Kind::Choice) {
        if (const std::optional<double> parsed = parseNumber(word)) value = *parsed;
        if (std::holds_alternative<std::monostate>(fallback) &&
            (word == "auto" || word == unset_text))
            return {};
    }
    check(value);
    return value;
}

std::string toText(const Value& value) {
    if (const bool* flag = std::get_if<bool>(&value)) return *flag ? "true" : "false";
    if (const double* number = std::get_if<double>(&value)) return fmt::format("{}", *number);
    const std::string* text = std::get_if<std::string>(&value);
    return text ? *text : "";
}

std::pair<std::string, std::string> splitSetting(std::string_view assignment) {
    const std::size_t equals = assignment.find('=');
    if (equals == std::string_view::npos)
        fail("the setting {} must have the form KEY=VALUE", inQuotes(assignment));
    return {std::string(trimmed(assignment.substr(0, equals))),
            std::string(trimmed(assignment.substr(equals + 1)))};
}

const Parameter* findParameter(const Parameters& declared, std::string_view name) {
    const auto found = std::ranges::find(declared, name, &Parameter::name);
    return found == declared.end() ? nullptr : &*found;
}

const Parameter& parameterNamed(const Parameters& declared, std::string_view name) {
    if (const Parameter* parameter = findParameter(declared, name)) return *parameter;
    std::vector<std::string> names;
    for (const Parameter& parameter : declared) names.push_back(parameter.name);
    fail("there is no parameter {}; the parameters are {}", inQuotes(name), joined(names));
}

Arguments::Arguments(const Parameters& declared, const Settings& given) {
    for (const Parameter& parameter : declared) values_[parameter.name] = parameter.fallback;
    for (const auto& [name, value] : given) {
        parameterNamed(declared, name).check(value);
        if (!std::holds_alternative<std::monostate>(value)) values_[name] = value;
    }
}

std::optional<double> Arguments::optional(const std::string& name) const {
    const double* value = std::get_if<double>(&values_.at(name));
    return value ? std::optional(*value) : std::nullopt;
}

}  // namespace transect
