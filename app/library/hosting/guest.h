#pragma once

#include <exception>
#include <functional>
#include <string>

namespace transect::api {

/// The numbers under which the process finds its socket, and the file as it was when it was loaded.
constexpr int kChannelNumber = 3;
constexpr int kCodeNumber = 4;

/// The whole work of a process that hosts a loaded file. `load` registers that file's algorithms,
/// and `explain` words any exception for the user. It returns when it is no longer needed.
void serveAlgorithms(const std::function<void()>& load,
                     const std::function<std::string(const std::exception&)>& explain);

}  // namespace transect::api
