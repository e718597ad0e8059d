#include "app/jobs/finding_text.h"

#include <array>

#include "app/jobs/flags.h"
#include "core/base/text.h"
#include "core/io/project/field_json.h"

namespace transect {
namespace {

/// In the order of Gravity.
constexpr std::array<std::string_view, 3> kGravities{"note", "warning", "grave"};
/// Samples on land can be thousands, and so many show where they are.
constexpr std::size_t kMostPlaces = 100;

/// So that a flag can be pasted into a shell, whatever a file or a column is called.
std::string shellWord(const std::string& text) {
    const auto isPlain = [](unsigned char c) {
        return std::isalnum(c) != 0 ||
               std::string_view("_-+.,:=/").find(static_cast<char>(c)) != std::string_view::npos;
    };
    if (std::ranges::all_of(text, isPlain)) return text;
    std::string quoted = "'";
    for (const char c : text) quoted += c == '\'' ? "'\\''" : std::string(1, c);
    return quoted + "'";
}

std::string asFlag(const std::string& setting, const Value& value) {
    const bool takes_word = value != Value() && value != Value(true);
    return takes_word ? flagOf(setting) + " " + shellWord(toText(value)) : flagOf(setting);
}

std::string asKeyword(const std::string& setting, const Value& value) {
    if (value == Value()) return setting + "=…";
    if (value == Value(true)) return setting + "=True";
    return setting + "=" + toCompactText(toJson(value));
}

/// A flag names the one file that it is for before its value.
Value argumentOf(const Remedy& remedy) {
    if (remedy.file.empty()) return remedy.value;

    return remedy.file + "=" + toText(remedy.value);
}

std::string adviceOf(const Remedy& remedy, ArgumentStyle style) {
    const auto spell = style == ArgumentStyle::Flag ? asFlag : asKeyword;
    std::vector<std::string> arguments{spell(remedy.setting, argumentOf(remedy))};
    for (const auto& [setting, value] : remedy.also) arguments.push_back(spell(setting, value));
    const bool is_pasted_whole = style == ArgumentStyle::Flag && remedy.value != Value();
    const std::string choices = remedy.choices.empty() ? "" : ": " + joined(remedy.choices);
    return fmt::format("To {}, use {}{}", remedy.action,
                       joined(arguments, is_pasted_whole ? " " : " and "), choices);
}

Value valueFrom(const Json& json) {
    if (json.is_boolean()) return json.get<bool>();
    if (json.is_number()) return json.get<double>();
    if (json.is_string()) return json.get<std::string>();
    return {};
}

Json describeFinding(const Finding& finding) {
    Json places = Json::array();
    const std::size_t listed = std::min(kMostPlaces, finding.places.size());
    for (const Point place : std::span(finding.places).first(listed))
        places.push_back({place.x, place.y});
    return {{"kind", finding.kind},
            {"gravity", kGravities.at(static_cast<std::size_t>(finding.gravity))},
            {"text", finding.text},
            {"places", places},
            {"remedy", finding.remedy ? describeRemedy(*finding.remedy) : Json()}};
}

}  // namespace

std::string messageOf(const Finding& finding, ArgumentStyle style) {
    std::string message = finding.text;
    if (!finding.places.empty()) {
        const Point first = finding.places.front();
        message +=
            fmt::format(" {} at {:.8g}, {:.8g}.",
                        finding.places.size() == 1 ? "It is" : "The first is", first.x, first.y);
    }
    if (finding.remedy) message += " " + adviceOf(*finding.remedy, style) + ".";
    return message;
}

std::string messageOf(const std::exception& error, ArgumentStyle style) {
    const std::optional<Remedy> remedy = remedyOf(error);
    return remedy ? fmt::format("{}. {}", error.what(), adviceOf(*remedy, style)) : error.what();
}

Json describeRemedy(const Remedy& remedy) {
    Json json{
        {"setting", remedy.setting}, {"value", toJson(remedy.value)}, {"action", remedy.action}};
    if (!remedy.choices.empty()) json["choices"] = remedy.choices;
    for (const auto& [setting, value] : remedy.also) json["also"][setting] = toJson(value);
    if (!remedy.file.empty()) json["file"] = remedy.file;
    return json;
}

Json describeFindings(const Findings& findings) {
    Json list = Json::array();
    for (const Finding& finding : gravestFirst(findings)) list.push_back(describeFinding(finding));
    return list;
}

Remedy remedyFrom(const Json& json) {
    Remedy remedy{.setting = json.at("setting"),
                  .value = valueFrom(json.at("value")),
                  .action = json.at("action"),
                  .choices = json.value("choices", std::vector<std::string>()),
                  .file = json.value("file", "")};
    const Json also = json.value("also", Json::object());
    for (const auto& item : also.items()) remedy.also[item.key()] = valueFrom(item.value());
    return remedy;
}

Findings findingsFrom(const Json& json) {
    Findings findings;
    for (const Json& item : json) {
        Finding finding{item.at("kind"), item.at("text")};
        const auto gravity = std::ranges::find(kGravities, item.at("gravity").get<std::string>());
        finding.gravity = static_cast<Gravity>(gravity - kGravities.begin());
        if (!item.at("remedy").is_null()) finding.remedy = remedyFrom(item.at("remedy"));
        for (const Json& place : item.at("places"))
            finding.places.push_back({place.at(0).get<double>(), place.at(1).get<double>()});
        findings.push_back(std::move(finding));
    }
    return findings;
}

}  // namespace transect
