#pragma once

#include "app/papers/report.h"
#include "core/base/progress.h"

/// The experiments of the four papers that Transect implements.
namespace transect::papers {

struct Options {
    /// For each method that is compared, with the seeds from `seed` on.
    int trials = 5;
    int seed = 1;
    /// An ocean model's output, to take the place of the examples in the work of Ma et al.
    std::string ocean_file;
    std::string variable;
    Progress progress;
};

void reproduceQureshi(Report& report, const Options& options);
void reproduceSuryan(Report& report, const Options& options);
void reproduceMaOcean(Report& report, const Options& options);
void reproduceMaLake(Report& report, const Options& options);
void reproduceMasaba(Report& report, const Options& options);

}  // namespace transect::papers
