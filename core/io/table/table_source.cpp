#include "core/io/table/table_source.h"

#include <sstream>

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/io/format.h"

namespace transect {

void refuseRows() {
    fail("the table has more than {} rows, which is the limit",
         formatNumber(real(limits::kSamples)));
}

void checkRowCount(const InputFile& file) {
    constexpr std::size_t kShortestRow = 4;
    constexpr std::size_t kMostTitleLines = 1000;
    if (file.size() < kShortestRow * limits::kSamples) return;
    const auto input = file.stream();
    std::string block(1 << 20, '\0');
    for (std::size_t lines = 0; input->read(block.data(), std::ssize(block)).gcount() > 0;) {
        lines += std::count(block.begin(), block.begin() + input->gcount(), '\n');
        if (lines > limits::kSamples + kMostTitleLines) refuseRows();
    }
}

TableSource sourceOf(const InputFile& file, const ReadingOptions& options) {
    const Format& format = formatOf(file);
    if (!format.convert) return {file.stream(), file.size()};
    ConvertedTable table = format.convert(file, options);
    const std::size_t bytes = table.text.size();
    auto text = std::make_unique<std::istringstream>(std::exchange(table.text, {}));
    return {std::move(text), bytes, ConvertedTable::kDelimiter, std::move(table)};
}

}  // namespace transect
