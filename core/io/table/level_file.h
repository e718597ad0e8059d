#pragma once

#include "core/io/input_file.h"
#include "core/io/survey.h"

namespace transect {

/// A gauge's record of the water's height above a datum.
struct WaterLevels {
    struct Entry {
        double time_s = 0;
        double height = 0;
    };

    /// In time order, and never empty.
    std::vector<Entry> entries;
    /// Empty if the heading names none.
    std::string unit;
    /// The usual time between entries.
    double interval_s = 0;

    /// In a straight line between the entries. The first and the last hold for one interval more,
    /// and a lone entry for a day. Beyond that it is NaN.
    double at(double time_s) const;
};

/// A table with a column of times, or of dates and of clock times, and one of heights. Of
/// `options`, the order of dates and the decimal mark are used.
WaterLevels readWaterLevels(const InputFile& file, const ReadingOptions& options,
                            Findings& findings);

}  // namespace transect
