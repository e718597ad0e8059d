#pragma once

#include <QTimer>

#include "widgets/canvas/scene.h"
#include "widgets/jobs/latest_job.h"

namespace transect {

/// Draws fields that a scene's samples allow, off the GUI thread, and plays them one after another.
class PossibleFields : public QObject {
    Q_OBJECT

public:
    PossibleFields();

    /// It plays only while they are wanted, and draws again when the scene has another model.
    void follow(const Scene& scene, bool are_wanted);
    /// Null until they have been drawn.
    std::shared_ptr<const Raster> current() const;
    LatestJob& job() { return job_; }

signals:
    void changed();
    void failed(const QString& message);

private:
    PosteriorPtr posterior_;
    std::vector<std::shared_ptr<const Raster>> fields_;
    std::size_t turn_ = 0;
    QTimer clock_;
    LatestJob job_;
};

}  // namespace transect
