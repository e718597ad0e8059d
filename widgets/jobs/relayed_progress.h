#pragma once

#include <QObject>

#include "core/base/progress.h"

namespace transect {

/// For work on another thread, which is cancelled once `goes_on` says no. `tell` is called on the
/// thread of `receiver`, and no more often than the eye can follow.
Progress relayedProgress(QObject& receiver, std::function<void(const QString&, double)> tell,
                         std::function<bool()> goes_on);

}  // namespace transect
