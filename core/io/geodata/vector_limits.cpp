#include "core/io/geodata/vector_limits.h"

#include <boost/algorithm/string/predicate.hpp>
#include <cpl_string.h>

#include <array>

#include "core/base/bytes.h"
#include "core/base/limits.h"
#include "core/base/numbers.h"
#include "core/base/text.h"
#include "core/io/input_file.h"

namespace transect {
namespace {

/// Counts the lists of numbers that follow another list, which are all the vertices of a line but
/// its first. A ring ends on its first vertex again, and a point has none of them.
class GeoJsonVertices {
public:
    void take(char byte) {
        if (byte >= 0 && byte <= ' ') return;
        const bool begins_number = byte == '-' || (byte >= '0' && byte <= '9');
        if (begins_number && last_ == std::array{']', ',', '['}) ++count_;
        last_ = {last_[1], last_[2], byte};
    }
    std::size_t count() const { return count_; }

private:
    std::array<char, 3> last_{};
    std::size_t count_ = 0;
};

/// The start of a record of a .shp file.
struct ShapeHeader {
    static constexpr std::size_t kBytes = 52;

    explicit ShapeHeader(std::string_view bytes) {
        constexpr std::size_t kBoxBytes = 32;
        ByteReader in(bytes);
        in.read<std::uint32_t>();
        // Its length alone is big-endian. It counts pairs of bytes, and leaves out these eight.
        record_bytes = 8 + 2 * std::size_t{__builtin_bswap32(in.read<std::uint32_t>())};
        type = in.read<std::uint32_t>();
        in.take(kBoxBytes);
        parts = in.read<std::uint32_t>();
        vertices = in.read<std::uint32_t>();
    }

    // The tens of a type say whether it has heights or measures.
    bool isPoint() const { return type < 30 && type % 10 == 1; }
    bool isLineOrPolygon() const {
        const bool fits = parts <= vertices && 2 * sizeof(double) * vertices < record_bytes;
        return (type % 10 == 3 || type % 10 == 5) && fits;
    }

    std::size_t record_bytes = 0;
    std::uint32_t type = 0;
    std::size_t parts = 0;
    std::size_t vertices = 0;
};

/// Adds those of one .shp file to `vertices`.
void countShapes(const std::string& path, const Progress& progress, std::size_t& vertices) {
    constexpr std::size_t kFileHeaderBytes = 100;
    const VsiFile file = openVsiFile(path);
    const std::size_t size = sizeOfVsiFile(path);
    std::string bytes(ShapeHeader::kBytes, '\0');
    const auto readAt = [&](std::size_t at) {
        return VSIFSeekL(file.get(), at, SEEK_SET) == 0 &&
               VSIFReadL(bytes.data(), bytes.size(), 1, file.get()) == 1;
    };
    for (std::size_t at = kFileHeaderBytes; readAt(at);) {
        progress.report("Reading", real(at) / real(size + 1));
        const ShapeHeader shape(bytes);
        if (shape.isPoint() && size / shape.record_bytes > limits::kSamples)
            fail("the file has more than {} points", formatNumber(real(limits::kSamples)));
        if (shape.type != 0 && !shape.isLineOrPolygon()) return;
        if (shape.type != 0) checkVertexCount(vertices += shape.vertices - shape.parts);
        at += shape.record_bytes;
    }
}

}  // namespace

void checkVertexCount(std::size_t vertices) {
    if (vertices > limits::kVertices)
        fail("its lines and polygons are past the limit of {} vertices; simplify them",
             formatNumber(real(limits::kVertices)));
}

void checkGeoJson(const std::string& path, const Progress& progress) {
    GeoJsonVertices vertices;
    streamVsiFile(path, progress, [&](std::string_view piece) {
        // Its points look like a line's vertices, and are counted as they are read.
        if (piece.find("\"MultiPoint\"") != std::string_view::npos) return false;
        for (const char byte : piece) vertices.take(byte);
        checkVertexCount(vertices.count());
        return true;
    });
}

void checkShapefiles(const std::string& path, const Progress& progress) {
    std::size_t vertices = 0;
    if (extensionOf(path) == ".shp") return countShapes(path, progress, vertices);
    const CPLStringList names(VSIReadDir(path.c_str()));
    for (int i = 0; i < names.size(); ++i) {
        if (extensionOf(names[i]) == ".shp") countShapes(path + "/" + names[i], progress, vertices);
    }
}

void checkWkt(std::string_view text) {
    if (boost::icontains(text, "multipoint")) return;
    // Each vertex but the first of a line follows a comma.
    checkVertexCount(std::ranges::count(text, ','));
}

VsiFile openVsiFile(const std::string& path, const char* access) {
    VsiFile file(VSIFOpenL(path.c_str(), access), VSIFCloseL);
    if (!file) fail("the file cannot be opened, or it is damaged");
    return file;
}

std::size_t sizeOfVsiFile(const std::string& path) {
    VSIStatBufL status{};
    return VSIStatL(path.c_str(), &status) == 0 ? static_cast<std::size_t>(status.st_size) : 0;
}

void streamVsiFile(const std::string& path, const Progress& progress,
                   const std::function<bool(std::string_view)>& take) {
    const VsiFile file = openVsiFile(path);
    const std::size_t size = sizeOfVsiFile(path);
    std::string buffer(1 << 18, '\0');
    for (std::size_t done = 0;; done += buffer.size()) {
        progress.report("Reading", std::fmin(1, real(done) / real(size + 1)));
        const std::size_t count = VSIFReadL(buffer.data(), 1, buffer.size(), file.get());
        if (count == 0 || !take(std::string_view(buffer).substr(0, count))) return;
    }
}

}  // namespace transect
