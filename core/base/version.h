#pragma once

#include <string>

namespace transect {

/// Such as "1.2.3".
std::string version();

}  // namespace transect
