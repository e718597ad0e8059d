#include "core/workflow/survey_files.h"

#include <set>

#include "core/base/text.h"
#include "core/io/any_file.h"
#include "core/io/logs/ros_folder.h"
#include "core/workflow/outputs.h"

namespace transect {
namespace {

namespace fs = std::filesystem;

/// Far more than a season's logs. It stops a home folder from being read by mistake.
constexpr std::size_t kMostFiles = 2000;
/// Enough for an SD card's APM/LOGS, or for a folder for each boat and day.
constexpr int kDeepestFolder = 3;

bool isRosFolder(const fs::path& folder) {
    std::error_code unreadable;
    return fs::is_regular_file(folder / kRosFolderIndex, unreadable) &&
           !partsOfRosFolder(folder).empty();
}

bool mayBeSurvey(const fs::path& path) {
    std::vector<std::string> extensions =
        extensionsOf({FileKind::Table, FileKind::Log, FileKind::Points});
    extensions.emplace_back(".log");
    // A map that was written into the folder is no measurement.
    return std::ranges::count(extensions, extensionOf(path)) > 0 && holdsRecordedData(path);
}

void listFolder(const fs::path& folder, int depth, std::vector<ListedFile>& files) {
    if (isRosFolder(folder))
        return files.push_back({InputFile((folder / kRosFolderIndex).string()), depth > 0});
    std::error_code problem;
    std::vector<fs::path> entries;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, problem)) {
        if (!entry.path().filename().string().starts_with('.')) entries.push_back(entry.path());
    }
    if (problem) fail("{}: {}", folder.string(), problem.message());
    std::ranges::sort(entries);
    for (const fs::path& entry : entries) {
        if (fs::is_directory(entry, problem)) {
            if (depth < kDeepestFolder) listFolder(entry, depth + 1, files);
        } else if (mayBeSurvey(entry)) {
            files.push_back({InputFile(entry.string()), true});
        }
        if (files.size() > kMostFiles)
            fail("{}: the folder holds more than {} files, which is the limit", folder.string(),
                 kMostFiles);
    }
}

/// Whether another of the files stands for this one, as a .shp does for its .dbf.
bool isPartOfAnother(const fs::path& path, const std::set<fs::path>& all) {
    static const std::set<std::string> kOfShapefile{".shx", ".dbf", ".prj", ".cpg",
                                                    ".qix", ".qmd", ".sbn", ".sbx"};
    if (kOfShapefile.contains(extensionOf(path)))
        return all.contains(fs::path(path).replace_extension(".shp")) ||
               all.contains(fs::path(path).replace_extension(".SHP"));
    return all.contains(path.parent_path() / kRosFolderIndex) &&
           std::ranges::count(partsOfRosFolder(path.parent_path()), path) > 0;
}

/// Whether the file can be read, if only it is not asked for a channel that it lacks.
bool lacksOnlyChannel(const InputFile& file, Settings reading) {
    if (reading.erase("value") == 0) return false;
    ReadingOptions options = readingOptionsOf(reading);
    options.positions_only = true;
    try {
        readSurvey(file, options);
        return true;
    } catch (const Error&) {
        return false;
    }
}

}  // namespace

std::vector<ListedFile> listFiles(const std::vector<std::string>& names) {
    std::vector<ListedFile> files;
    for (const std::string& name : names) {
        std::error_code absent;
        if (!fs::is_directory(name, absent)) {
            files.push_back({InputFile(name)});
            continue;
        }
        const std::size_t before = files.size();
        listFolder(name, 0, files);
        if (files.size() == before) fail("{}: this folder holds no table, point file or log", name);
    }
    std::set<fs::path> all;
    for (const ListedFile& listed : files) all.insert(listed.file.path());
    std::set<fs::path> seen;
    std::vector<ListedFile> kept;
    for (const ListedFile& listed : files) {
        const fs::path& path = listed.file.path();
        if (listed.file.embedded() || (seen.insert(path).second && !isPartOfAnother(path, all)))
            kept.push_back(listed);
    }
    return kept;
}

std::string titleOf(const fs::path& file) {
    return (file.filename() == kRosFolderIndex ? file.parent_path() : file).filename().string();
}

std::string usualNameOf(const std::vector<SurveySpec>& surveys) {
    const fs::path first = fs::absolute(surveys.front().file).lexically_normal();
    if (surveys.size() == 1) return fs::path(titleOf(first)).stem().string();
    const fs::path folder = first.parent_path();
    return (first.filename() == kRosFolderIndex ? folder.parent_path() : folder)
        .filename()
        .string();
}

ChosenSurveys chooseSurveys(const std::vector<ListedFile>& files, const SurveySpec& how,
                            SampleTables& tables, const Progress& progress) {
    ChosenSurveys chosen;
    std::vector<std::string> problems;
    for (const auto& [file, is_from_folder] : files) {
        try {
            const auto table = tables.tableOf(file, how.reading);
            const Survey& survey = table->channel({}, progress);
            // An autopilot on the bench writes a log too.
            if (survey.samples.empty()) {
                problems.push_back(file.name() + ": there are no samples");
                continue;
            }
            if (chosen.channel.empty() && survey.quantity.isDepth())
                chosen.channel = survey.channel();
            chosen.specs.push_back({file.name(), how.reading, how.recipe});
        } catch (const Error& error) {
            if (!is_from_folder && !lacksOnlyChannel(file, how.reading)) throw;
            problems.emplace_back(error.what());
        }
    }
    if (chosen.specs.empty()) fail("none of the files gives samples. {}", joined(problems, "\n"));
    for (const std::string& problem : problems)
        chosen.findings.push_back({"file_left_out", "Left out: " + problem + "."});
    return chosen;
}

}  // namespace transect
