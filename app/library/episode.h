#pragma once

#include <condition_variable>
#include <future>
#include <mutex>

#include "core/workflow/simulation.h"
#include "transect/algorithm.h"

namespace transect::api {

/// A mission whose algorithm is the caller. The engine runs on a thread of its own, and waits
/// inside the algorithm's step whenever a robot needs goals, so only one of the two threads works
/// at a time.
class Episode {
public:
    /// It runs up to the first wait. `output` is a mission file, or empty.
    Episode(Project project, std::filesystem::path output, int threads,
            const transect::Progress& progress);
    ~Episode();
    Episode(const Episode&) = delete;
    Episode& operator=(const Episode&) = delete;

    /// Up to the next wait, or the end. After an error, the episode is over.
    void goOn(std::vector<Order> orders, const transect::Progress& progress);

    bool isOver() const { return !work_.valid(); }
    const Project& project() const { return project_; }
    const Engine& engine() const { return *engine_; }
    /// That of the wait, or at the end the last that there was.
    const Situation& situation() const { return *situation_; }

private:
    class Caller;

    void run(const std::filesystem::path& output);
    /// On the engine's thread.
    std::vector<Order> ask(const Situation& situation);
    void await(const transect::Progress& progress);
    void abandon();

    Project project_;
    std::unique_ptr<Engine> engine_;
    const Situation* situation_ = nullptr;
    std::vector<Order> orders_;

    std::mutex mutex_;
    std::condition_variable turn_changed_;
    bool is_engines_turn_ = true;
    bool has_ended_ = false;
    std::atomic<bool> is_abandoned_ = false;
    std::future<void> work_;
};

}  // namespace transect::api
