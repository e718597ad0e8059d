#pragma once

#include "app/jobs/flags.h"
#include "core/workflow/survey_result.h"

namespace transect {

/// The arguments that lay out a map's grid.
class GridFlags {
public:
    void declare(Flags& flags);
    /// The flags that were given replace what a project has saved.
    MapChoices choices(const MapOutput& saved) const;

private:
    std::vector<double> bounds_;
    std::optional<double> cell_m_;
    std::optional<double> reach_m_;
    std::string out_crs_;
    bool intervals_ = false;
    std::optional<int> draws_;
};

}  // namespace transect
