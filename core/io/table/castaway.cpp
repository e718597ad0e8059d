// A SonTek CastAway's export: "% key,value" lines, and then the table of one cast.
#include "core/base/text.h"
#include "core/io/table/cast.h"
#include "core/io/table/number_cell.h"
#include "core/io/table/table_file.h"
#include "core/io/table/table_formats.h"

namespace transect {
namespace {

bool hasCastHeader(const FileHead& head) {
    return head.mentions("% Cast time (UTC)") && head.mentions("% Start latitude");
}

ConvertedTable convertCastAway(const InputFile& file, const ReadingOptions& options) {
    constexpr std::string_view kFirstKey = "% Start latitude";
    const FileHead head(file);
    // Its software writes the delimiter of the computer's language.
    const std::string_view after_key =
        std::string_view(head.text).substr(head.text.find(kFirstKey) + kFirstKey.size());
    const std::size_t place = after_key.find_first_not_of('"');
    const char delimiter = place == std::string_view::npos ? ',' : after_key[place];
    Cast cast;
    std::map<std::string, std::string> header;
    LineReader lines(file.stream());
    std::vector<std::string_view> cells;
    std::string scratch;
    while (const auto line = lines.next()) {
        splitCells(*line, delimiter, cells, scratch);
        if (cells.front().starts_with('%')) {
            const bool is_new =
                cells.size() < 2 || header.emplace(trimmed(cells[0].substr(1)), cells[1]).second;
            if (!is_new)
                fail("line {} begins a second cast; give each a file of its own",
                     lines.lineNumber());
        } else if (cast.names.empty()) {
            cast.names = headerNames(cells, delimiter);
        } else {
            cast.rows.emplace_back(cells.begin(), cells.end());
        }
    }
    for (const std::string end : {"End", "Start"}) {
        const Point position{parseCoordinate(header[end + " longitude"]).value,
                             parseCoordinate(header[end + " latitude"]).value};
        if (isFinite(position)) cast.position = position;
    }
    cast.time = header["Cast time (UTC)"];
    return tableOfCast(cast, "castaway", !options.z.empty());
}

}  // namespace

Format castAwayFormat() {
    // Its files end in .csv, and are known by their header alone.
    return {.title = "CastAway cast",
            .read = readTable,
            .has_signature = hasCastHeader,
            .convert = convertCastAway};
}

}  // namespace transect
