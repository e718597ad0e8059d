#pragma once

#include "app/cli/command.h"
#include "core/workflow/replay.h"

namespace transect::cli {

struct LiveOptions {
    std::vector<std::string> links;
    /// The whole team; those without a link are simulated.
    std::optional<int> robots;
    bool start = false;
    std::string output;
    /// A mission to go on with; may be null.
    const Replay* earlier = nullptr;
    /// The robots of that mission, from 0, whose budget begins anew.
    std::vector<int> fresh_batteries;
    /// Only bring that mission's robots home.
    bool return_home = false;
};

/// The robots, from 0, that "all" or a number from 1 stands for. Throws if it is neither.
std::vector<int> robotsNamed(std::string_view word, int robots);

/// `run` with real robots. Ctrl-C holds them, and ends the mission properly. The result counts each
/// robot that is not known to have stopped, or that was to return and is not home, as "failed".
Json runLive(const Project& project, const LiveOptions& options, Console& console);

}  // namespace transect::cli
