#pragma once

#include "transect/algorithm.h"

namespace transect::api {

struct Registration {
    AlgorithmInfo info;
    AlgorithmDetails details;
};

/// `file` is the one that the user loaded, or empty for an algorithm of this program's own.
void registerFrom(const std::string& file, const Registration& registration);

/// Those of this program's own.
std::vector<Registration> ownRegistrations();

}  // namespace transect::api
