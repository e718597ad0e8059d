#pragma once

#include "core/io/format.h"

/// The tables that are more than delimited text.
namespace transect {

Format workbookFormat();
Format gslibFormat();
Format usgsFormat();
Format seaBirdFormat();
Format castAwayFormat();

}  // namespace transect
