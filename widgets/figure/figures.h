#pragma once

#include "widgets/canvas/scene.h"
#include "widgets/figure/figure.h"
#include "widgets/graph/graph_painter.h"
#include "widgets/plots/plot.h"

namespace transect {

struct MapPanel {
    Scene scene;
    QString caption;
};

/// Among several, a panel that lacks the field has no raster.
std::vector<Heat> heatsOnOneScale(const std::vector<MapPanel>& panels, const MapStyle& style);

/// One map, or several as (a), (b), (c)… under one colour bar.
Figure mapFigure(std::vector<MapPanel> panels, MapStyle style);

/// Throws if the scene has no graph.
Figure graphFigure(const Scene& scene, const GraphLayout& layout, const GraphStyle& style);

/// It can be painted on the GUI thread only.
Figure plotFigure(Plot plot);
/// One column, or more where the legend is long.
double plotWidthMm(const Plot& plot);

/// The moments of a mission, captioned with their times.
std::vector<MapPanel> panelsAt(const std::function<Scene(double)>& sceneAt,
                               const std::vector<double>& times_s);

}  // namespace transect
