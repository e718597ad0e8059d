// ArduPilot's DataFlash log, as the autopilot writes it and as the text that ground stations make
// of it.
#include <array>

#include "core/base/bytes.h"
#include "core/base/text.h"
#include "core/io/line_reader.h"
#include "core/io/logs/dataflash_records.h"

namespace transect {
namespace {

/// The layout of one kind of DataFlash record, as the log's own FMT records give it.
struct RecordFormat {
    struct Column {
        std::string name;
        char code = 0;
        double divisor = 1;
        std::size_t offset = 0;
        std::size_t size = 0;
    };

    std::size_t size = 0;
    std::string name;
    std::vector<Column> columns;

    static RecordFormat parse(std::string_view body) {
        const auto text = [&](std::size_t from, std::size_t size) {
            return body.substr(from, size).substr(0, body.substr(from, size).find('\0'));
        };
        RecordFormat format{static_cast<unsigned char>(body[1]), std::string(text(2, 4))};
        const std::vector<std::string_view> names = split(text(22, 64), ',');
        // Each code is a plain number, one scaled by 100 or 1e7, or text and arrays of a fixed
        // size.
        constexpr std::string_view kCodes = "bBhHiIfdqQcCeELMgnNZa";
        constexpr std::string_view kPlain = "bBhHiIfdqQhHiIiB";
        std::size_t offset = 3;
        for (const char code : text(6, 16)) {
            const std::size_t kind = kCodes.find(code);
            if (kind == std::string_view::npos || format.columns.size() == names.size()) break;
            const char plain = kind < kPlain.size() ? kPlain[kind] : '\0';
            const std::size_t size = plain != 0    ? scalarSize(plain)
                                     : code == 'g' ? 2
                                     : code == 'n' ? 4
                                     : code == 'N' ? 16
                                                   : 64;
            if (offset + size > format.size) break;
            format.columns.push_back({std::string(names[format.columns.size()]), plain,
                                      code == 'L'               ? 1e7
                                      : kind >= 10 && kind < 14 ? 100
                                                                : 1,
                                      offset, size});
            offset += size;
        }
        return format;
    }
};

class BinaryRecord final : public DataFlashRecord {
public:
    BinaryRecord(const RecordFormat& format, std::string_view bytes)
        : format_(format), bytes_(bytes) {}

    const std::string& name() const override { return format_.name; }
    double number(std::initializer_list<std::string_view> fields) const override {
        for (const std::string_view field : fields) {
            const RecordFormat::Column* column = columnNamed(field);
            if (column && column->code != 0)
                return ByteReader(bytes_.substr(column->offset)).scalar(column->code) /
                       column->divisor;
        }
        return kNoValue;
    }
    std::string_view text(std::string_view field) const override {
        const RecordFormat::Column* column = columnNamed(field);
        if (!column) return {};
        const std::string_view padded = bytes_.substr(column->offset, column->size);
        return padded.substr(0, padded.find('\0'));
    }

private:
    const RecordFormat::Column* columnNamed(std::string_view field) const {
        const auto found = std::ranges::find(format_.columns, field, &RecordFormat::Column::name);
        return found == format_.columns.end() ? nullptr : &*found;
    }

    const RecordFormat& format_;
    std::string_view bytes_;
};

class TextRecord final : public DataFlashRecord {
public:
    /// There is a cell for each field.
    TextRecord(const std::string& name, std::span<const std::string> fields,
               std::span<const std::string_view> cells)
        : name_(name), fields_(fields), cells_(cells) {}

