#pragma once

#include "core/io/input_file.h"
#include "core/io/survey.h"
#include "core/io/table/converted_table.h"

namespace transect {

/// The text of a table, with what its format says of it.
struct TableSource {
    std::unique_ptr<std::istream> text;
    std::size_t bytes = 0;
    std::optional<char> delimiter;
    /// Without its text.
    ConvertedTable converted{.format = "table"};
};

TableSource sourceOf(const InputFile& file, const ReadingOptions& options);

/// Counting lines takes no memory, and far less time than reading rows up to the limit.
void checkRowCount(const InputFile& file);
[[noreturn]] void refuseRows();

}  // namespace transect
