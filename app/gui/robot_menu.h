#pragma once

#include <QMenu>

#include "app/gui/playback.h"
#include "widgets/canvas/scene.h"
#include "widgets/panels/layers_panel.h"

namespace transect {

/// The robot that is drawn nearest to a place, if one is within that distance.
std::optional<int> robotNear(const Scene& scene, Point place, double reach_m);

/// Adds what can be done with a robot of the mission on show, which may be nothing.
void addRobotActions(QMenu& menu, int robot, Playback& playback, LayersPanel& layers);

}  // namespace transect
