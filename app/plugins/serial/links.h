#pragma once

#include <memory>

#include "core/link/link.h"

namespace transect {

/// Drives ArduPilot Rover and Boat, and listens to any other vehicle.
std::unique_ptr<Link> mavlinkLink(const LinkAddress& address, LinkListener& listener);
/// NMEA 0183: position and sensors in, APB and RMB out.
std::unique_ptr<Link> nmeaLink(const LinkAddress& address, LinkListener& listener);
/// An instrument that prints one number on each line.
std::unique_ptr<Link> sondeLink(const LinkAddress& address, LinkListener& listener);

}  // namespace transect
