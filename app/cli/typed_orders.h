#pragma once

#include <optional>
#include <string_view>
#include <vector>

/// What the user of `run` types while real robots are linked.
namespace transect::cli {

struct TypedOrder {
    enum class Kind { Start, Return, FreshBattery, GiveUp, Quit, Unknown };

    Kind kind = Kind::Unknown;
    /// Counted from 0.
    std::vector<int> robots;
};

/// Only a person at a terminal can move robots; piped input cannot.
bool hasPersonAtTerminal();

/// It never waits. Nothing unless a whole line has been typed.
std::optional<TypedOrder> typedOrder(int robots);

/// The robots, from 0, that "all" or a number from 1 stands for. None if it is neither.
std::vector<int> robotsNamed(std::string_view word, int robots);

}  // namespace transect::cli
