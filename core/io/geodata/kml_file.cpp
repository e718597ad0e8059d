#include "core/io/geodata/kml_file.h"

#include <cpl_string.h>
#include <expat.h>

#include <algorithm>
#include <map>
#include <memory>
#include <optional>
#include <utility>

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/numbers.h"
#include "core/base/text.h"
#include "core/io/geodata/vector_limits.h"
#include "core/io/input_file.h"

namespace transect {
namespace {

/// GDAL holds the whole document as a tree, which takes about ten times its size.
constexpr std::size_t kMostKmlBytes = 128 << 20;

/// Text to put in before each of some bytes.
using Insertions = std::map<std::size_t, std::string>;

class KmlScanner {
public:
    /// The count of vertices runs on from one document to the next.
    Insertions scan(const std::string& path, const Progress& progress) {
        const std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser(
            XML_ParserCreate(nullptr), XML_ParserFree);
        parser_ = parser.get();
        XML_SetUserData(parser_, this);
        XML_SetElementHandler(
            parser_,
            [](void* self, const char* name, const char**) {
                static_cast<KmlScanner*>(self)->open(name);
            },
            [](void* self, const char*) { static_cast<KmlScanner*>(self)->numbers_.reset(); });
        XML_SetCharacterDataHandler(parser_, [](void* self, const char* text, int size) {
            static_cast<KmlScanner*>(self)->count({text, static_cast<std::size_t>(size)});
        });
        streamVsiFile(path, progress, [&](std::string_view piece) {
            const XML_Status status =
                XML_Parse(parser_, piece.data(), static_cast<int>(piece.size()), XML_FALSE);
            checkVertexCount(vertices_);
            if (has_extra_outer_ring_)
                fail("a polygon has several outer rings; draw each as a polygon of its own");
            // GDAL will stop at the same fault, and name it.
            return status == XML_STATUS_OK;
        });
        return std::exchange(insertions_, {});
    }

private:
    /// How far the text of a list of coordinates has come.
    struct Numbers {
        int in_vertex = 0;
        bool is_in_number = false;
        bool follows_comma = false;
    };

    void open(std::string_view tag) {
        const std::string_view name = tag.substr(tag.find(':') + 1);
        if (name == "coordinates") numbers_ = Numbers();
        if (name == "coord") ++vertices_;
        if (name == "Polygon") outer_rings_ = 0;
        if (name == "Polygon" || name == "Placemark" || name == "MultiGeometry") boundary_.clear();
        if (name == "innerBoundaryIs" || name == "outerBoundaryIs") {
            boundary_ = tag;
            inner_rings_ = 0;
        }
        if (name != "LinearRing") return;
        if (boundary_.ends_with("outerBoundaryIs") && ++outer_rings_ > 1)
            has_extra_outer_ring_ = true;
        if (boundary_.ends_with("innerBoundaryIs") && ++inner_rings_ > 1)
            insertions_[XML_GetCurrentByteIndex(parser_)] = fmt::format("</{0}><{0}>", boundary_);
    }

    /// Counts each vertex but the first, which a ring repeats, and which is all that a point has.
    void count(std::string_view text) {
        if (!numbers_) return;
        Numbers& numbers = *numbers_;
        for (const char letter : text) {
            const bool is_of_number = letter > ' ' && letter != ',';
            if (is_of_number && !numbers.is_in_number) {
                const bool goes_on = numbers.follows_comma && numbers.in_vertex < 3;
                if (!goes_on && numbers.in_vertex > 0) ++vertices_;
                numbers.in_vertex = goes_on ? numbers.in_vertex + 1 : 1;
            }
            numbers.is_in_number = is_of_number;
            if (letter > ' ') numbers.follows_comma = letter == ',';
        }
    }

    XML_Parser parser_ = nullptr;
    std::size_t vertices_ = 0;
    std::optional<Numbers> numbers_;
    /// The tag of the polygon's boundary that was opened last.
    std::string boundary_;
    int outer_rings_ = 0;
    int inner_rings_ = 0;
    bool has_extra_outer_ring_ = false;
    Insertions insertions_;
};

/// The names of the KML files in an archive.
std::vector<std::string> documentsIn(const std::string& archive) {
    const CPLStringList entries(VSIReadDirRecursive(archive.c_str()));
    std::vector<std::string> names;
    for (int i = 0; i < entries.size(); ++i) {
        if (extensionOf(entries[i]) == ".kml") names.emplace_back(entries[i]);
    }
    return names;
}

void copyWith(const Insertions& insertions, const std::string& from, const std::string& to,
              const Progress& progress) {
    std::string text;
    streamVsiFile(from, progress, [&](std::string_view piece) {
        text += piece;
        return true;
    });
    const VsiFile copy = openVsiFile(to, "wb");
    std::size_t done = 0;
    for (const auto& [at, inserted] : insertions) {
        VSIFWriteL(text.data() + done, 1, at - done, copy.get());
        VSIFWriteL(inserted.data(), 1, inserted.size(), copy.get());
        done = at;
    }
    VSIFWriteL(text.data() + done, 1, text.size() - done, copy.get());
}

}  // namespace

bool prepareKml(const std::string& path, bool is_zipped, const std::string& copy,
                const Progress& progress) {
    const auto inside = [&](const std::string& file, const std::string& name) {
        return is_zipped ? "/vsizip/{" + file + "}/" + name : file;
    };
    const std::vector<std::string> names =
        is_zipped ? documentsIn("/vsizip/{" + path + "}") : std::vector<std::string>(1);
    std::size_t bytes = 0;
    for (const std::string& name : names) bytes += sizeOfVsiFile(inside(path, name));
    if (bytes > kMostKmlBytes)
        fail(
            "its text has {} MiB, past the limit of {} MiB; simplify its lines and polygons to at "
            "most {} vertices, or save its points as a table",
            bytes >> 20, kMostKmlBytes >> 20, formatNumber(real(limits::kVertices)));

    KmlScanner scanner;
    std::vector<Insertions> insertions;
    for (const std::string& name : names)
        insertions.push_back(scanner.scan(inside(path, name), progress));
    if (std::ranges::all_of(insertions, &Insertions::empty)) return false;
    for (std::size_t i = 0; i < names.size(); ++i)
        copyWith(insertions[i], inside(path, names[i]), inside(copy, names[i]), progress);
    return true;
}

}  // namespace transect
