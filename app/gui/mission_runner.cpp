#include "app/gui/mission_runner.h"

namespace transect {

using Clock = std::chrono::steady_clock;

MissionRunner::MissionRunner(Project project, std::filesystem::path file, Factory factory)
    : thread_([this, project = std::move(project), file = std::move(file),
               factory = std::move(factory)](const std::stop_token& token) {
          run(token, project, file, factory);
      }) {}

template <typename Change>
void MissionRunner::publish(Change change) {
    const std::lock_guard lock(mutex_);
    change(state_);
    has_news_ = true;
}

std::optional<MissionRunner::State> MissionRunner::poll() {
    const std::lock_guard lock(mutex_);
    return std::exchange(has_news_, false) ? std::optional(state_) : std::nullopt;
}

Warnings MissionRunner::takeFileNews() {
    const std::lock_guard lock(mutex_);
    return std::exchange(file_news_, {});
}

void MissionRunner::passOnNews(MissionKeeper& keeper) {
    const Warnings news = keeper.takeNews();
    const std::lock_guard lock(mutex_);
    file_news_.insert(file_news_.end(), news.begin(), news.end());
}

void MissionRunner::post(Order order) {
    publish([&](State& state) {
        orders_.push_back(std::move(order));
        state.resting = false;
    });
    woken_.notify_all();
}

void MissionRunner::setSpeed(double speed) {
    post([this, speed](Engine&, MissionKeeper&) { speed_ = speed; });
}

void MissionRunner::step() {
    post([this](Engine& engine, MissionKeeper& keeper) {
        for (const auto map = engine.snapshot().map;
             !engine.finished() && engine.snapshot().map == map;)
            stepper_.step(engine, keeper);
    });
}

void MissionRunner::stop() {
    expectStop();
    post([](Engine& engine, MissionKeeper&) { engine.stop(); });
}

void MissionRunner::setFields(const Project& project) {
    post([project](Engine& engine, MissionKeeper& keeper) {
        if (engine.finished()) return;
        engine.setFields(project.world->truth, project.world->density);
        keeper.recordEdit(engine.snapshot().time_s, project.scenario, project.ground);
    });
}

void MissionRunner::setFailed(int robot, bool has_failed) {
    post([=](Engine& engine, MissionKeeper&) { engine.setFailed(robot, has_failed); });
}

void MissionRunner::run(const std::stop_token& token, const Project& project,
                        const std::filesystem::path& file, const Factory& factory) {
    const Progress progress([&](std::string_view stage, double) {
        publish([&](State& state) { state.stage = stage; });
        return !token.stop_requested() && !stepper_.isOverdue();
    });
    try {
        auto writer = std::make_unique<MissionWriter>(file, project.scenario, *project.ground);
        const std::unique_ptr<Engine> engine = factory(progress, *writer);
        MissionKeeper keeper(std::move(writer), project.scenario, project.ground);
        drive(token, *engine, keeper);
    } catch (const Cancelled&) {
        // The window has moved on to another mission.
    } catch (const std::exception& error) {
        publish([&](State& state) { state = {state.snapshot, {}, error.what(), {}, true}; });
    }
}

void MissionRunner::drive(const std::stop_token& token, Engine& engine, MissionKeeper& keeper) {
    Clock::time_point due = Clock::now();
    while (!token.stop_requested()) {
        const bool rests = speed_ == 0 || engine.finished();
        if (rests) keeper.flush();
        passOnNews(keeper);
        std::unique_lock lock(mutex_);
        const auto has_orders = [this] { return !orders_.empty(); };
        if (rests) {
            state_.resting = !has_orders();
            has_news_ = true;
            woken_.wait(lock, token, has_orders);
        } else {
            // Waking twice a second keeps the file fresh however slowly the mission plays.
            woken_.wait_until(lock, token,
                              std::min(due, Clock::now() + std::chrono::milliseconds(400)),
                              has_orders);
        }
        const std::deque<Order> orders = std::exchange(orders_, {});
        lock.unlock();

        const double speed_before = speed_;
        for (const Order& order : orders) order(engine, keeper);
        if (speed_ != speed_before) due = Clock::now();
        if (speed_ > 0 && Clock::now() >= due && !token.stop_requested()) {
            const double before_s = engine.snapshot().time_s;
            stepper_.step(engine, keeper);
            const std::chrono::duration<double> wait(
                std::min(3600.0, (engine.snapshot().time_s - before_s) / speed_));
            // Time lost to a long computation is made up only in part, or the robots would leap.
            due = std::max(due, Clock::now() - std::chrono::milliseconds(200)) +
                  std::chrono::duration_cast<Clock::duration>(wait);
        }
        keeper.record(engine.snapshot());
        publish([&](State& state) { state = {engine.snapshot(), {}, {}, engine.warnings()}; });
    }
}

}  // namespace transect
