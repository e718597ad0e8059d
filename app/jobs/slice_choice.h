#pragma once

#include "app/jobs/flags.h"
#include "core/workflow/moments.h"

namespace transect {

/// The arguments that choose the moment and the depth of a map.
struct SliceChoice {
    std::string when;
    std::optional<double> layer_m;

    void declare(Flags& flags) {
        flags.add("--when", "TIME", when,
                  "The moment to map a changing field at, as a date and time or in seconds. By "
                  "default it is the last sample's.");
        flags.add("--layer-m", "Z", layer_m, "The depth to map, with --z.");
    }
    void applyTo(FittedSurvey& survey) const { chooseSlice(survey, when, layer_m); }
};

}  // namespace transect
