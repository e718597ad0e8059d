#pragma once

#include <filesystem>

#include "app/library/hosting/channel.h"
#include "app/library/hosting/child_process.h"
#include "transect/algorithm.h"

namespace transect::api {

/// A file of algorithms as it was when it was loaded, so that all the runs of a study have the
/// same.
struct LoadedFile {
    std::filesystem::path path;
    std::string code;
};

/// The process in which a loaded file runs.
class Host {
public:
    explicit Host(const LoadedFile& file);
    ~Host();

    /// Waits for the result, and answers the questions that come first from `situation`. Throws
    /// what went wrong there.
    Message call(const Message& request, const Situation* situation,
                 const std::function<void()>& meanwhile);

private:
    Host(const LoadedFile& file, std::pair<Descriptor, Descriptor> sockets);

    ChildProcess process_;
    Channel channel_;
    bool is_busy_ = false;
};

/// One of the file's algorithms. It starts a process, and ends it after a failure.
std::unique_ptr<Algorithm> hostedAlgorithm(const LoadedFile& file, std::string name);

}  // namespace transect::api
