#include "core/base/json.h"

#include <set>

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/base/utf8.h"

namespace transect {
namespace {

/// Checks syntax, depth and keys in one pass that builds nothing.
class Checker final : public nlohmann::json_sax<Json> {
public:
    bool null() override { return true; }
    bool boolean(bool /*value*/) override { return true; }
    bool number_integer(number_integer_t /*value*/) override { return true; }
    bool number_unsigned(number_unsigned_t /*value*/) override { return true; }
    bool number_float(number_float_t /*value*/, const string_t& /*text*/) override { return true; }
    bool string(string_t& /*value*/) override { return true; }
    bool binary(binary_t& /*value*/) override { return true; }
    bool start_object(std::size_t /*size*/) override { return enter(); }
    bool start_array(std::size_t /*size*/) override { return enter(); }
    bool end_object() override { return end_array(); }

    bool end_array() override {
        keys_.pop_back();
        return true;
    }
    bool key(string_t& name) override {
        if (!keys_.back().insert(name).second) fail("the key {} is given twice", inQuotes(name));
        if (keys_.back().size() > limits::kColumns)
            fail("an object has more than {} keys", limits::kColumns);
        return true;
    }
    bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                     const nlohmann::detail::exception& error) override {
        const std::string_view message = error.what();
        fail("this is not valid JSON: {}", asUtf8(message.substr(message.find(']') + 2, 300)));
    }

private:
    bool enter() {
        if (std::ssize(keys_) >= limits::kJsonNesting)
            fail("lists and objects are nested more than {} deep", limits::kJsonNesting);
        keys_.emplace_back();
        return true;
    }

    std::vector<std::set<std::string>> keys_;
};

void appendReadable(const Json& json, std::size_t indent, std::string& out) {
    const auto isFlat = [](const Json& list) {
        return std::none_of(list.begin(), list.end(),
                            [](const Json& item) { return item.is_structured(); });
    };
    if (json.is_number_float() && std::abs(json.get<double>()) < 1e15) {
        out += fmt::format("{}", json.get<double>());
    } else if (!json.is_structured() || json.empty()) {
        out += toCompactText(json);
    } else {
        const bool one_line = json.is_array() && isFlat(json);
        out += json.is_array() ? '[' : '{';
        for (auto item = json.begin(); item != json.end(); ++item) {
            if (item != json.begin()) out += one_line ? ", " : ",";
            if (!one_line) out.append("\n").append(indent + 2, ' ');
            if (json.is_object()) out += toCompactText(item.key()) + ": ";
            appendReadable(*item, indent + 2, out);
        }
        if (!one_line) out.append("\n").append(indent, ' ');
        out += json.is_array() ? ']' : '}';
    }
}

}  // namespace

Json parseJson(std::string_view text) {
    Checker checker;
    Json::sax_parse(text, &checker, Json::input_format_t::json, true, true);
    return Json::parse(text, nullptr, true, true);
}

std::string toCompactText(const Json& json) {
    return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::string toReadableText(const Json& json) {
    std::string text;
    appendReadable(json, 0, text);
    return text + "\n";
}

}  // namespace transect
