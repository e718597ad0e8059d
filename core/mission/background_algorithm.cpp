#include "core/mission/background_algorithm.h"

namespace transect {
namespace {

/// A usual step ends within this time, and its orders then go out at once.
constexpr double kUsualStepS = 0.05;
/// The user is told of work that takes longer than this.
constexpr double kSlowStepS = 10;
/// At the end of a mission, for the step in hand, and then for the last map.
constexpr double kLastStepS = 1;
constexpr double kLastMapS = 10;

}  // namespace

BackgroundAlgorithm::~BackgroundAlgorithm() {
    is_cancelled_ = true;
    if (work_.valid()) work_.wait();
}

std::vector<Order> BackgroundAlgorithm::step(const Situation& situation) {
    has_correction_ = has_correction_ || situation.corrected;
    landWithin(0);
    // This situation does not show orders that are yet to be given, and would ask for them again.
    if (!work_.valid() && orders_.empty()) {
        points_to_map_.empty() ? beginStep(situation) : beginMap();
        landWithin(kUsualStepS);
    }
    was_slow_ = was_slow_ || (work_.valid() && work_clock_.seconds() > kSlowStepS);
    return std::exchange(orders_, {});
}

void BackgroundAlgorithm::beginStep(const Situation& situation) {
    Situation own = situation;
    own.fresh = situation.samples.size() - samples_.size();
    own.corrected = std::exchange(has_correction_, false);
    if (own.corrected) samples_.clear();
    std::ranges::copy(situation.samples.subspan(samples_.size()), std::back_inserter(samples_));
    own.samples = samples_;
    routes_.resize(own.robots.size());
    for (std::size_t robot = 0; robot < routes_.size(); ++robot) {
        routes_[robot].assign(own.robots[robot].route.begin(), own.robots[robot].route.end());
        own.robots[robot].route = routes_[robot];
    }
    own.progress = Progress([this](std::string_view, double) { return !is_cancelled_; });
    begin([this, own]() -> Landing {
        const Stopwatch clock;
        std::vector<Order> orders = inner_->step(own);
        return [this, orders = std::move(orders), taken_s = clock.seconds()] {
            orders_ = orders;
            compute_s_ += taken_s;
            is_done_ = inner_->isDone();
            warnings_ = inner_->warnings();
        };
    });
}

void BackgroundAlgorithm::beginMap() {
    begin([this, points = points_to_map_]() -> Landing {
        return [this, prediction = inner_->predict(points), overlay = inner_->overlay(),
                readouts = inner_->readouts()] {
            prediction_ = prediction;
            overlay_ = overlay;
            readouts_ = readouts;
            points_to_map_.clear();
        };
    });
}

void BackgroundAlgorithm::begin(std::function<Landing()> work) {
    work_clock_ = {};
    work_ = std::async(std::launch::async, std::move(work));
}

void BackgroundAlgorithm::landWithin(double patience_s) {
    if (!work_.valid()) return;
    if (work_.wait_for(std::chrono::duration<double>(patience_s)) != std::future_status::ready)
        return;
    const Landing landing = work_.get();
    landing();
}

void BackgroundAlgorithm::landOrCancel(double patience_s) {
    landWithin(patience_s);
    if (!work_.valid()) return;
    is_cancelled_ = true;
    work_.wait();
    is_cancelled_ = false;
    try {
        landWithin(0);
    } catch (const Cancelled&) {
        // The mission is over, so its orders are not missed.
    }
}

bool BackgroundAlgorithm::isReadyToPredict(std::span<const Point> points) {
    if (!prediction_ && points_to_map_.empty()) points_to_map_.assign(points.begin(), points.end());
    return prediction_.has_value();
}

Prediction BackgroundAlgorithm::predict(std::span<const Point> points) {
    if (!isReadyToPredict(points)) landOrCancel(kLastStepS);
    if (!prediction_) {
        beginMap();
        landOrCancel(kLastMapS);
    }
    // A loaded algorithm that was cancelled is gone, and Transect's own map stands in for it.
    if (!prediction_) return inner_->predict(points);
    Prediction ready = std::move(*prediction_);
    prediction_.reset();
    return ready;
}

Warnings BackgroundAlgorithm::warnings() const {
    Warnings all = warnings_;
    if (was_slow_)
        all.push_back(fmt::format(
            "The algorithm has gone more than {} s without answering. Meanwhile the robots keep to "
            "their routes, and their samples are recorded.",
            kSlowStepS));
    return all;
}

}  // namespace transect
