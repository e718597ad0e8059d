#pragma once

#include <optional>

#include "core/base/json.h"
#include "core/geo/point.h"
#include "core/io/input_file.h"

namespace transect {

Json readJson(const InputFile& file);

/// A value of a JSON document that knows its place, so that errors can name the field.
class JsonField {
public:
    JsonField(const Json& json, std::string path) : json_(&json), path_(std::move(path)) {}

    const Json& json() const { return *json_; }
    const std::string& path() const { return path_; }
    /// Throws "`path` is `value`, but must be `rule`".
    [[noreturn]] void reject(std::string_view rule) const;

    double number(double min = -1e100, double max = 1e100) const;
    int integer(int min, int max) const;
    bool flag() const;
    std::string text() const;
    /// The index of the text among `choices`.
    std::size_t choice(const std::vector<std::string>& choices) const;
    Point point() const;
    Path points(std::size_t least) const;
    std::vector<JsonField> items() const;

    /// Nothing if the key is absent or null.
    std::optional<JsonField> find(const std::string& key) const;
    JsonField at(const std::string& key) const;
    std::vector<std::pair<std::string, JsonField>> members() const;
    /// Throws at any other key.
    void allowKeys(const std::vector<std::string>& keys) const;

    /// Reads "format", and refuses a version that is newer than `newest`.
    int formatVersion(int newest) const;

private:
    std::string pathTo(const std::string& key) const {
        return path_.empty() ? key : path_ + "." + key;
    }

    const Json* json_;
    std::string path_;
};

}  // namespace transect
