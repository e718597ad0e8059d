#pragma once

#include "core/link/helm_view.h"
#include "core/link/safeguards.h"

/// What a vehicle will do by itself once its link is gone. `home` is its own, in the scenario's
/// metres, and NaN if it is not known.
namespace transect {

/// Nothing unless its failsafe would drive it over land from some of the area.
std::optional<Check> failsafeWayFault(const LinkFailsafe& failsafe, Point home, const Region& area);

/// For a robot that is not being driven, if Transect closes its link now.
std::string outlookOf(const HelmView& robot, const std::optional<LinkFailsafe>& failsafe,
                      Point home, const Region& area);

}  // namespace transect
