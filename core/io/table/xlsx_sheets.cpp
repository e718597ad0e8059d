// Excel's workbooks, as ECMA-376 defines them.
#include "core/base/calendar.h"
#include "core/base/text.h"
#include "core/io/table/sheet.h"

namespace transect {
namespace {

/// The formats that Excel has built in for dates and times, with those of East Asia.
bool isBuiltInTimeFormat(std::size_t id) {
    return (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 45 && id <= 47) ||
           (id >= 50 && id <= 58);
}

/// Whether a format's code has a part of a date or a time, outside its literal text.
bool showsTime(std::string_view format_code) {
    const std::string code = lowercase(format_code);
    bool has_part = false;
    for (std::size_t at = 0; at < code.size(); ++at) {
        const char letter = code[at];
        if (letter == '"' || letter == '[') {
            const std::size_t end = code.find(letter == '"' ? '"' : ']', at + 1);
            if (end == std::string::npos) break;
            // Brackets hold a colour, a condition or a locale, or else elapsed time, as in [h].
            has_part |= letter == '[' && code.find_first_not_of("hms", at + 1) == end;
            at = end;
        } else if (letter == '\\' || letter == '_' || letter == '*') {
            ++at;
        } else if (letter == '#' || (letter == '0' && !has_part)) {
            // Some programs write a unit without its quotes, as in 0.0 m.
            return false;
        } else {
            has_part |= std::string_view("ymdhs").find(letter) != std::string_view::npos;
        }
    }
    return has_part;
}

/// From 0, of a reference such as "AB12".
std::size_t columnOfReference(std::string_view reference) {
    constexpr std::size_t kMostLetters = 4;
    std::size_t column = 0;
    for (const char letter : reference.substr(0, kMostLetters)) {
        if (letter < 'A' || letter > 'Z') break;
        column = 26 * column + (letter - 'A' + 1);
    }
    return column - 1;
}

/// Joins the runs of a rich text, without the hints on how to pronounce it.
class RichText {
public:
    void open(const XmlTag& tag) { is_in_hint_ |= tag.name == "rPh"; }
    void close(std::string_view name, std::string_view text) {
        if (name == "rPh") is_in_hint_ = false;
        if (name == "t" && !is_in_hint_) appendToCell(text_, text);
    }
    std::string take() { return std::exchange(text_, {}); }

private:
    std::string text_;
    bool is_in_hint_ = false;
};

class XlsxReader {
public:
    explicit XlsxReader(WorkbookArchive& archive) : archive_(archive) {}

    std::vector<Sheet> read() {
        readRelations();
        if (archive_.has(styles_part_)) readStyles();
        if (archive_.has(strings_part_)) readSharedStrings();
        std::vector<Sheet> sheets;
        std::vector<std::string> parts;
        archive_.read("xl/workbook.xml", [&](const XmlTag& tag) {
            if (tag.name == "workbookPr" && (tag["date1904"] == "1" || tag["date1904"] == "true"))
                day_zero_s_ = secondsAtDate(1904, 1, 1);
            if (tag.name != "sheet") return;
            archive_.count(sizeof(Sheet));
            sheets.emplace_back(tag["name"], day_zero_s_, archive_);
            parts.push_back(parts_[std::string(tag["id"])]);
        });
        for (std::size_t i = 0; i < sheets.size(); ++i) {
            if (!parts[i].empty()) readCells(parts[i], sheets[i]);
        }
        return sheets;
    }

private:
    void readRelations() {
        archive_.read("xl/_rels/workbook.xml.rels", [&](const XmlTag& tag) {
            const std::string target(tag["Target"]);
            if (target.empty()) return;
            const std::string part = target.starts_with('/') ? target.substr(1) : "xl/" + target;
            // A part is in the archive, and can name nothing outside it.
            if (part.find("..") != std::string::npos) return;
            parts_[std::string(tag["Id"])] = part;
            if (tag["Type"].ends_with("/styles")) styles_part_ = part;
            if (tag["Type"].ends_with("/sharedStrings")) strings_part_ = part;
        });
    }

    void readStyles() {
        std::map<std::size_t, bool> own_formats;
        bool is_in_cell_styles = false;
        const auto open = [&](const XmlTag& tag) {
            const std::size_t id = tag.number("numFmtId", 0);
            if (tag.name == "numFmt") own_formats[id] = showsTime(tag["formatCode"]);
            if (tag.name == "cellXfs") is_in_cell_styles = true;
            if (tag.name == "xf" && is_in_cell_styles)
                is_time_style_.push_back(own_formats.contains(id) ? own_formats.at(id)
                                                                  : isBuiltInTimeFormat(id));
        };
        archive_.read(styles_part_, open, [&](std::string_view name, std::string_view) {
            if (name == "cellXfs") is_in_cell_styles = false;
        });
    }

    void readSharedStrings() {
        RichText rich;
        archive_.read(
            strings_part_, [&](const XmlTag& tag) { rich.open(tag); },
            [&](std::string_view name, std::string_view text) {
                rich.close(name, text);
                if (name != "si") return;
                archive_.count(sizeof(std::string));
                strings_.push_back(rich.take());
            });
    }

    void readCells(const std::string& part, Sheet& sheet) {
        // A row or a cell that does not say where it is follows the one before it.
        std::size_t row_number = 0;
        std::size_t next_column = 0;
        std::string type;
        std::size_t style = 0;
        std::string value;
        RichText rich;
        const auto open = [&](const XmlTag& tag) {
            rich.open(tag);
            if (tag.name == "row") {
                row_number = tag.number("r", row_number + 1);
                next_column = 0;
            } else if (tag.name == "c") {
                if (!tag["r"].empty()) next_column = columnOfReference(tag["r"]);
                type = tag["t"];
                style = tag.number("s", 0);
                value.clear();
            }
        };
        archive_.read(part, open, [&](std::string_view name, std::string_view text) {
            rich.close(name, text);
            if (name == "v") value = text;
            if (name == "is") value = rich.take();
            if (name == "c") sheet.add(row_number - 1, next_column++, textOf(value, type, style));
        });
    }

    std::string textOf(const std::string& value, const std::string& type, std::size_t style) const {
        if (value.empty()) return value;
        if (type == "b") return value == "0" ? "FALSE" : "TRUE";
        if (type == "s") {
            const double index = parseNumber(trimmed(value)).value_or(-1);
            if (index < 0 || index >= real(strings_.size()))
                fail("the workbook is damaged: a cell names a text that it does not have");
            return strings_[static_cast<std::size_t>(index)];
        }
        const bool is_number = type.empty() || type == "n";
        if (!is_number || style >= is_time_style_.size() || !is_time_style_[style]) return value;
        const std::optional<double> days = parseNumber(trimmed(value));
        return days ? textOfDays(*days, day_zero_s_) : value;
    }

    WorkbookArchive& archive_;
    /// By the ids of their relations.
    std::map<std::string, std::string> parts_;
    std::string styles_part_ = "xl/styles.xml";
    std::string strings_part_ = "xl/sharedStrings.xml";
    std::vector<bool> is_time_style_;
    std::vector<std::string> strings_;
    double day_zero_s_ = kUsualDayZeroS;
};

}  // namespace

std::vector<Sheet> readXlsx(WorkbookArchive& archive) {
    return XlsxReader(archive).read();
}

}  // namespace transect
