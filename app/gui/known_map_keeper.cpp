#include "app/gui/known_map_keeper.h"

#include "core/base/parallel.h"

namespace transect {

KnownMapKeeper::KnownMapKeeper() {
    connect(&job_, &LatestJob::failed, this, &KnownMapKeeper::failed);
}

void KnownMapKeeper::follow(const WorldPtr& world, const Snapshot& now, std::optional<int> robot) {
    if (known_ && (known_->world() != world || known_->robot() != robot || !now.map)) {
        job_.cancel();
        known_.reset();
        asked_.reset();
        map_.reset();
    }
    if (!robot || !now.map) return;
    if (!known_) known_ = std::make_shared<KnownMap>(world, *robot);
    if (std::exchange(asked_, now.map) == now.map) return;
    job_.start(
        [known = known_, now](const Progress& progress) {
            MapState map;
            // The other cores are the mission's own.
            withThreads(1, [&] { map = known->mapAt(now, progress); });
            return std::make_shared<const MapState>(std::move(map));
        },
        [this](std::shared_ptr<const MapState> map) {
            map_ = std::move(map);
            emit changed();
        });
}

void KnownMapKeeper::narrow(Snapshot& moment) const {
    if (!known_) return;
    moment.samples = LogView(known_->samplesAt(moment));
    moment.corrections = {};
    if (map_) moment.map = map_;
}

}  // namespace transect
