#pragma once

#include "core/base/progress.h"
#include "widgets/figure/figures.h"

namespace transect {

bool hasFfmpeg();

const std::vector<std::string>& videoExtensions();

/// So many maps in about ten seconds, encoded by ffmpeg. Without a range in `style`, the colours
/// flicker.
void writeVideo(const std::function<MapPanel(int)>& panelAt, int frames, const MapStyle& style,
                Page page, const std::filesystem::path& path, const Progress& progress = {});

/// A map through a whole mission.
void writeMissionVideo(const std::function<Scene(double)>& sceneAt, double duration_s,
                       MapStyle style, Page page, const std::filesystem::path& path,
                       const Progress& progress = {});

}  // namespace transect
