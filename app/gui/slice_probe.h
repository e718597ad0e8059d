#pragma once

#include <variant>

#include "widgets/canvas/survey_scene.h"
#include "widgets/jobs/latest_job.h"
#include "widgets/plots/plot.h"

namespace transect {

/// Plots what a map cannot show of a survey, off the GUI thread: a place over time or down the
/// water column, or the section under a line.
class SliceProbe : public QObject {
    Q_OBJECT

public:
    using Where = std::variant<Point, Segment>;

    SliceProbe();

    /// False if the survey has nothing to show there beyond its map. It may be null.
    bool plot(const std::shared_ptr<const MappedSurveys>& mapped, const Where& where);
    LatestJob& job() { return job_; }

signals:
    void plotted(const transect::Plot& plot);
    void failed(const QString& message);

private:
    LatestJob job_;
};

}  // namespace transect
