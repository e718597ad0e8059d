#pragma once

#include "core/io/json_reader.h"
#include "core/mission/scenario.h"

namespace transect {

/// The JSON forms of a scenario's parts.
FieldSpec readField(const JsonField& json);
Value valueOf(const JsonField& json);

Json toJson(const FieldSpec& field);
Json toJson(const Value& value);
Json toJson(Point point);
Json toJson(const Path& points);

/// Text that is left out when it is empty.
void readText(const JsonField& object, const std::string& key, std::string& text);
void writeText(Json& object, const std::string& key, const std::string& text);

}  // namespace transect
