#pragma once

#include <filesystem>
#include <istream>
#include <memory>
#include <optional>
#include <span>
#include <string>

namespace transect {

struct EmbeddedFile {
    std::string_view name;
    std::string_view bytes;
};

/// The files of resources/examples, which the build compiles in.
std::span<const EmbeddedFile> embeddedFiles();

/// A regular file on a local path, or "example:NAME" for one that ships inside the program.
/// Nothing else can be named, so no file can send a reader to a device or the network.
class InputFile {
public:
    /// Throws if it cannot be read. A relative name starts from `folder`.
    explicit InputFile(const std::string& name, const std::filesystem::path& folder = {});

    /// As the user would know it, for messages.
    const std::string& name() const { return name_; }
    /// Empty for an embedded file.
    const std::filesystem::path& path() const { return path_; }
    std::optional<std::string_view> embedded() const { return embedded_; }
    std::string extension() const;
    std::size_t size() const;

    std::unique_ptr<std::istream> stream() const;
    /// Up to `count` bytes from the start.
    std::string head(std::size_t count) const;

private:
    std::string name_;
    std::filesystem::path path_;
    std::optional<std::string_view> embedded_;
};

/// In lower case, with the dot.
std::string extensionOf(const std::filesystem::path& path);

}  // namespace transect
