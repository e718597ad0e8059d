#pragma once

#include "core/base/progress.h"
#include "core/study/study_tables.h"

namespace transect {

/// Every `count`-th run, from the one at `index`.
struct Shard {
    std::size_t index = 0;
    std::size_t count = 1;

    /// "I/N". Nothing unless 0 ≤ I < N.
    static std::optional<Shard> parse(std::string_view text);
};

struct SweepTally {
    std::size_t runs = 0;
    /// Of those, the ones that had been done before.
    std::size_t resumed = 0;
    std::size_t failed = 0;
    /// The first failures, and each different warning of the runs.
    Warnings warnings;
    /// Of the whole study, so far.
    StudyResults results;
};

/// Does the shard's runs that are not done yet, or that failed, on all threads, and writes the
/// tables. If it is cancelled, those that ended are kept and are in the tables.
SweepTally sweep(const StudyFolder& folder, Shard shard = {}, const Progress& progress = {});

/// The run's mission file, which is made on first asking by running it again. It warns if that
/// did not end as the run did.
std::filesystem::path missionOf(const StudyFolder& folder, const StudyRun& run, Warnings& warnings,
                                const Progress& progress = {});

}  // namespace transect
