#pragma once

#include "core/io/survey.h"

namespace transect {

/// Whether loggers and GIS programs write this number where they have no value, as they do -9999.
bool couldBeNoData(double value);

/// Whether a flag's words, such as "FAIL" or "probably_bad_data", call a reading doubtful or bad.
bool callsReadingBad(std::string_view words);

/// Says that readings which the file marks as bad are left out. `which` follows "Readings".
Finding noteOfFlagged(std::string_view which);

/// Takes out the numbers that mean no data. One that lies among the other values, as a depth of
/// -999 m can, stays.
void dropNoDataMarkers(Survey& survey);

}  // namespace transect
