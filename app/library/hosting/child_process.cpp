#include "app/library/hosting/child_process.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstring>
#include <thread>

#include "core/base/error.h"
#include "core/base/stopwatch.h"

namespace transect::api {
namespace {

void passOn(const std::map<int, int>& files, posix_spawn_file_actions_t& actions) {
    // By way of numbers above them all, since one file may now have the number that another is to
    // get.
    int first_spare = STDERR_FILENO + 1;
    for (const auto& [theirs, ours] : files)
        first_spare = std::max({first_spare, theirs + 1, ours + 1});
    int spare = first_spare;
    for (const auto& file : files) posix_spawn_file_actions_adddup2(&actions, file.second, spare++);
    spare = first_spare;
    int last = STDERR_FILENO;
    for (const auto& file : files) {
        posix_spawn_file_actions_adddup2(&actions, spare++, file.first);
        last = std::max(last, file.first);
    }
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    // It must not keep a robot's port open.
    posix_spawn_file_actions_addclosefrom_np(&actions, last + 1);
}

}  // namespace

ChildProcess::ChildProcess(std::vector<std::string> command, const std::map<int, int>& files) {
    std::vector<char*> words;
    for (std::string& word : command) words.push_back(word.data());
    words.push_back(nullptr);

    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    passOn(files, actions);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    // In a session of its own, Ctrl-C reaches only this program, which then ends it in good order.
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID);
    const int error =
        posix_spawnp(&id_, words.front(), &actions, &attributes, words.data(), environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    if (error != 0) fail("{} cannot be started: {}", command.front(), std::strerror(error));
}

ChildProcess::~ChildProcess() {
    if (has_ended_) return;
    kill(-id_, SIGKILL);
    while (waitpid(id_, nullptr, 0) < 0 && errno == EINTR) continue;
}

bool ChildProcess::waitFor(double seconds) {
    for (const Stopwatch clock; !has_ended_;) {
        int status = 0;
        // A program that ignores SIGCHLD gets an error here once the child has ended.
        has_ended_ = waitpid(id_, &status, WNOHANG) != 0;
        if (WIFSIGNALED(status)) {
            bad_ending_ = fmt::format("was ended by a signal ({})", strsignal(WTERMSIG(status)));
        } else if (WEXITSTATUS(status) != 0) {
            bad_ending_ = fmt::format("ended with status {}", WEXITSTATUS(status));
        }
        if (has_ended_ || clock.seconds() >= seconds) break;
        std::this_thread::sleep_for(std::chrono::milliseconds(2));
    }
    return has_ended_;
}

}  // namespace transect::api
