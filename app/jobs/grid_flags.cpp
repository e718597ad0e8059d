#include "app/jobs/grid_flags.h"

namespace transect {

void GridFlags::declare(Flags& flags) {
    flags.addNumbers("--bounds", "X0,Y0,X1,Y1", 4, bounds_,
                     "The cells' outer edges, in the grid's coordinates.");
    flags.add("--cell-m", "M", cell_m_, "The size of a cell.");
    flags.add("--reach-m", "M", reach_m_,
              "No data further than this from a sample. Without an outline or bounds, it follows "
              "the samples' spacing.");
    flags.addSwitch("--intervals", intervals_,
                    "Add the 95 % interval, as the columns or bands low and high.");
    flags.add("--draws", "N", draws_,
              "Add possible fields, drawn jointly, as the columns or bands draw_1 to draw_N.");
    flags.add("--out-crs", "EPSG:N", out_crs_,
              "The system of grids, of contours and of a chart's frame.");
}

MapChoices GridFlags::choices(const MapOutput& saved) const {
    MapChoices choices = mapChoicesOf(saved);
    choices.reach_m = reach_m_;
    choices.with_intervals = intervals_;
    choices.draws = draws_.value_or(0);
    if (!out_crs_.empty()) choices.crs = within("--out-crs", [&] { return Crs::parse(out_crs_); });
    if (!bounds_.empty()) choices.bounds = Box{{bounds_[0], bounds_[1]}, {bounds_[2], bounds_[3]}};
    if (cell_m_) choices.cell_m = cell_m_;
    choices.validate();
    return choices;
}

}  // namespace transect
