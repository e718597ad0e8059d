#include "core/io/table/converted_table.h"

namespace transect {

void ConvertedTable::addRow(const Row& cells) {
    for (const std::string& cell : cells) {
        if (&cell != &cells.front()) text += kDelimiter;
        const bool needs_quotes = cell.find_first_of(",\"") != std::string::npos;
        if (needs_quotes) text += '"';
        for (const char letter : cell) {
            if (letter == '"') text += '"';
            text += letter == '\n' || letter == '\r' ? ' ' : letter;
        }
        if (needs_quotes) text += '"';
    }
    text += '\n';
}

}  // namespace transect
