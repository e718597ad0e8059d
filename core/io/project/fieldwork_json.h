#pragma once

#include "core/io/json_reader.h"
#include "core/mission/fieldwork.h"

namespace transect {

/// The keys that a project's file has for its fieldwork.
const std::vector<std::string>& fieldworkKeys();

Fieldwork readFieldwork(const JsonField& root);
/// Adds the keys that are not empty.
void writeFieldwork(const Fieldwork& fieldwork, Json& root);

}  // namespace transect
