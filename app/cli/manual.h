#pragma once

#include <string>
#include <vector>

namespace transect::cli {

/// What a command declares, from which the build writes the manual page and the completion.
struct CommandHelp {
    struct Argument {
        /// With their dashes; none for a positional one.
        std::vector<std::string> flags;
        std::string shown;
        std::string help;
    };

    std::string name;
    std::string summary;
    std::vector<Argument> arguments;
};

std::string manualPage(const std::vector<CommandHelp>& commands);
/// For both programs.
std::string bashCompletion(const std::vector<CommandHelp>& commands);

}  // namespace transect::cli
