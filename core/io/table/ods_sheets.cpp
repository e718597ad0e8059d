// OpenDocument's spreadsheets.
#include <regex>

#include "core/base/calendar.h"
#include "core/base/text.h"
#include "core/io/table/sheet.h"
#include "core/io/table/time_cell.h"

namespace transect {
namespace {

class OdsReader {
public:
    explicit OdsReader(WorkbookArchive& archive) : archive_(archive) {}

    std::vector<Sheet> read() {
        archive_.read(
            "content.xml", [this](const XmlTag& tag) { open(tag); },
            [this](std::string_view name, std::string_view text) {
                takeText(text);
                close(name);
            },
            [this](std::string_view text) { takeText(text); });
        return std::move(sheets_);
    }

private:
    /// Equal cells side by side are written once.
    struct Run {
        std::size_t column = 0;
        std::size_t count = 1;
        std::string text;
    };

    static bool isCell(std::string_view name) {
        return name == "table-cell" || name == "covered-table-cell";
    }

    void open(const XmlTag& tag) {
        if (tag.name == "annotation") is_in_comment_ = true;
        if (is_in_comment_) return;
        if (tag.name == "null-date" && !tag["date-value"].empty()) {
            const TimeCell date = parseTime(tag["date-value"]);
            if (date.hasDate()) day_zero_s_ = secondsAtDate(date.year, date.first, date.second);
            if (std::isnan(day_zero_s_)) fail("the workbook is damaged: its dates have no start");
        } else if (tag.name == "table") {
            sheet_.emplace(tag["name"], day_zero_s_, archive_);
            row_ = 0;
        } else if (tag.name == "table-row") {
            row_count_ = tag.number("number-rows-repeated", 1);
            cell_ = {.count = 0};
        } else if (isCell(tag.name)) {
            cell_ = {cell_.column + cell_.count, tag.number("number-columns-repeated", 1),
                     valueOf(tag)};
            wants_text_ = cell_.text.empty();
        } else if (tag.name == "p" || tag.name == "s" || tag.name == "line-break") {
            is_in_paragraph_ = true;
            takeText(" ");
        }
    }

    void takeText(std::string_view text) {
        if (wants_text_ && is_in_paragraph_ && !is_in_comment_) appendToCell(cell_.text, text);
    }

    void close(std::string_view name) {
        if (name == "annotation") is_in_comment_ = false;
        if (name == "p") is_in_paragraph_ = false;
        if (!sheet_) return;
        if (isCell(name)) {
            wants_text_ = false;
            if (cell_.count == 0 || trimmed(cell_.text).empty()) return;
            archive_.count(sizeof(Run));
            runs_.push_back(cell_);
        } else if (name == "table-row") {
            for (std::size_t i = 0; i < row_count_ && !runs_.empty(); ++i)
                addRuns(*sheet_, row_ + i);
            row_ += row_count_;
            runs_.clear();
        } else if (name == "table") {
            if (!sheet_->empty()) sheets_.push_back(std::move(*sheet_));
            sheet_.reset();
        }
    }

    void addRuns(Sheet& sheet, std::size_t row) {
        for (const Run& run : runs_) {
            for (std::size_t i = 0; i < run.count; ++i) sheet.add(row, run.column + i, run.text);
        }
    }

    /// Empty for a cell of text.
    std::string valueOf(const XmlTag& cell) const {
        if (!cell["time-value"].empty()) return textOfDuration(std::string(cell["time-value"]));
        if (std::string date(cell["date-value"]); !date.empty()) {
            std::ranges::replace(date, 'T', ' ');
            return date.find(' ') == std::string::npos ? date + " 00:00:00" : date;
        }
        return std::string(cell["boolean-value"].empty() ? cell["value"] : cell["boolean-value"]);
    }

    /// Such as "PT09H30M05S". A whole date under a format of times has all its hours there.
    std::string textOfDuration(const std::string& duration) const {
        static const std::regex kParts(R"(PT(\d{1,9})H(\d{1,2})M([\d.]{1,15})S)");
        std::smatch parts;
        if (!std::regex_match(duration, parts, kParts)) return duration;
        const auto part = [&](int i) { return parseNumber(parts.str(i)).value_or(0); };
        return textOfDays((3600 * part(1) + 60 * part(2) + part(3)) / kDayS, day_zero_s_);
    }

    WorkbookArchive& archive_;
    double day_zero_s_ = kUsualDayZeroS;
    std::vector<Sheet> sheets_;
    std::optional<Sheet> sheet_;
    std::size_t row_ = 0;
    std::size_t row_count_ = 1;
    std::vector<Run> runs_;
    Run cell_;
    bool wants_text_ = false;
    bool is_in_paragraph_ = false;
    bool is_in_comment_ = false;
};

}  // namespace

std::vector<Sheet> readOds(WorkbookArchive& archive) {
    return OdsReader(archive).read();
}

}  // namespace transect
