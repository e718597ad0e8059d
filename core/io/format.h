#pragma once

#include <functional>

#include "core/io/input_file.h"
#include "core/io/survey.h"
#include "core/io/table/converted_table.h"

namespace transect {

enum class FileKind { Scenario, Mission, Raster, Outline, Points, Log, Table };

/// The start of a file, by which its format is recognised.
struct FileHead {
    explicit FileHead(const InputFile& input);

    bool mentions(std::string_view words) const { return text.find(words) != std::string::npos; }

    const InputFile& file;
    std::string bytes;
    /// The same without zeros, in case it is UTF-16.
    std::string text;
    /// For the tests that read further.
    Progress progress;
};

/// A kind of file that Transect reads. A new one is a file with its reader, and an entry in
/// formats(). Dialogs, `inspect` and the manual's list all come from there.
struct Format {
    /// What a file of the format may hold instead: a Shapefile has points or an outline.
    struct OtherKind {
        FileKind kind = FileKind::Outline;
        std::function<bool(const FileHead&)> is_held;
    };

    std::string title;
    FileKind kind = FileKind::Table;
    /// With their dots.
    std::vector<std::string> extensions;
    /// Null for a format that holds no samples. It only fills the survey: what holds for every
    /// format is checked after it.
    std::function<Survey(const InputFile&, const ReadingOptions&)> read;
    /// Whether a file is of this format whatever its name. Null if only its name tells.
    std::function<bool(const FileHead&)> has_signature;
    std::optional<OtherKind> other;
    /// For a table that is not plain delimited text.
    std::function<ConvertedTable(const InputFile&, const ReadingOptions&)> convert;
};

const std::vector<Format>& formats();

/// By the file's first bytes where they tell, then by its name, and else as a table. Throws at
/// a file that is clearly none of them.
const Format& formatOf(const InputFile& file);

/// Of all formats that can hold any of these kinds.
std::vector<std::string> extensionsOf(std::initializer_list<FileKind> kinds);

}  // namespace transect
