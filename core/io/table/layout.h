#pragma once

#include "core/io/line_reader.h"
#include "core/io/table/columns.h"

namespace transect {

/// Splits a line into trimmed cells. A delimiter of ' ' stands for any run of blanks. Quoted cells
/// are unescaped into `scratch`.
void splitCells(std::string_view line, char delimiter, std::vector<std::string_view>& cells,
                std::string& scratch);

/// The cells between a line's blanks.
Row wordsIn(std::string_view line);

/// A table's rows as text, with those that a quoted line break splits put together again.
class RowReader {
public:
    struct Line {
        std::size_t number = 0;
        std::string text;
        bool cut_off = false;
    };

    explicit RowReader(std::unique_ptr<std::istream> input) : lines_(std::move(input)) {}

    /// The first rows, which next() will still give.
    const std::vector<Line>& head(std::size_t count);
    /// Null at the end. Valid until the next call.
    const Line* next();
    std::size_t bytesRead() const { return lines_.bytesRead(); }

private:
    bool read(Line& line);

    LineReader lines_;
    std::vector<Line> head_;
    std::size_t head_given_ = 0;
    Line current_;
};

/// How a table is laid out, as far as its first rows show.
struct TableLayout {
    char delimiter = ',';
    /// Empty if there is no header.
    std::vector<std::string> names;
    /// The row of text between the header and the data, which gives the units. It may be empty.
    Row units;
    /// The file has no header, but its layout is that of a known instrument.
    bool has_supplied_names = false;
    /// The line of the header, or else the one before the first row of data.
    std::size_t header_line = 0;
    /// The header's cells, with any empty ones at its end.
    std::size_t header_width = 0;
    /// The usual number of cells in a row of data.
    std::size_t width = 0;
    /// The first rows of data, and their lines.
    std::vector<Row> rows;
    std::vector<std::size_t> lines;
};

/// Without a `delimiter`, that is found too.
TableLayout findLayout(const std::vector<RowReader::Line>& head, const ReadingOptions& options,
                       std::optional<char> delimiter = {});

/// Whether a row of names has both axes of a position, or for a time series its time.
bool namesPositions(const Row& names, const ReadingOptions& options);

/// A header's names. Where blanks separate the cells, a unit in brackets joins the name before it.
Row headerNames(const std::vector<std::string_view>& cells, char delimiter);

bool isSummaryRow(const std::vector<std::string_view>& cells);
bool isComment(std::string_view line);
bool holdsNumbers(const std::vector<std::string_view>& cells);

}  // namespace transect
