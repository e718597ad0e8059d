#include "core/workflow/outputs.h"

#include <fmt/chrono.h>

#include <fstream>

#include "core/io/format.h"
#include "core/io/geodata/contour_file.h"
#include "core/io/output_file.h"
#include "core/io/project/mission_record.h"
#include "core/io/project/mission_writer.h"
#include "core/io/project/scenario_file.h"

namespace transect {
namespace {

namespace fs = std::filesystem;

bool isFieldMission(const InputFile& file) {
    try {
        return isFromTheField(readMissionScenario(file));
    } catch (const Error&) {
        // A damaged mission, or one of a newer format, may well be a real one.
        return file.head(16).starts_with("SQLite format 3");
    }
}

/// Whether a text file begins as those do that Transect makes from other files.
bool isOwnProduct(std::string_view head) {
    for (const std::string_view heading :
         {"x,y,mean,variance", "robot,x,y,samples\n", "time_s,robot,x,y\n", "time_s,robot,x,y,utc",
          "time_s,robot,x,y,robot_name", "time_s,robot,x,y,value", "time_s,robot,x,y,reading,",
          "time_s,rmse,", "elevation_m,area_m2,area_low", "elevation_ft,area_acres,area_low",
          "series,", "QGC WPL"}) {
        if (head.starts_with(heading)) return true;
    }
    for (const std::string_view mark :
         {R"(creator="Transect")", ", sortie 1", R"("properties":{"level":)"}) {
        if (head.find(mark) != std::string_view::npos) return true;
    }
    return false;
}

fs::path datedName(const fs::path& path, int attempt) {
    const auto changed = std::chrono::file_clock::to_sys(fs::last_write_time(path));
    const std::time_t seconds = std::chrono::system_clock::to_time_t(
        std::chrono::time_point_cast<std::chrono::seconds>(changed));
    return fmt::format("{}.{:%Y%m%d-%H%M%S}{}{}", fs::path(path).replace_extension().string(),
                       fmt::localtime(seconds), attempt > 1 ? fmt::format("-{}", attempt) : "",
                       path.extension().string());
}

bool haveSameBytes(const fs::path& a, const fs::path& b) {
    std::ifstream first(a, std::ios::binary);
    std::ifstream second(b, std::ios::binary);
    using Bytes = std::istreambuf_iterator<char>;
    return std::equal(Bytes(first), Bytes(), Bytes(second), Bytes());
}

fs::path keepCopy(const fs::path& path) {
    int attempt = 1;
    for (; fs::exists(datedName(path, attempt)); ++attempt) {
        // A command that failed has made this copy already.
        if (haveSameBytes(path, datedName(path, attempt))) return datedName(path, attempt);
    }
    fs::path copy = datedName(path, attempt);
    // With a journal, the bytes alone are not the mission.
    if (fs::exists(path.string() + "-journal")) {
        copyMission(path, copy);
        return copy;
    }
    PendingFile pending(copy);
    std::error_code problem;
    fs::copy_file(path, pending.path(), fs::copy_options::overwrite_existing, problem);
    // A copy can also stop short without an error.
    if (problem || fs::file_size(pending.path()) != fs::file_size(path))
        fail("{}: no whole copy of it could be made, so it is not replaced: {}", path.string(),
             problem ? problem.message() : "the disk may be full");
    pending.commit();
    return copy;
}

}  // namespace

FileList inputsOf(Scenario scenario) {
    FileList files;
    for (const std::string* name : filesNamedIn(scenario)) files.push_back(scenario.folder / *name);
    return files;
}

void refuseInput(const fs::path& output, const FileList& inputs) {
    for (const fs::path& input : inputs) {
        std::error_code absent;
        if (fs::equivalent(input, output, absent))
            fail("{}: this is also an input, and would be lost; write to another file",
                 output.string());
    }
}

bool holdsRecordedData(const fs::path& path) {
    std::error_code absent;
    if (!fs::is_regular_file(path, absent)) return false;
    const InputFile file(path.string());
    if (file.extension() == ".transect") return isFieldMission(file);
    std::vector<std::string> of_data =
        extensionsOf({FileKind::Table, FileKind::Log, FileKind::Points});
    of_data.emplace_back(".log");
    if (std::ranges::count(of_data, file.extension()) == 0 || isContourFile(file)) return false;
    const std::string head = file.head(1 << 16);
    const bool has_numbers = head.find_first_of("0123456789") != std::string::npos;
    constexpr std::size_t kMarkedBytes = 400;
    return has_numbers && !isOwnProduct(std::string_view(head).substr(0, kMarkedBytes));
}

Warnings clearToWrite(const fs::path& output, const FileList& inputs) {
    refuseInput(output, inputs);
    if (!holdsRecordedData(output)) return {};
    return {fmt::format("{} may hold recorded data, so it is kept as {}.", output.string(),
                        keepCopy(output).string())};
}

}  // namespace transect
