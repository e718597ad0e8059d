#include "core/io/table/workbook_archive.h"

#include <expat.h>

#include <charconv>

#include "core/base/limits.h"
#include "core/io/geodata/gdal_support.h"

namespace transect {
namespace {

/// Sheets of measurements unpack to between 5 and 40 times their size.
constexpr std::size_t kMostUnpackedRatio = 100;
/// A small file may be packed more tightly, since it cannot cost much.
constexpr std::size_t kUnpackedAlwaysAllowed = 64 << 20;

std::string_view withoutPrefix(std::string_view name) {
    return name.substr(name.find(':') + 1);
}

[[noreturn]] void refuseLongCell() {
    fail("a cell is longer than the limit of {} MiB for a table's line", limits::kLineBytes >> 20);
}

/// Expat with handlers that may throw.
class PartParser {
public:
    PartParser(const WorkbookArchive::Opener& open, const WorkbookArchive::Closer& close,
               const WorkbookArchive::TextTaker& take_text)
        : open_(open), close_(close), take_text_(take_text) {
        XML_SetUserData(parser_.get(), this);
        XML_SetElementHandler(parser_.get(), onStart, onEnd);
        XML_SetCharacterDataHandler(parser_.get(), onText);
    }

    /// No bytes mark the end.
    void feed(std::string_view bytes) {
        // Expat keeps a tag in memory until it is whole.
        if (bytes_since_event_ > limits::kLineBytes) refuseLongCell();
        bytes_since_event_ += bytes.size();
        const XML_Status status =
            XML_Parse(parser_.get(), bytes.data(), static_cast<int>(bytes.size()), bytes.empty());
        if (thrown_) std::rethrow_exception(thrown_);
        if (status != XML_STATUS_OK)
            fail("the workbook is damaged: {}", XML_ErrorString(XML_GetErrorCode(parser_.get())));
    }

private:
    template <typename Work>
    static void handle(void* data, Work work) {
        PartParser& self = *static_cast<PartParser*>(data);
        if (self.thrown_) return;
        self.bytes_since_event_ = 0;
        try {
            work(self);
        } catch (...) {
            self.thrown_ = std::current_exception();
            XML_StopParser(self.parser_.get(), XML_FALSE);
        }
    }

    static void onStart(void* data, const char* name, const char** attributes) {
        handle(data, [&](PartParser& self) {
            if (self.take_text_) self.take_text_(self.text_);
            self.text_.clear();
            self.open_({withoutPrefix(name), attributes});
        });
    }

    static void onEnd(void* data, const char* name) {
        handle(data, [&](PartParser& self) {
            if (self.close_) self.close_(withoutPrefix(name), self.text_);
            self.text_.clear();
        });
    }

    static void onText(void* data, const char* text, int size) {
        handle(data, [&](PartParser& self) {
            appendToCell(self.text_, {text, static_cast<std::size_t>(size)});
        });
    }

    const WorkbookArchive::Opener& open_;
    const WorkbookArchive::Closer& close_;
    const WorkbookArchive::TextTaker& take_text_;
    std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser_{XML_ParserCreate(nullptr),
                                                                         XML_ParserFree};
    std::string text_;
    std::size_t bytes_since_event_ = 0;
    std::exception_ptr thrown_;
};

}  // namespace

std::string_view XmlTag::operator[](std::string_view attribute) const {
    for (const char** entry = attributes; *entry; entry += 2) {
        if (withoutPrefix(entry[0]) == attribute) return entry[1];
    }
    return {};
}

std::size_t XmlTag::number(std::string_view attribute, std::size_t otherwise) const {
    const std::string_view text = (*this)[attribute];
    std::uint32_t parsed = 0;
    const std::errc fault = std::from_chars(text.data(), text.data() + text.size(), parsed).ec;
    return fault == std::errc() ? parsed : otherwise;
}

WorkbookArchive::WorkbookArchive(const InputFile& file, Progress progress)
    : root_("/vsizip/{" + file.path().string() + "}/"),
      progress_(std::move(progress)),
      most_bytes_(std::max(kUnpackedAlwaysAllowed, kMostUnpackedRatio * file.size())) {
    prepareGdal();
}

bool WorkbookArchive::has(const std::string& part) const {
    VSIStatBufL facts;
    return VSIStatL((root_ + part).c_str(), &facts) == 0;
}

void WorkbookArchive::read(const std::string& part, const Opener& open, const Closer& close,
                           const TextTaker& take_text) {
    const std::string path = root_ + part;
    VSIStatBufL facts;
    const std::unique_ptr<VSILFILE, int (*)(VSILFILE*)> input(VSIFOpenL(path.c_str(), "rb"),
                                                              VSIFCloseL);
    if (!input || VSIStatL(path.c_str(), &facts) != 0)
        fail("the workbook is damaged: it lacks its part {}", part);
    PartParser parser(open, close, take_text);
    std::string chunk(1 << 16, '\0');
    std::size_t done = 0;
    while (const std::size_t size = VSIFReadL(chunk.data(), 1, chunk.size(), input.get())) {
        count(size);
        parser.feed({chunk.data(), size});
        done += size;
        progress_.report("Unpacking", real(done) / real(facts.st_size + 1));
    }
    parser.feed({});
}

void WorkbookArchive::count(std::size_t bytes) {
    counted_ += bytes;
    if (counted_ > most_bytes_)
        fail("the workbook unpacks to more than {} MiB, which is the limit for a file of its size",
             most_bytes_ >> 20);
}

void appendToCell(std::string& cell, std::string_view text) {
    if (cell.size() + text.size() > limits::kLineBytes) refuseLongCell();
    cell += text;
}

}  // namespace transect
