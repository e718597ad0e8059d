#pragma once

#include <sys/types.h>

#include <map>
#include <string>
#include <vector>

namespace transect::api {

/// Another program, started without a shell. It is ended, with any that it started, when this goes.
class ChildProcess {
public:
    /// `files` gives, by the numbers that they are to have there, those that the program inherits.
    /// It reads no input.
    ChildProcess(std::vector<std::string> command, const std::map<int, int>& files);
    ChildProcess(const ChildProcess&) = delete;
    ChildProcess& operator=(const ChildProcess&) = delete;
    ~ChildProcess();

    /// Whether it has ended by then.
    bool waitFor(double seconds);
    /// Such as "ended with status 3". Empty if it ended well, or has not ended.
    const std::string& badEnding() const { return bad_ending_; }

private:
    pid_t id_ = 0;
    bool has_ended_ = false;
    std::string bad_ending_;
};

}  // namespace transect::api
