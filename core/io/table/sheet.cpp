#include "core/io/table/sheet.h"

#include <fmt/chrono.h>

#include "core/base/calendar.h"
#include "core/base/limits.h"
#include "core/base/text.h"

namespace transect {
namespace {

/// Shorter gaps stay, so that rows and columns keep the numbers that the spreadsheet shows.
constexpr std::size_t kLongestKeptGap = 50;
constexpr std::string_view kMidnight = " 00:00:00";

bool isDateWithClock(std::string_view text) {
    constexpr std::string_view kShape = "2024-06-01 10:00:00";
    return text.size() >= kShape.size() && text[4] == '-' && text[7] == '-' && text[13] == ':';
}

}  // namespace

void Sheet::add(std::size_t row, std::size_t column, std::string_view text) {
    text = trimmed(text);
    if (text.empty()) return;
    if (row >= limits::kSamples)
        fail("the sheet {} has more than {} rows, which is the limit", inQuotes(name_),
             formatNumber(real(limits::kSamples)));
    // No spreadsheet has more.
    constexpr std::size_t kMostColumns = 1 << 14;
    if (column >= kMostColumns) fail("the workbook is damaged: a cell lies beyond the last column");
    archive_->count(sizeof(Cell) + text.size());
    cells_.push_back({static_cast<std::uint32_t>(row), static_cast<std::uint32_t>(column),
                      static_cast<std::uint32_t>(text.size())});
    texts_ += text;
    columns_[column].has_clock |= isDateWithClock(text) && !text.ends_with(kMidnight);
}

std::map<std::size_t, std::size_t> Sheet::placesOfColumns() const {
    std::map<std::size_t, std::size_t> places;
    std::size_t next_column = 0;
    std::size_t next_place = 0;
    for (const auto& entry : columns_) {
        const std::size_t gap = entry.first - next_column;
        next_place += gap > kLongestKeptGap ? 1 : gap;
        places[entry.first] = next_place++;
        next_column = entry.first + 1;
    }
    if (next_place > limits::kColumns)
        fail("the sheet {} has {} columns, past the limit of {}", inQuotes(name_), next_place,
             limits::kColumns);
    return places;
}

ConvertedTable Sheet::table() const {
    ConvertedTable table{.day_zero_s = day_zero_s_};
    if (empty()) return table;
    const std::map<std::size_t, std::size_t> places = placesOfColumns();
    const std::size_t width = places.rbegin()->second + 1;
    const auto addRow = [&](const Row& row) {
        archive_->count(width);
        table.addRow(row);
    };
    std::string_view texts = texts_;
    std::size_t next_row = 0;
    for (auto cell = cells_.begin(); cell != cells_.end();) {
        const std::size_t number = cell->row;
        if (number <= next_row + kLongestKeptGap) {
            for (; next_row < number; ++next_row) addRow(Row(width));
        }
        Row row(width);
        for (; cell != cells_.end() && cell->row == number; ++cell) {
            std::string_view text = texts.substr(0, cell->length);
            texts.remove_prefix(cell->length);
            // A column of dates alone may have its times of day in another.
            if (isDateWithClock(text) && !columns_.at(cell->column).has_clock)
                text.remove_suffix(kMidnight.size());
            row[places.at(cell->column)] = text;
        }
        addRow(row);
        next_row = number + 1;
    }
    return table;
}

std::string textOfDays(double days, double day_zero_s) {
    // Nothing was surveyed in the first year of a workbook's dates, so less is a span of time.
    constexpr double kFirstDate = 366;
    constexpr double kLastDate = 2.9e6;
    if (!(days >= 0 && days < kLastDate)) return fmt::format("{}", days);
    const bool is_date = days >= kFirstDate;
    const long long all_ms = std::llround(days * kDayS * 1000);
    const long long whole_s = all_ms / 1000;
    const std::string fraction = all_ms % 1000 == 0 ? "" : fmt::format(".{:03}", all_ms % 1000);
    if (!is_date)
        return fmt::format("{:02}:{:02}:{:02}{}", whole_s / 3600, whole_s / 60 % 60, whole_s % 60,
                           fraction);
    const std::time_t moment = std::llround(day_zero_s) + whole_s;
    return fmt::format("{:%Y-%m-%d %H:%M:%S}{}", fmt::gmtime(moment), fraction);
}

}  // namespace transect
