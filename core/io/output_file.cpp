#include "core/io/output_file.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cstring>
#include <fstream>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/io/input_file.h"

namespace transect {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void cannotWrite(const fs::path& path, int error) {
    fail("{}: cannot be written: {}", path.string(), std::strerror(error != 0 ? error : EIO));
}

}  // namespace

PendingFile::PendingFile(fs::path destination) : destination_(std::move(destination)) {
    std::error_code ignored;
    const fs::file_status status = fs::status(destination_, ignored);
    if (fs::exists(status)) {
        if (!fs::is_regular_file(status))
            fail("{}: cannot be written: it is a folder or a device", destination_.string());
        if (access(destination_.c_str(), W_OK) != 0) cannotWrite(destination_, errno);
        if (fs::is_symlink(destination_, ignored)) destination_ = fs::canonical(destination_);
    }
    static std::atomic<unsigned> serial = 0;
    for (;;) {
        temporary_ =
            fs::absolute(destination_).parent_path() /
            fmt::format(".transect-{}-{}{}", getpid(), serial++, destination_.extension().string());
        const int file = open(temporary_.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
        if (file >= 0) {
            close(file);
            break;
        }
        if (errno != EEXIST) cannotWrite(destination_, errno);
    }
    if (fs::exists(status)) fs::permissions(temporary_, status.permissions(), ignored);
}

PendingFile::~PendingFile() {
    std::error_code ignored;
    fs::remove(temporary_, ignored);
    for (const std::string& suffix : sidecars_) fs::remove(temporary_.string() + suffix, ignored);
}

void PendingFile::commit() {
    const int file = open(temporary_.c_str(), O_RDONLY | O_CLOEXEC);
    const int error = file < 0 || fsync(file) != 0 ? errno : 0;
    if (file >= 0) close(file);
    if (error != 0) cannotWrite(destination_, error);
    if (rename(temporary_.c_str(), destination_.c_str()) != 0) cannotWrite(destination_, errno);
    for (const std::string& suffix : sidecars_) {
        const fs::path made = temporary_.string() + suffix;
        const fs::path place = destination_.string() + suffix;
        std::error_code problem;
        if (fs::exists(made)) {
            fs::rename(made, place, problem);
        } else if (fs::is_regular_file(place)) {
            fs::remove(place, problem);
        }
        if (problem) cannotWrite(place, problem.value());
    }
}

void PendingFile::write(const std::function<void(std::ostream&)>& content) {
    std::ofstream out(temporary_, std::ios::binary);
    out.imbue(std::locale::classic());
    content(out);
    out.close();
    if (!out) cannotWrite(destination_, errno);
}

void writeFile(const fs::path& path, const std::function<void(std::ostream&)>& write) {
    PendingFile pending(path);
    pending.write(write);
    pending.commit();
}

void writeFile(const fs::path& path, std::string_view bytes) {
    writeFile(path, [&](std::ostream& out) { out << bytes; });
}

void makeFolder(const fs::path& path) {
    std::error_code problem;
    fs::create_directories(path, problem);
    if (problem) cannotWrite(path, problem.value());
}

void checkOutput(const fs::path& path, const std::vector<std::string>& extensions) {
    if (std::ranges::find(extensions, extensionOf(path)) == extensions.end()) {
        fail("{}: this cannot be written as {}; use {}", path.string(), inQuotes(extensionOf(path)),
             joined(extensions));
    }
    const PendingFile probe(path);
}

}  // namespace transect
