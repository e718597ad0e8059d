#include "core/gp/kernel.h"

#include "core/base/error.h"

namespace transect {

void Prior::validate() const {
    const auto positive = [](const char* name, double value) {
        if (!(value > 1e-100 && value < 1e100))
            fail("the {} is {}, but must be a number above 0", name, value);
    };
    positive("length scale", kernel.length_scale);
    positive("aspect", kernel.aspect);
    positive("signal variance", kernel.signal_var);
    if (!(noise_var >= 0 && noise_var < 1e100))
        fail("the noise variance is {}, but must be 0 or more", noise_var);
    if (!std::isfinite(mean)) fail("the mean is {}, but must be a finite number", mean);
}

}  // namespace transect
