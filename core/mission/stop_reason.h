#pragma once

#include <optional>
#include <string_view>

namespace transect {

/// Why a mission ended.
enum class StopReason { Budget, TimeLimit, Complete, Stalled, Stopped, Failed };

/// Its word in JSON, mission files and the library. A mission that still runs has an empty one.
std::string_view wordOf(std::optional<StopReason> reason);
/// The reverse. A word that is not known here stands for a mission that was stopped.
std::optional<StopReason> stopReasonOf(std::string_view word);

}  // namespace transect
