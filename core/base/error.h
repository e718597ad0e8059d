#pragma once

#include <fmt/core.h>

#include <exception>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace transect {

/// Bad input or a failed operation. The message is written for the user.
class Error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// Things the user should know about work that went on regardless.
using Warnings = std::vector<std::string>;

template <typename... Args>
[[noreturn]] void fail(fmt::format_string<Args...> format, Args&&... args) {
    throw Error(fmt::format(format, std::forward<Args>(args)...));
}

/// Runs `work`, and puts `place` (a file or a field) in front of any error it throws.
template <typename Work>
auto within(const std::string& place, Work&& work) {
    try {
        return std::forward<Work>(work)();
    } catch (const Error& error) {
        if (std::string_view(error.what()).starts_with(place + ": ")) throw;
        // Nested, so that whatever more the error carries is not lost.
        std::throw_with_nested(Error(fmt::format("{}: {}", place, error.what())));
    }
}

}  // namespace transect
