#pragma once

#include <filesystem>
#include <functional>
#include <ostream>
#include <vector>

namespace transect {

/// A new file beside its destination, which takes the destination's place only on commit().
class PendingFile {
public:
    /// Throws, naming the cause, if the destination cannot be written.
    explicit PendingFile(std::filesystem::path destination);
    ~PendingFile();
    PendingFile(const PendingFile&) = delete;
    PendingFile& operator=(const PendingFile&) = delete;

    const std::filesystem::path& path() const { return temporary_; }
    void write(const std::function<void(std::ostream&)>& content);
    /// A file that belongs to this one, and is named like it with `suffix` added. On commit, a new
    /// one moves along, and an old one goes.
    void addSidecar(const std::string& suffix) { sidecars_.push_back(suffix); }
    void commit();

private:
    std::filesystem::path destination_;
    std::filesystem::path temporary_;
    std::vector<std::string> sidecars_;
};

/// Writes a whole file or, on any failure, leaves what was there.
void writeFile(const std::filesystem::path& path, const std::function<void(std::ostream&)>& write);
void writeFile(const std::filesystem::path& path, std::string_view bytes);

/// With the folders above it. One that is there already is fine.
void makeFolder(const std::filesystem::path& path);

/// Throws unless `path` ends in one of `extensions` and can be written, so that long work need
/// not be done first.
void checkOutput(const std::filesystem::path& path, const std::vector<std::string>& extensions);

}  // namespace transect
