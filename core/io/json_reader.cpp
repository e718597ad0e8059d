#include "core/io/json_reader.h"

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/io/line_reader.h"

namespace transect {

Json readJson(const InputFile& file) {
    return parseJson(readText(file, limits::kJsonBytes));
}

void JsonField::reject(std::string_view rule) const {
    const std::string value = json_->is_object()   ? "an object"
                              : json_->is_array()  ? fmt::format("a list of {}", json_->size())
                              : json_->is_string() ? inQuotes(json_->get<std::string>())
                                                   : toCompactText(*json_);
    fail("{} is {}, but must be {}", path_.empty() ? "the document" : path_, value, rule);
}

double JsonField::number(double min, double max) const {
    if (!json_->is_number() || !(json_->get<double>() >= min && json_->get<double>() <= max)) {
        reject(min <= -1e100 ? "a number" : fmt::format("a number from {:g} to {:g}", min, max));
    }
    return json_->get<double>();
}

int JsonField::integer(int min, int max) const {
    const double value = json_->is_number() ? json_->get<double>() : kNoValue;
    if (!(value >= min && value <= max && value == std::round(value)))
        reject(fmt::format("a whole number from {} to {}", min, max));
    return static_cast<int>(value);
}

bool JsonField::flag() const {
    if (!json_->is_boolean()) reject("true or false");
    return json_->get<bool>();
}

std::string JsonField::text() const {
    if (!json_->is_string()) reject("text in quotes");
    return json_->get<std::string>();
}

std::size_t JsonField::choice(const std::vector<std::string>& choices) const {
    const auto found = std::ranges::find(choices, json_->is_string() ? text() : "");
    if (found == choices.end()) reject("one of " + joined(choices));
    return static_cast<std::size_t>(found - choices.begin());
}

Point JsonField::point() const {
    if (!json_->is_array() || json_->size() != 2) reject("a position, [x, y]");
    const std::vector<JsonField> parts = items();
    return {parts[0].number(-1e9, 1e9), parts[1].number(-1e9, 1e9)};
}

Path JsonField::points(std::size_t least) const {
    if (!json_->is_array() || json_->size() < least || json_->size() > limits::kVertices) {
        reject(fmt::format("a list of {} to {} positions", least,
                           formatNumber(real(limits::kVertices))));
    }
    Path path;
    for (const JsonField& item : items()) path.push_back(item.point());
    return path;
}

std::vector<JsonField> JsonField::items() const {
    if (!json_->is_array()) reject("a list");
    std::vector<JsonField> list;
    for (const Json& item : *json_)
        list.emplace_back(item, fmt::format("{}[{}]", path_, list.size()));
    return list;
}

std::optional<JsonField> JsonField::find(const std::string& key) const {
    if (!json_->is_object()) reject("an object");
    const auto found = json_->find(key);
    if (found == json_->end() || found->is_null()) return std::nullopt;
    return JsonField(*found, pathTo(key));
}

JsonField JsonField::at(const std::string& key) const {
    std::optional<JsonField> found = find(key);
    if (!found) fail("{} is missing", pathTo(key));
    return *found;
}

std::vector<std::pair<std::string, JsonField>> JsonField::members() const {
    if (!json_->is_object()) reject("an object");
    std::vector<std::pair<std::string, JsonField>> list;
    for (auto item = json_->begin(); item != json_->end(); ++item)
        list.emplace_back(item.key(), JsonField(*item, pathTo(item.key())));
    return list;
}

void JsonField::allowKeys(const std::vector<std::string>& keys) const {
    for (const auto& [key, value] : members()) {
        if (std::ranges::find(keys, key) == keys.end())
            fail("{} is not a known key; the keys here are {}", inQuotes(value.path()),
                 joined(keys));
    }
}

int JsonField::formatVersion(int newest) const {
    const int version = at("format").integer(1, 1'000'000);
    if (version > newest)
        fail("format is {}, from a newer Transect; this one reads up to format {}", version,
             newest);
    return version;
}

}  // namespace transect
