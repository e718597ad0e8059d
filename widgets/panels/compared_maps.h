#pragma once

#include <QWidget>

#include "widgets/figure/figures.h"
#include "widgets/jobs/latest_job.h"

namespace transect {

/// Maps of one area side by side, on one colour scale. Each caption is an algorithm's name.
class ComparedMaps : public QWidget {
    Q_OBJECT

public:
    ComparedMaps();

    void setMaps(std::vector<MapPanel> panels, MapStyle style);
    const std::vector<MapPanel>& panels() const { return panels_; }

protected:
    void paintEvent(QPaintEvent* event) override;
    bool event(QEvent* event) override;

private:
    void redraw();

    std::vector<MapPanel> panels_;
    MapStyle style_;
    QImage picture_;
    LatestJob job_{LatestJob::Overtaken::Finish};
};

}  // namespace transect
