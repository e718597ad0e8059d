#include "core/io/logs/ros_folder.h"

#include <unistd.h>

#include <cstring>
#include <fstream>

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/io/line_reader.h"
#include "core/io/logs/decompress.h"
#include "core/io/logs/scanners.h"

namespace transect {
namespace {

namespace fs = std::filesystem;

/// Without the .zstd of a part that was compressed as a whole.
fs::path plainName(fs::path part) {
    return extensionOf(part) == ".zstd" ? part.replace_extension() : part;
}

bool isPart(const fs::path& path) {
    const std::string extension = extensionOf(plainName(path));
    return extension == ".db3" || extension == ".mcap";
}

/// SQLite reads only from a file, so a compressed part is unpacked into one for a while.
class ScratchFile {
public:
    ScratchFile() : path_((fs::temp_directory_path() / "transect-bag-XXXXXX").string()) {
        const int descriptor = mkstemp(path_.data());
        if (descriptor < 0) fail("no temporary file can be made: {}", std::strerror(errno));
        close(descriptor);
    }
    ~ScratchFile() {
        std::error_code gone;
        for (const char* suffix : {"", "-wal", "-shm"}) fs::remove(path_ + suffix, gone);
    }
    ScratchFile(const ScratchFile&) = delete;
    ScratchFile& operator=(const ScratchFile&) = delete;

    const std::string& path() const { return path_; }

private:
    std::string path_;
};

void scanPlainPart(const InputFile& part, Scan& whole) {
    Scan scan{part, whole.out, whole.options};
    part.head(5) == "\x89MCAP" ? scanMcap(scan) : scanRosDatabase(scan);
    whole.findings.insert(whole.findings.end(), scan.findings.begin(), scan.findings.end());
    whole.undecoded.merge(scan.undecoded);
}

void scanPart(const InputFile& part, Scan& whole) {
    if (part.head(kZstandardMark.size()) != kZstandardMark) return scanPlainPart(part, whole);
    const ScratchFile unpacked;
    std::ofstream out(unpacked.path(), std::ios::binary);
    if (!unpackZstandard(*part.stream(), out)) whole.warnOfCut();
    out.close();
    scanPlainPart(InputFile(unpacked.path()), whole);
}

/// The folder itself says which parts there are. The index only shows which are missing.
void warnOfMissingParts(const std::vector<fs::path>& parts, Scan& scan) {
    const std::string index = readText(scan.file, limits::kJsonBytes);
    for (std::string_view line : split(index, '\n')) {
        line = trimmed(line);
        if (!line.starts_with("- ") || line.find(':') != std::string_view::npos) continue;
        const fs::path listed = fs::path(line.substr(2)).filename();
        const bool is_there = std::ranges::any_of(parts, [&](const fs::path& part) {
            return plainName(part.filename()) == plainName(listed);
        });
        if (isPart(listed) && !is_there)
            scan.findings.push_back(
                {"file_missing", fmt::format("The bag's file {} is missing.", listed.string())});
    }
}

void scanRosFolder(Scan& scan) {
    const std::vector<fs::path> parts = partsOfRosFolder(scan.file.path().parent_path());
    if (parts.empty()) fail("the bag's folder holds no .db3 or .mcap file");
    warnOfMissingParts(parts, scan);
    for (const fs::path& part : parts)
        within(part.filename().string(), [&] { scanPart(InputFile(part.string()), scan); });
}

}  // namespace

std::vector<fs::path> partsOfRosFolder(const fs::path& folder) {
    std::vector<fs::path> parts;
    std::error_code unreadable;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, unreadable)) {
        const fs::path& path = entry.path();
        // Playing a bag leaves an unpacked copy beside each compressed part.
        const bool is_twin = path != plainName(path) && fs::exists(plainName(path), unreadable);
        if (isPart(path) && !is_twin) parts.push_back(path);
    }
    // By length first, so that part 10 follows part 9.
    std::ranges::sort(parts, {}, [](const fs::path& part) {
        const std::string name = plainName(part).string();
        return std::pair(name.size(), name);
    });
    return parts;
}

Format rosFolderFormat() {
    return {
        "ROS 2 bag folder",
        FileKind::Log,
        {},
        logReader("ros2-folder", scanRosFolder),
        [](const FileHead& head) { return head.text.starts_with("rosbag2_bagfile_information"); }};
}

Format packedRosFormat() {
    return markedFormat("Compressed ROS 2 bag", ".zstd", std::string(kZstandardMark),
                        logReader("ros2-zstd", [](Scan& scan) { scanPart(scan.file, scan); }));
}

}  // namespace transect
