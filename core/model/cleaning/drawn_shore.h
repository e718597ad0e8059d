#pragma once

#include "core/model/tracks.h"

namespace transect {

/// Takes out of a sensor's depths the zeros that someone has drawn along the shore. Those that a
/// sounder gives when it hears no bed stay, to be judged.
void eraseDrawnShore(std::span<const RawSample> readings, Sequence& way);

}  // namespace transect
