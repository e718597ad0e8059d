#include "app/library/episode.h"

#include "app/library/adapter.h"
#include "core/algorithms/registry.h"
#include "core/base/parallel.h"

namespace transect::api {

class Episode::Caller final : public Algorithm {
public:
    explicit Caller(Episode& episode) : episode_(episode) {}

    std::vector<Order> step(const Situation& situation) override { return episode_.ask(situation); }

private:
    Episode& episode_;
};

Episode::Episode(Project project, std::filesystem::path output, int threads,
                 const transect::Progress& progress)
    : project_(std::move(project)) {
    work_ = std::async(std::launch::async, [this, output = std::move(output), threads] {
        std::exception_ptr failure;
        try {
            withThreads(threads, [&] { run(output); });
        } catch (...) {
            failure = std::current_exception();
        }
        {
            const std::lock_guard lock(mutex_);
            has_ended_ = true;
            is_engines_turn_ = false;
        }
        turn_changed_.notify_all();
        if (failure) std::rethrow_exception(failure);
    });
    await(progress);
}

Episode::~Episode() {
    abandon();
}

void Episode::run(const std::filesystem::path& output) {
    transect::AlgorithmInfo info = algorithmNamed(project_.scenario.algorithm);
    info.name = "env";
    info.create = [this](const Setup& setup, const Arguments& arguments) {
        return adapt(std::make_unique<Caller>(*this), setup, arguments);
    };
    const transect::Progress progress([this](std::string_view, double) { return !is_abandoned_; });
    // The score learns a whole model, which most episodes are never asked for.
    EngineOptions options{.progress = progress, .is_scored = !output.empty()};
    if (output.empty()) options.map_updates = 0;
    engine_ = simulate(project_, createAlgorithm(project_, info), options);
    Project recorded = project_;
    recorded.scenario.algorithm = info.name;
    recordToEnd(*engine_, recorded, output, progress);
}

std::vector<Order> Episode::ask(const Situation& situation) {
    std::unique_lock lock(mutex_);
    situation_ = &situation;
    if (std::ranges::none_of(situation.robots(), &Robot::needs_goals)) return {};
    is_engines_turn_ = false;
    turn_changed_.notify_all();
    turn_changed_.wait(lock, [this] { return is_engines_turn_ || is_abandoned_; });
    if (is_abandoned_) throw transect::Cancelled();
    return std::exchange(orders_, {});
}

void Episode::goOn(std::vector<Order> orders, const transect::Progress& progress) {
    {
        const std::lock_guard lock(mutex_);
        orders_ = std::move(orders);
        is_engines_turn_ = true;
    }
    turn_changed_.notify_all();
    await(progress);
}

void Episode::await(const transect::Progress& progress) {
    // So often, the caller is asked whether to go on.
    constexpr std::chrono::milliseconds kPatience(50);
    try {
        std::unique_lock lock(mutex_);
        while (!turn_changed_.wait_for(lock, kPatience, [this] { return !is_engines_turn_; })) {
            lock.unlock();
            progress.report("Running the mission", 0);
            lock.lock();
        }
    } catch (...) {
        abandon();
        throw;
    }
    if (has_ended_) work_.get();
}

void Episode::abandon() {
    {
        const std::lock_guard lock(mutex_);
        is_abandoned_ = true;
    }
    turn_changed_.notify_all();
    if (work_.valid()) work_.wait();
    work_ = {};
}

}  // namespace transect::api
