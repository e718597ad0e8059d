#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <thread>

#include "core/io/project/mission_writer.h"

namespace transect {

/// Writes a mission on a thread of its own, so that no reader, full disk or slow disk can hold it
/// up or end it. While the file cannot be written, all that was measured goes into a spare file,
/// which is removed again once the first has caught up.
class MissionKeeper {
public:
    /// `spare_folders` are tried in order, after the file's own.
    MissionKeeper(std::unique_ptr<MissionWriter> writer, Scenario scenario,
                  std::shared_ptr<const Ground> ground,
                  std::vector<std::filesystem::path> spare_folders = usualSpareFolders());
    /// Writes what is left, if it can.
    ~MissionKeeper();
    MissionKeeper(const MissionKeeper&) = delete;
    MissionKeeper& operator=(const MissionKeeper&) = delete;

    /// The user's home and the folders for temporary files, which may be on other disks.
    static std::vector<std::filesystem::path> usualSpareFolders();

    /// Neither waits, and neither throws.
    void record(const Snapshot& snapshot);
    void recordEdit(double time_s, const Scenario& scenario, std::shared_ptr<const Ground> ground);

    /// Waits until all that has been recorded is in a file, and gives that file. If it is in none,
    /// the path is empty.
    std::filesystem::path flush();
    /// What the user should be told since the last call.
    Warnings takeNews();

private:
    void run(const std::stop_token& token);
    std::filesystem::path write(bool is_awaited);
    /// The cause, if it fails.
    std::string tryFile(double patience_s);
    bool trySpare();
    void tell(std::string text);

    // Only the keeper's thread touches these.
    std::unique_ptr<MissionWriter> writer_;
    Scenario scenario_;
    std::shared_ptr<const Ground> ground_;
    std::vector<std::filesystem::path> spare_folders_;
    std::unique_ptr<MissionWriter> spare_;
    Snapshot latest_;
    /// When the file first could not be written, while that lasts.
    std::optional<std::chrono::steady_clock::time_point> failing_since_;
    bool has_waited_ = false;
    std::string told_;

    std::mutex mutex_;
    std::condition_variable_any changed_;
    std::deque<std::function<void()>> inbox_;
    int flushes_asked_ = 0;
    int flushes_done_ = 0;
    std::filesystem::path whole_file_;
    Warnings news_;
    std::jthread thread_;
};

}  // namespace transect
