#pragma once

#include <condition_variable>
#include <deque>
#include <thread>

#include "core/workflow/project.h"
#include "core/workflow/stepper.h"

namespace transect {

/// Steps an engine on a thread of its own, in time with the clock, and writes its mission file.
class MissionRunner {
public:
    /// Called on that thread. It may first write earlier events to the file.
    using Factory = std::function<std::unique_ptr<Engine>(const Progress&, MissionWriter&)>;

    struct State {
        Snapshot snapshot;
        /// What takes long just now, such as planning.
        std::string stage;
        std::string error;
        Warnings warnings;
        /// It waits for orders, and the file holds all that has happened.
        bool resting = false;
    };

    MissionRunner(Project project, std::filesystem::path file, Factory factory);

    /// A multiple of real time; 0 pauses, and infinity does not wait.
    void setSpeed(double speed);
    /// Runs until the map has been brought up to date once more.
    void step();
    void stop();
    /// For a mission that is being ended in another way.
    void expectStop() { stepper_.expectStop(); }
    void setFields(const Project& project);
    void setFailed(int robot, bool has_failed);

    /// Nothing if there is no news since the last call.
    std::optional<State> poll();
    /// Trouble with the file, since the last call.
    Warnings takeFileNews();

private:
    using Order = std::function<void(Engine&, MissionKeeper&)>;

    void run(const std::stop_token& token, const Project& project,
             const std::filesystem::path& file, const Factory& factory);
    void drive(const std::stop_token& token, Engine& engine, MissionKeeper& keeper);
    void post(Order order);
    void passOnNews(MissionKeeper& keeper);
    template <typename Change>
    void publish(Change change);

    std::mutex mutex_;
    std::condition_variable_any woken_;
    std::deque<Order> orders_;
    double speed_ = 0;
    State state_;
    bool has_news_ = false;
    Warnings file_news_;
    Stepper stepper_;
    std::jthread thread_;
};

}  // namespace transect
