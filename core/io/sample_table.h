#pragma once

#include <mutex>

#include "core/base/parameter.h"
#include "core/io/input_file.h"
#include "core/io/text_column.h"

namespace transect {

/// From a survey's `reading`. Throws at a key or a value that is not known.
ReadingOptions readingOptionsOf(const Settings& reading);
Settings readingSettingsOf(const ReadingOptions& options);

/// The samples of one file, in every channel that it has. It is never edited. A vehicle's log can
/// have thousands of channels, so each is read when it is first asked for. Any thread may ask.
class SampleTable {
public:
    SampleTable(InputFile file, Settings reading);

    /// By name or number; without either, the one that the reading options choose.
    const Survey& channel(const std::string& name = {}, const Progress& progress = {}) const;

    /// A column as it is written, of a file that hasTextColumns().
    const TextColumn& texts(const std::string& name, const Progress& progress = {}) const;

    const InputFile& file() const { return file_; }
    const Settings& reading() const { return reading_; }

private:
    InputFile file_;
    Settings reading_;
    mutable std::mutex mutex_;
    mutable std::map<std::string, Survey> channels_;
    mutable std::map<std::string, TextColumn> texts_;
};

/// Keeps the tables that have been read, so that a changed recipe reads no file again. Any thread
/// may use it.
class SampleTables {
public:
    /// A fresh one if the file, or the way to read it, has changed.
    std::shared_ptr<const SampleTable> tableOf(const InputFile& file, const Settings& reading);
    /// Lets go of all but the tables of these files.
    void keepOnly(const std::vector<std::filesystem::path>& files);

private:
    struct Entry {
        std::shared_ptr<const SampleTable> table;
        std::filesystem::file_time_type changed;
    };

    std::mutex mutex_;
    std::map<std::filesystem::path, Entry> entries_;
};

}  // namespace transect
