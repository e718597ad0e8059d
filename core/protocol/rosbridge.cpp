#include "core/protocol/rosbridge.h"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "core/base/limits.h"

namespace transect::ros {
namespace {

/// Python writes NaN and Infinity bare where the server has not made them null.
std::string withNulls(std::string_view text) {
    std::string result;
    bool quoted = false;
    while (!text.empty()) {
        std::size_t bare = 0;
        for (const std::string_view word : {"NaN", "Infinity", "-Infinity"}) {
            if (!quoted && text.starts_with(word)) bare = word.size();
        }
        const std::string_view piece = text.substr(0, bare > 0               ? bare
                                                      : text.front() == '\\' ? 2
                                                                             : 1);
        quoted = quoted != (piece == "\"");
        result += bare > 0 ? "null" : piece;
        text.remove_prefix(piece.size());
    }
    return result;
}

void flatten(const Json& json, const std::string& path, std::vector<std::string>& paths,
             std::vector<double>& values) {
    constexpr std::size_t kMostItems = 8;
    if (json.is_object()) {
        for (const auto& member : json.items())
            flatten(member.value(), path.empty() ? member.key() : path + "." + member.key(), paths,
                    values);
    } else if (json.is_array()) {
        for (std::size_t i = 0; i < std::min(kMostItems, json.size()); ++i)
            flatten(json[i], fmt::format("{}[{}]", path, i), paths, values);
    } else if (!json.is_string() && paths.size() < limits::kColumns) {
        paths.push_back(path);
        values.push_back(json.is_null()      ? kNoValue
                         : json.is_boolean() ? real(int{json.get<bool>()})
                                             : json.get<double>());
    }
}

}  // namespace

std::string textAt(const Json& object, const char* key) {
    return object.contains(key) && object[key].is_string() ? object[key].get<std::string>() : "";
}

double numberAt(const Json& object, const char* key) {
    return object.contains(key) && object[key].is_number() ? object[key].get<double>() : kNoValue;
}

Json BridgeReader::read(std::string_view frame) {
    Json message = parseJson(withNulls(frame));
    if (textAt(message, "op") != "fragment") return message;
    const std::string data = textAt(message, "data");
    if ((fragment_bytes_ += data.size() + 100) > limits::kRecordBytes) {
        fragments_.clear();
        fragment_bytes_ = 0;
    }
    const std::string id = toCompactText(message["id"]);
    std::map<int, std::string>& pieces = fragments_[id];
    pieces[floorToInt(numberAt(message, "num"))] = data;
    // Real servers send a fractional total.
    if (std::ssize(pieces) < floorToInt(numberAt(message, "total"))) return {};
    std::string whole;
    for (const auto& piece : pieces) whole += piece.second;
    fragments_.erase(id);
    if (fragments_.empty()) fragment_bytes_ = 0;
    return parseJson(withNulls(whole));
}

void BridgeReader::decode(const std::string& topic, const Json& message, Telemetry& out) {
    std::vector<std::string> paths;
    std::vector<double> values;
    flatten(message, {}, paths, values);
    auto known = topics_.find(topic);
    if (known == topics_.end() || known->second.paths != paths)
        known = topics_.insert_or_assign(topic, Topic{paths, TopicDecoder(topic, paths)}).first;
    known->second.decoder.take(values, kNoValue, out);
}

void LatchFilter::noteSubscription(const std::string& topic, double now_s) {
    topics_[topic].subscribed_s = now_s;
}

bool LatchFilter::isDeliveredAgain(const std::string& topic, const Json& message, double now_s) {
    // A latched message comes at once. A slow sensor's next one, even if equal, comes when it
    // likes.
    constexpr double kAtOnceS = 1.5;
    Topic& known = topics_[topic];
    const bool comes_at_once = now_s - known.subscribed_s < kAtOnceS;
    known.subscribed_s = -kInfinity;
    std::string text = toCompactText(message);
    const bool is_same = text == known.last_message;
    known.last_message = std::move(text);
    return is_same && comes_at_once;
}

}  // namespace transect::ros
