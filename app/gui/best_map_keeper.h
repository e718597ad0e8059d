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
    /// Whether the field changes, so that the map follows the cursor.
    bool isNowcast() const { return changing_ != nullptr; }
    LatestJob& learning() { return job_; }

signals:
    void changed();
    void failed(const QString& message);

private:
    void forget();
    void learn(const Snapshot& now);
    void mapMoment(const Snapshot& now);

    WorldPtr world_;
    std::shared_ptr<const MapState> map_;
    bool is_final_ = false;
    /// Of the last map that was asked for.
    std::size_t samples_ = 0;
    bool has_asked_final_ = false;
    /// The model of a field that changes, and the snapshot at the cursor.
    std::shared_ptr<const LearnedModel> changing_;
    Snapshot latest_;
    LatestJob job_;
    LatestJob moment_job_{LatestJob::Overtaken::Finish};
};

}  // namespace transect
