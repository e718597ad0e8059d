#include "app/gui/best_map_keeper.h"

#include "core/base/parallel.h"
#include "core/mission/scoring.h"

namespace transect {

BestMapKeeper::BestMapKeeper() {
    connect(&job_, &LatestJob::failed, this, &BestMapKeeper::failed);
    connect(&moment_job_, &LatestJob::failed, this, &BestMapKeeper::failed);
}

void BestMapKeeper::follow(const WorldPtr& world, const Snapshot& now) {
    // Mapping at each half as many samples again costs three final maps in all.
    constexpr double kGrowth = 1.5;
    constexpr std::size_t kFewest = 10;
    const bool has_ended = now.stop_reason.has_value();
    const bool has_gone_back = now.samples.size() < samples_ || (has_asked_final_ && !has_ended);
    // How a field changes holds for its earlier moments too.
    if (world != world_ || now.samples.empty() || (has_gone_back && !changing_)) forget();
    world_ = world;
    latest_ = now;
    if (now.samples.empty()) return;
    if (changing_) mapMoment(now);
    const bool has_grown = now.samples.size() >= kFewest &&
                           real(now.samples.size()) >= kGrowth * real(samples_) && !job_.isBusy();
    if (has_ended ? !has_asked_final_ : has_grown) learn(now);
}

void BestMapKeeper::forget() {
    job_.cancel();
    moment_job_.cancel();
    map_.reset();
    changing_.reset();
    samples_ = 0;
    is_final_ = false;
    has_asked_final_ = false;
}

void BestMapKeeper::learn(const Snapshot& now) {
    const bool has_ended = now.stop_reason.has_value();
    samples_ = now.samples.size();
    has_asked_final_ = has_ended;
    job_.start(
        [world = world_, now, has_ended](const Progress& progress) {
            BestMap best;
            // While the mission plays, the other cores are its own.
            withThreads(has_ended ? 0 : 1, [&] { best = bestMap(*world, now, progress); });
            if (now.map) best.map.overlay = now.map->overlay;
            return best;
        },
        [this, has_ended](BestMap best) {
            is_final_ = has_ended;
            changing_ = best.changes() ? best.learned : nullptr;
            moment_job_.cancel();
            if (changing_ && latest_.time_s != best.map.time_s) return mapMoment(latest_);
            map_ = std::make_shared<const MapState>(std::move(best.map));
            emit changed();
        });
}

void BestMapKeeper::mapMoment(const Snapshot& now) {
    moment_job_.start(
        [learned = changing_, world = world_, now](const Progress& progress) {
            MapState map;
            withThreads(1, [&] { map = bestMapBy(*learned, *world, now, progress); });
            if (now.map) map.overlay = now.map->overlay;
            return std::make_shared<const MapState>(std::move(map));
        },
        [this](std::shared_ptr<const MapState> map) {
            map_ = std::move(map);
            emit changed();
        });
}

}  // namespace transect
