#pragma once

#include "core/base/progress.h"
#include "widgets/figure/figures.h"

namespace transect {

bool hasFfmpeg();

/// A map through a whole mission, as ten seconds of .mp4, .webm or .gif, encoded by ffmpeg.
void writeMissionVideo(const std::function<Scene(double)>& sceneAt, double duration_s,
                       MapStyle style, Page page, const std::filesystem::path& path,
                       const Progress& progress = {});

}  // namespace transect
