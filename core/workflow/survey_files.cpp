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

bool hasEndingOfSurvey(const fs::path& path) {
    std::vector<std::string> extensions =
        extensionsOf({FileKind::Table, FileKind::Log, FileKind::Points});
    extensions.emplace_back(".log");
    return std::ranges::count(extensions, extensionOf(path)) > 0;
}

/// What the user named, and all that is in its folders.
struct Listing {
    std::vector<ListedFile> files;
    std::vector<fs::path> of_other_kinds;
    /// A map that was written into the folder is no measurement.
    std::vector<fs::path> products;
    std::vector<fs::path> deep_folders;
};

void listFolder(const fs::path& folder, int depth, Listing& listing) {
    std::vector<ListedFile>& files = listing.files;
    const bool is_bag = isRosFolder(folder);
    if (is_bag) files.push_back({InputFile((folder / kRosFolderIndex).string()), depth > 0});
    std::error_code problem;
    std::vector<fs::path> entries;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, problem)) {
        if (!entry.path().filename().string().starts_with('.')) entries.push_back(entry.path());
    }
    if (problem) fail("{}: {}", folder.string(), problem.message());
    std::ranges::sort(entries);
    for (const fs::path& entry : entries) {
        if (fs::is_directory(entry, problem)) {
            if (is_bag || depth == kDeepestFolder) {
                listing.deep_folders.push_back(entry);
            } else {
                listFolder(entry, depth + 1, listing);
            }
        } else if (is_bag || !hasEndingOfSurvey(entry)) {
            listing.of_other_kinds.push_back(entry);
        } else if (holdsRecordedData(entry)) {
            files.push_back({InputFile(entry.string()), true});
        } else {
            listing.products.push_back(entry);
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

/// Names what was passed over, unless it is read all the same: as one of `read`, or with one.
Findings findingsOf(const Listing& listing, const std::set<fs::path>& read) {
    Findings findings;
    const auto name = [&](const std::vector<fs::path>& paths, const char* reason, Gravity gravity) {
        std::vector<std::string> names;
        for (const fs::path& path : paths) {
            std::error_code broken;
            const fs::path whole = fs::weakly_canonical(path, broken);
            if (!read.contains(whole) && !isPartOfAnother(whole, read))
                names.push_back(path.string());
        }
        if (!names.empty()) findings.push_back(passedOver(names, reason, gravity));
    };
    name(listing.of_other_kinds, "only a survey's usual endings are read from a folder",
         Gravity::Warning);
    name(listing.products, "Transect's own exports and files with no numbers are no surveys",
         Gravity::Note);
    name(listing.deep_folders, "a folder is not searched so far down", Gravity::Warning);
    return findings;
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

Finding passedOver(const std::vector<std::string>& names, std::string_view reason,
                   Gravity gravity) {
    // A day's photographs would drown the one file that matters.
    constexpr std::size_t kMostOfOneEnding = 10;
    std::map<std::string, std::vector<std::string>> by_ending;
    for (const std::string& name : names) by_ending[extensionOf(name)].push_back(name);
    std::vector<std::string> parts;
    for (const auto& [ending, alike] : by_ending) {
        parts.push_back(alike.size() <= kMostOfOneEnding
                            ? joined(alike)
                            : fmt::format("{} files from {} to {}",
                                          formatNumber(real(alike.size()), 9), alike.front(),
                                          alike.back()));
    }
    return {"file_passed_over", fmt::format("Passed over, since {}: {}.", reason, joined(parts)),
            gravity};
}

std::vector<ListedFile> listFiles(const std::vector<std::string>& names, Findings& findings) {
    Listing listing;
    std::vector<ListedFile>& files = listing.files;
    for (const std::string& name : names) {
        std::error_code absent;
        if (!fs::is_directory(name, absent)) {
            files.push_back({InputFile(name)});
            continue;
        }
        const std::size_t before = files.size();
        listFolder(name, 0, listing);
        if (files.size() > before) continue;
        Warnings problems{name + ": this folder holds no table, point file or log"};
        std::ranges::copy(warningsOf(findingsOf(listing, {})), std::back_inserter(problems));
        fail("{}", joined(problems, ". "));
    }
    std::set<fs::path> all;
    for (const ListedFile& listed : files) all.insert(listed.file.path());
    addFindings(findings, findingsOf(listing, all));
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
