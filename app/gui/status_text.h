#pragma once

#include "app/gui/playback.h"
#include "widgets/canvas/scene.h"

namespace transect {

/// The position, mean, deviation and truth at a place.
QString describePlace(const Scene& scene, Point place);

/// How the mission stands.
QString describeMission(const Playback& playback, const Scene& shown);

}  // namespace transect
