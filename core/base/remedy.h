#pragma once

#include "core/base/error.h"
#include "core/base/parameter.h"

namespace transect {

/// A setting that would put a doubt or an error right. The command line shows it as a flag, Python
/// as a keyword, and the window as a button.
struct Remedy {
    /// As the library's options name it, such as "from_unit".
    std::string setting;
    /// Nothing where only the user can know it.
    Value value;
    /// What it does, in words that can follow "to": "read it as feet".
    std::string action;
    /// What the user may choose from, if there is no value.
    std::vector<std::string> choices;
    /// A setting that goes with it, as y does with x.
    Settings also;
    /// The name of the one survey that it is for. Empty for all.
    std::string file;

    bool operator==(const Remedy&) const = default;
};

class RemediableError : public Error {
public:
    RemediableError(const std::string& message, Remedy remedy)
        : Error(message), remedy_(std::move(remedy)) {}

    const Remedy& remedy() const { return remedy_; }

private:
    Remedy remedy_;
};

/// The message must be whole without the remedy, which not every reader is shown.
template <typename... Args>
[[noreturn]] void failWith(Remedy remedy, fmt::format_string<Args...> format, Args&&... args) {
    throw RemediableError(fmt::format(format, std::forward<Args>(args)...), std::move(remedy));
}

/// That of an error, or of the one that within() has wrapped in it.
std::optional<Remedy> remedyOf(const std::exception& error);

}  // namespace transect
