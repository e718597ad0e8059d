#pragma once

#include "core/io/input_file.h"
#include "core/io/survey.h"

namespace transect {

/// A gauge's record of the water's height.
struct WaterLevels {
    struct Entry {
        double time_s = 0;
        double height = 0;
    };
    struct Gap {
        double from_s = 0;
        double to_s = 0;
    };

    /// In time order.
    std::vector<Entry> entries;
    /// Empty if the table names none.
    std::string unit;
    /// The usual time between entries.
    double interval_s = 0;
    /// As a Survey has it.
    bool has_unzoned_times = false;
    /// Each names the table, and has no remedy that belongs to a survey.
    Findings findings;

    /// In a straight line between the entries. Beside a long gap and at either end, an entry holds
    /// for one interval more, and a lone entry for a day. Beyond that it is NaN.
    double at(double time_s) const;
    /// The long gap that a time falls in, if any.
    std::optional<Gap> gapAt(double time_s) const;
};

/// Reads a table as a survey's is read, but with no positions. Where its dates allow either order
/// of day and month, it takes the one that covers more of `wanted_s`. There is at least one entry.
WaterLevels readWaterLevels(const InputFile& file, ReadingOptions options,
                            std::span<const double> wanted_s = {});

}  // namespace transect
