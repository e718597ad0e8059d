#include "core/io/sample_table.h"

#include "core/base/text.h"
#include "core/io/any_file.h"

namespace transect {
namespace {

const std::map<std::string, std::string ReadingOptions::*> kTexts{
    {"value", &ReadingOptions::value}, {"x", &ReadingOptions::x},
    {"y", &ReadingOptions::y},         {"time", &ReadingOptions::time},
    {"crs", &ReadingOptions::crs},     {"sheet", &ReadingOptions::sheet},
    {"zone", &ReadingOptions::zone},   {"z", &ReadingOptions::z}};
/// In the order of their enums.
const std::vector<std::string> kDateOrders{"auto", "dmy", "mdy"};
const std::vector<std::string> kDecimalMarks{"auto", "point", "comma"};

template <typename Enum>
Enum choiceOf(const std::string& key, const std::string& text,
              const std::vector<std::string>& choices) {
    const auto found = std::ranges::find(choices, text);
    if (found == choices.end())
        fail("{} is {}, but must be one of {}", key, inQuotes(text), joined(choices));
    return static_cast<Enum>(found - choices.begin());
}

}  // namespace

ReadingOptions readingOptionsOf(const Settings& reading) {
    ReadingOptions options;
    for (const auto& [key, value] : reading) {
        const std::string text = toText(value);
        if (kTexts.contains(key)) {
            options.*kTexts.at(key) = text;
        } else if (key == "dates") {
            options.date_order = choiceOf<DateOrder>(key, text, kDateOrders);
        } else if (key == "decimal") {
            options.decimal_mark = choiceOf<DecimalMark>(key, text, kDecimalMarks);
        } else if (key == "flagged") {
            options.keeps_flagged = choiceOf<bool>(key, text, {"drop", "keep"});
        } else {
            fail(
                "there is no reading option {}; they are value, x, y, z, time, crs, sheet, zone, "
                "dates, decimal and flagged",
                inQuotes(key));
        }
    }
    return options;
}

Settings readingSettingsOf(const ReadingOptions& options) {
    Settings reading;
    for (const auto& [key, member] : kTexts) {
        if (!(options.*member).empty()) reading[key] = options.*member;
    }
    if (options.date_order != DateOrder::Auto)
        reading["dates"] = kDateOrders[static_cast<std::size_t>(options.date_order)];
    if (options.decimal_mark != DecimalMark::Auto)
        reading["decimal"] = kDecimalMarks[static_cast<std::size_t>(options.decimal_mark)];
    if (options.keeps_flagged) reading["flagged"] = "keep";
    return reading;
}

SampleTable::SampleTable(InputFile file, Settings reading)
    : file_(std::move(file)), reading_(std::move(reading)) {}

const Survey& SampleTable::channel(const std::string& name, const Progress& progress) const {
    const std::lock_guard lock(mutex_);
    if (const auto known = channels_.find(name); known != channels_.end()) return known->second;
    ReadingOptions options = readingOptionsOf(reading_);
    if (!name.empty()) options.value = name;
    options.progress = progress;
    return channels_.emplace(name, readSurvey(file_, options)).first->second;
}

const TextColumn& SampleTable::texts(const std::string& name, const Progress& progress) const {
    const std::lock_guard lock(mutex_);
    if (const auto known = texts_.find(name); known != texts_.end()) return known->second;
    ReadingOptions options = readingOptionsOf(reading_);
    options.progress = progress;
    return texts_.emplace(name, readTextColumn(file_, options, name)).first->second;
}

std::shared_ptr<const SampleTable> SampleTables::tableOf(const InputFile& file,
                                                         const Settings& reading) {
    if (file.embedded()) return std::make_shared<const SampleTable>(file, reading);
    std::error_code gone;
    const std::filesystem::file_time_type changed =
        std::filesystem::last_write_time(file.path(), gone);
    const std::lock_guard lock(mutex_);
    Entry& entry = entries_[file.path()];
    if (!entry.table || entry.table->reading() != reading || entry.changed != changed)
        entry = {std::make_shared<const SampleTable>(file, reading), changed};
    return entry.table;
}

void SampleTables::keepOnly(const std::vector<std::filesystem::path>& files) {
    const std::lock_guard lock(mutex_);
    std::erase_if(entries_, [&](const auto& entry) {
        return std::ranges::none_of(files, [&](const std::filesystem::path& file) {
            std::error_code gone;
            return std::filesystem::equivalent(file, entry.first, gone);
        });
    });
}

}  // namespace transect
