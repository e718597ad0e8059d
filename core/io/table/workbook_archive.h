#pragma once

#include <functional>

#include "core/base/progress.h"
#include "core/io/input_file.h"

namespace transect {

/// The start of an XML element. Names are without their prefixes.
struct XmlTag {
    std::string_view name;
    /// Names and values in turn, ending in a null.
    const char** attributes = nullptr;

    /// Empty if it has none of that name.
    std::string_view operator[](std::string_view attribute) const;
    /// An attribute that is a count or an index.
    std::size_t number(std::string_view attribute, std::size_t otherwise) const;
};

/// The zip archive of a workbook. Its XML is read as it unpacks, so that a small file that unpacks
/// to a huge one is refused before the time and the memory are spent.
class WorkbookArchive {
public:
    using Opener = std::function<void(const XmlTag&)>;
    /// Gets an element's name, and the text since the tag before its end.
    using Closer = std::function<void(std::string_view name, std::string_view text)>;
    /// Gets the text that stands before a start tag.
    using TextTaker = std::function<void(std::string_view text)>;

    WorkbookArchive(const InputFile& file, Progress progress);

    bool has(const std::string& part) const;
    void read(const std::string& part, const Opener& open, const Closer& close = {},
              const TextTaker& take_text = {});
    /// Counts bytes that the file has unpacked to. Throws when they pass the limit for its size.
    void count(std::size_t bytes);

private:
    std::string root_;
    Progress progress_;
    std::size_t most_bytes_;
    std::size_t counted_ = 0;
};

/// Throws if a cell's text would be longer than a table's line may be.
void appendToCell(std::string& cell, std::string_view text);

}  // namespace transect
