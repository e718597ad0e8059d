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
};

/// `run` with real robots. Ctrl-C holds them, and ends the mission properly. The result counts each
/// robot that is not known to have stopped as "failed".
Json runLive(const Project& project, const LiveOptions& options, Console& console);

}  // namespace transect::cli
