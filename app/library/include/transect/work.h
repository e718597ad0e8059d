#pragma once

#include <functional>
#include <map>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

/// What the library's longer jobs share. Each does the work of a command of `transect-cli`.
namespace transect::api {

/// The command's flags, without their dashes and with underscores: {"cell_m", "2"}. A switch is
/// "true" or "false". A flag that can be repeated is given several times.
using Options = std::multimap<std::string, std::string>;

/// Is told how far a job has got, from 0 to 1, and returns false to cancel it. Any thread may call
/// it, but only one at a time.
using Progress = std::function<bool(std::string_view stage, double fraction)>;

/// Is thrown by a job that was cancelled.
class Cancelled : public std::runtime_error {
public:
    Cancelled() : std::runtime_error("cancelled") {}
};

/// What the command would have printed.
struct Report {
    /// The object of `--json`.
    std::string json;
    /// Its numbers, under such keys as "rmse" and "model.length_scale". True is 1.
    std::map<std::string, double> figures;
    std::vector<std::string> warnings;
};

}  // namespace transect::api
