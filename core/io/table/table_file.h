#pragma once

#include "core/io/survey.h"
#include "core/io/table/layout.h"
#include "core/io/text_column.h"

namespace transect {

/// A delimited text table, as instruments and spreadsheets write them, or a file whose format
/// converts to one.
Survey readTable(const InputFile& file, const ReadingOptions& options);

TextColumn readTableTexts(const InputFile& file, ReadingOptions options, const std::string& name);

/// Its header and first rows, which can be shown even when the columns are unclear.
TableLayout previewTable(const InputFile& file, const ReadingOptions& options);

}  // namespace transect
