#pragma once

#include "core/io/format.h"

/// Refuses the files that Transect cannot read, for what they are.
namespace transect {

/// Throws if the file begins as one of a known kind does that has no reader.
void refuseForeignFile(const FileHead& head);

/// Throws unless the file could be a table of text.
void requireText(const FileHead& head);

}  // namespace transect
