#include "app/gui/best_map_keeper.h"

#include "core/base/parallel.h"
#include "core/mission/scoring.h"

namespace transect {

BestMapKeeper::BestMapKeeper() {
    connect(&job_, &LatestJob::failed, this, &BestMapKeeper::failed);
}

void BestMapKeeper::follow(const WorldPtr& world, const Snapshot& now) {
    // Mapping at each half as many samples again costs three final maps in all.
    constexpr double kGrowth = 1.5;
    constexpr std::size_t kFewest = 10;
    const bool has_ended = now.stop_reason.has_value();
    if (world != world_ || now.samples.size() < samples_ || (has_asked_final_ && !has_ended)) {
        job_.cancel();
        world_ = world;
        map_.reset();
        samples_ = 0;
        is_final_ = false;
        has_asked_final_ = false;
    }
    const bool has_grown = now.samples.size() >= kFewest &&
                           real(now.samples.size()) >= kGrowth * real(samples_) && !job_.isBusy();
    if (now.samples.empty() || (has_ended ? has_asked_final_ : !has_grown)) return;
    samples_ = now.samples.size();
    has_asked_final_ = has_ended;
    job_.start(
        [world, now, has_ended](const Progress& progress) {
            MapState map;
            // While the mission plays, the other cores are its own.
            withThreads(has_ended ? 0 : 1, [&] { map = bestMap(*world, now, progress); });
            if (now.map) map.overlay = now.map->overlay;
            return std::make_shared<const MapState>(std::move(map));
        },
        [this, has_ended](std::shared_ptr<const MapState> map) {
            map_ = std::move(map);
            is_final_ = has_ended;
            emit changed();
        });
}

}  // namespace transect
