#include "app/cli/typed_orders.h"

#include <poll.h>
#include <unistd.h>

#include <array>

#include "core/base/text.h"

namespace transect::cli {
namespace {

TypedOrder::Kind orderOfKey(char key) {
    switch (key) {
        case 'r': return TypedOrder::Kind::Return;
        case 'b': return TypedOrder::Kind::FreshBattery;
        case 'f': return TypedOrder::Kind::GiveUp;
        case 'q': return TypedOrder::Kind::Quit;
        default: return TypedOrder::Kind::Unknown;
    }
}

}  // namespace

bool hasPersonAtTerminal() {
    // A job in the background would be frozen by reading, and its safety rules with it.
    const pid_t foreground = tcgetpgrp(STDIN_FILENO);
    return isatty(STDIN_FILENO) != 0 && (foreground < 0 || foreground == getpgrp());
}

std::optional<TypedOrder> typedOrder(int robots) {
    pollfd input{STDIN_FILENO, POLLIN, 0};
    if (!hasPersonAtTerminal() || poll(&input, 1, 0) <= 0) return {};
    std::array<char, 256> bytes{};
    const ssize_t length = ::read(STDIN_FILENO, bytes.data(), bytes.size());
    if (length <= 0) return {};
    const std::string_view line = trimmed({bytes.data(), static_cast<std::size_t>(length)});
    if (line.empty()) return TypedOrder{TypedOrder::Kind::Start, robotsNamed("all", robots)};
    const std::string_view word = trimmed(line.substr(1));
    const std::vector<int> named = robotsNamed(word.empty() ? "all" : word, robots);
    return named.empty() ? TypedOrder() : TypedOrder{orderOfKey(line.front()), named};
}

std::vector<int> robotsNamed(std::string_view word, int robots) {
    std::vector<int> named;
    for (int robot = 0; robot < robots; ++robot) {
        if (word == "all" || word == std::to_string(robot + 1)) named.push_back(robot);
    }
    return named;
}

}  // namespace transect::cli
