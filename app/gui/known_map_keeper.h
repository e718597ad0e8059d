#pragma once

#include "core/workflow/known_map.h"
#include "widgets/jobs/latest_job.h"

namespace transect {

/// Keeps up the map as one robot knows it, in the background.
class KnownMapKeeper : public QObject {
    Q_OBJECT

public:
    KnownMapKeeper();

    /// Call it whenever the cursor moves, or another robot is chosen. Without one it rests.
    void follow(const WorldPtr& world, const Snapshot& now, std::optional<int> robot);
    /// Leaves only what that robot knows: its samples at once, and its map once there is one.
    void narrow(Snapshot& moment) const;

signals:
    void changed();
    void failed(const QString& message);

private:
    /// The job alone maps with it.
    std::shared_ptr<KnownMap> known_;
    /// The update of the algorithm's map that was last asked for.
    std::shared_ptr<const MapState> asked_;
    std::shared_ptr<const MapState> map_;
    LatestJob job_{LatestJob::Overtaken::Finish};
};

}  // namespace transect
