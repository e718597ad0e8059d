#pragma once

#include "core/io/sample_table.h"

namespace transect {

/// Gives each sample of a table's channel its depth in metres below the surface, from the column
/// that `name` means. Samples without one are skipped. Throws if there is no such column.
void attachDepths(Survey& survey, const SampleTable& table, const std::string& name,
                  const Progress& progress);

/// A column's numbers as metres below the surface, whichever its unit and its sign.
std::vector<double> depthsInMetres(std::vector<double> numbers, const Quantity& column);

/// A channel of depths that is not the one which is mapped. Empty if there is none.
std::string spareDepthChannel(const Survey& survey);

}  // namespace transect
