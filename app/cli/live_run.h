#pragma once

#include "app/cli/command.h"
#include "core/workflow/replay.h"

namespace transect::cli {

/// What becomes of robots that are still armed on the water when their mission ends.
enum class AtEnd { Leave, Stay, Return };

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
    AtEnd at_end = AtEnd::Leave;
};

/// `run` with real robots. Ctrl-C holds them, and ends the mission properly. The result counts each
/// robot that is not known to have stopped, or that was to return and is not home, as "failed".
Json runLive(const Project& project, const LiveOptions& options, Console& console);

}  // namespace transect::cli