    const std::string& name() const override { return name_; }
    double number(std::initializer_list<std::string_view> fields) const override {
        for (const std::string_view field : fields) {
            if (const std::string_view cell = text(field); !cell.empty())
                return parseNumber(cell).value_or(kNoValue);
        }
        return kNoValue;
    }
    std::string_view text(std::string_view field) const override {
        const auto found = std::ranges::find(fields_, field);
        return found == fields_.end() ? std::string_view() : cells_[found - fields_.begin()];
    }

private:
    const std::string& name_;
    std::span<const std::string> fields_;
    std::span<const std::string_view> cells_;
};

void scanDataFlash(Scan& scan) {
    constexpr unsigned char kFormatRecord = 0x80;
    std::array<RecordFormat, 256> formats;
    formats[kFormatRecord].size = 89;
    DataFlashReporter reporter(scan);
    ByteStream in(scan);
    bool any = false;
    bool in_step = true;
    while (in.left() > 0) {
        const std::string_view record = in.peek(260);
        const bool marked =
            record.starts_with(std::string_view("\xA3\x95").substr(0, record.size()));
        const RecordFormat* format =
            marked && record.size() > 2 ? &formats[static_cast<unsigned char>(record[2])] : nullptr;
        if (marked && (!format || format->size > record.size())) {
            scan.warnOfCut();
            return reporter.finish();
        }
        if (!format || format->size < 3) {
            // Flash memory that was never written reads as all ones or all zeros.
            if (in_step && record[0] != '\xFF' && record[0] != '\0')
                scan.out.reject("damaged data");
            in_step = false;
            in.skip(1);
            continue;
        }
        any = in_step = true;
        if (format != &formats[kFormatRecord]) {
            reporter.take(BinaryRecord(*format, record));
        } else if (const auto defined = static_cast<unsigned char>(record[3]);
                   defined != kFormatRecord) {
            formats[defined] = RecordFormat::parse(record.substr(3));
        }
        in.skip(format->size);
    }
    if (!any) fail("this holds no DataFlash records, so it is not an ArduPilot log");
    reporter.finish();
}

/// Each line is a record's name and its fields, in the units that they stand for.
void scanDataFlashText(Scan& scan) {
    // "FMT", then the type, the length, the name and the codes, and then the names of the fields.
    constexpr std::size_t kNamePlace = 3;
    constexpr std::size_t kFirstFieldPlace = 5;
    std::map<std::string, std::vector<std::string>, std::less<>> fields_of;
    DataFlashReporter reporter(scan);
    LineReader lines(scan.file.stream());
    while (const auto line = lines.next()) {
        if (lines.lineNumber() % 16384 == 0) scan.reportProgress(lines.bytesRead());
        std::vector<std::string_view> cells = split(*line, ',');
        for (std::string_view& cell : cells) cell = trimmed(cell);
        if (cells.size() > kFirstFieldPlace && cells.front() == "FMT")
            fields_of[std::string(cells[kNamePlace])].assign(cells.begin() + kFirstFieldPlace,
                                                             cells.end());
        const auto known = cells.empty() ? fields_of.end() : fields_of.find(cells.front());
        if (known == fields_of.end()) continue;
        const std::vector<std::string>& names = known->second;
        if (cells.size() == names.size() + 1) {
            reporter.take(TextRecord(known->first, names, std::span(cells).subspan(1)));
        } else if (lines.wasCutOff()) {
            scan.warnOfCut();
        } else if (DataFlashReporter::reads(known->first)) {
            scan.out.reject("damaged data");
        }
    }
    reporter.finish();
}

bool hasFormatLines(const FileHead& head) {
    // The record that defines records has these codes for its fields.
    return head.mentions("FMT,") && head.mentions("BBnNZ");
}

}  // namespace

Format dataFlashFormat() {
    return {"ArduPilot DataFlash log",
            FileKind::Log,
            {".bin"},
            logReader("dataflash", scanDataFlash),
            [](const FileHead& head) { return head.bytes.starts_with("\xA3\x95\x80"); }};
}

Format dataFlashTextFormat() {
    // Many other logs end in .log too, so it is known by its first lines alone.
    return {"ArduPilot text log",
            FileKind::Log,
            {},
            logReader("dataflash-text", scanDataFlashText),
            hasFormatLines};
}

}  // namespace transect
