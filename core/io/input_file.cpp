#include "core/io/input_file.h"

#include <cstring>
#include <fstream>
#include <sstream>

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/text.h"

namespace transect {

InputFile::InputFile(const std::string& name, const std::filesystem::path& folder) : name_(name) {
    constexpr std::string_view kPrefix = "example:";
    if (name.starts_with(kPrefix)) {
        for (const EmbeddedFile& file : embeddedFiles()) {
            if (file.name == name.substr(kPrefix.size())) embedded_ = file.bytes;
        }
        if (!embedded_) fail("{}: no such file ships with Transect", name);
        return;
    }
    name_ = (folder / name).string();
    std::error_code problem;
    path_ = std::filesystem::canonical(name_, problem);
    if (problem) fail("{}: {}", name_, problem.message());
    if (!std::filesystem::is_regular_file(path_, problem))
        fail("{}: this is a folder or a device, not a file", name_);
    if (!std::ifstream(path_)) fail("{}: {}", name_, std::strerror(errno));
    if (size() > limits::kFileBytes)
        fail("{}: the file has {} GiB, past the limit of {}", name_, size() >> 30,
             limits::kFileBytes >> 30);
}

std::string InputFile::extension() const {
    return extensionOf(name_);
}

std::size_t InputFile::size() const {
    return embedded_ ? embedded_->size() : std::filesystem::file_size(path_);
}

std::unique_ptr<std::istream> InputFile::stream() const {
    if (embedded_) return std::make_unique<std::istringstream>(std::string(*embedded_));
    return std::make_unique<std::ifstream>(path_, std::ios::binary);
}

std::string InputFile::head(std::size_t count) const {
    std::string bytes(std::min(count, size()), '\0');
    const auto input = stream();
    input->read(bytes.data(), std::ssize(bytes));
    bytes.resize(input->gcount());
    return bytes;
}

std::string extensionOf(const std::filesystem::path& path) {
    return lowercase(path.extension().string());
}

}  // namespace transect
