#include "core/io/text_column.h"

#include "core/io/format.h"
#include "core/io/geodata/point_file.h"
#include "core/io/table/table_file.h"

namespace transect {

bool hasTextColumns(const InputFile& file) {
    const FileKind kind = formatOf(file).kind;
    return kind == FileKind::Table || kind == FileKind::Points;
}

TextColumn readTextColumn(const InputFile& file, const ReadingOptions& options,
                          const std::string& name) {
    return within(file.name(), [&] {
        return formatOf(file).kind == FileKind::Points ? readPointTexts(file, name)
                                                       : readTableTexts(file, options, name);
    });
}

}  // namespace transect
