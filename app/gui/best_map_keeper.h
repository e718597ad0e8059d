#pragma once

#include "app/gui/playback.h"

namespace transect {

/// Keeps up the best map of the mission on show, in the background.
class BestMapKeeper : public QObject {
    Q_OBJECT

public:
    BestMapKeeper();

    /// Call it whenever the cursor moves.
    void follow(const WorldPtr& world, const Snapshot& now);

    /// Null until there is one for samples that the cursor has reached.
    const std::shared_ptr<const MapState>& map() const { return map_; }
    /// Whether it is of the whole of a mission that has ended.
    bool isFinal() const { return is_final_; }

signals:
    void changed();
    void failed(const QString& message);

private:
    WorldPtr world_;
    std::shared_ptr<const MapState> map_;
    bool is_final_ = false;
    /// Of the last map that was asked for.
    std::size_t samples_ = 0;
    bool has_asked_final_ = false;
    LatestJob job_;
};

}  // namespace transect
