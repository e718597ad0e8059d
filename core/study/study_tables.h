#pragma once

#include "core/study/study_folder.h"

namespace transect {

/// The runs that differ only in their seed.
struct RunGroup {
    StudyRun settings;
    /// Those that did not fail.
    std::vector<RunOutcome> trials;
    std::size_t failed = 0;

    /// Of a key of summarise().
    std::vector<double> values(const std::string& key) const;
    Average average(const std::string& key) const { return averageOf(values(key)); }
};

struct StudyResults {
    /// In the grid's order.
    std::vector<RunOutcome> outcomes;
    std::vector<RunGroup> groups;
    /// Its baseline always has an algorithm, unless there are no groups.
    Study::Contest contest;

    static StudyResults of(const StudyFolder& folder);

    /// Each once, in order.
    std::vector<std::string> scenarios() const;
    std::vector<int> teamSizes() const;
    std::size_t failed() const;
};

/// NaN where the run has no such number.
double figureOf(const RunOutcome& outcome, const std::string& key);

/// Writes results.csv, with a row for each run that has ended; summary.csv and comparisons.csv,
/// with a row for each group and figure; and the table for a paper as table.md and table.tex.
StudyResults writeStudyTables(const StudyFolder& folder);

}  // namespace transect
