#pragma once

#include <atomic>
#include <future>
#include <utility>

#include "core/base/stopwatch.h"
#include "core/mission/algorithm.h"

namespace transect {

/// Runs another algorithm on a thread of its own, so that a mission with real robots never waits
/// for it. A slow step's orders come at a later step, and the next one sees all that it has missed.
class BackgroundAlgorithm final : public Algorithm {
public:
    explicit BackgroundAlgorithm(std::unique_ptr<Algorithm> inner) : inner_(std::move(inner)) {}
    /// Cancels the work in hand.
    ~BackgroundAlgorithm() override;
    BackgroundAlgorithm(const BackgroundAlgorithm&) = delete;
    BackgroundAlgorithm& operator=(const BackgroundAlgorithm&) = delete;

    std::vector<Order> step(const Situation& situation) override;
    bool isDone() const override { return is_done_; }
    bool isReadyToPredict(std::span<const Point> points) override;
    /// If no map is ready, the mission is taken to be over, and work that drags on is cancelled.
    Prediction predict(std::span<const Point> points) override;
    Overlay overlay() const override { return overlay_; }
    std::vector<Readout> readouts() const override { return readouts_; }
    Warnings warnings() const override;

    /// The time that its steps have taken since the last call.
    double takeComputeS() { return std::exchange(compute_s_, 0); }

private:
    /// What a piece of work leaves to be done on the engine's thread.
    using Landing = std::function<void()>;

    void beginStep(const Situation& situation);
    void beginMap();
    void begin(std::function<Landing()> work);
    void landWithin(double patience_s);
    void landOrCancel(double patience_s);

    std::unique_ptr<Algorithm> inner_;
    /// What the step in hand sees. They change only between steps.
    std::vector<Sample> samples_;
    std::vector<Route> routes_;
    bool has_correction_ = false;
    std::vector<Point> points_to_map_;

    std::vector<Order> orders_;
    bool is_done_ = false;
    std::optional<Prediction> prediction_;
    Overlay overlay_;
    std::vector<Readout> readouts_;
    Warnings warnings_;
    double compute_s_ = 0;
    bool was_slow_ = false;

    std::atomic<bool> is_cancelled_ = false;
    Stopwatch work_clock_;
    std::future<Landing> work_;
};

}  // namespace transect
