#pragma once

#include <string>

namespace transect {

/// For a sentence, in which "2:28" could be minutes or hours.
std::string timeInWords(double seconds);

}  // namespace transect
