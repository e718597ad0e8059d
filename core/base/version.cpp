#include "core/base/version.h"

namespace transect {

std::string version() {
    return TRANSECT_VERSION;
}

}  // namespace transect
