#include "core/io/project/blobs.h"

#include <zstd.h>

#include "core/base/bytes.h"
#include "core/base/limits.h"
#include "core/io/logs/decompress.h"

namespace transect::blobs {
namespace {

constexpr double kLevels = 4095;
constexpr int kNoLevel = -1;

/// Each type has one `fields` function that both directions share, so they cannot disagree.
class Writer {
public:
    static constexpr bool kReading = false;

    template <typename T>
    requires std::is_arithmetic_v<T>
    void value(T& number) { out.put(number); }
    void value(std::string& text) { out.sized(text); }
    std::size_t count(std::size_t size) {
        out.count(size);
        return size;
    }

    static bool isAtEnd() { return false; }

    ByteWriter out;
};

class Reader {
public:
    static constexpr bool kReading = true;

    explicit Reader(std::string_view bytes) : in(bytes) {}

    template <typename T>
    requires std::is_arithmetic_v<T>
    void value(T& number) { number = in.read<T>(); }
    void value(bool& flag) { flag = in.read<std::uint8_t>() != 0; }
    void value(std::string& text) { text = in.sized(); }
    std::size_t count(std::size_t /*size*/) { return in.count(2); }

    bool isAtEnd() const { return in.left() == 0; }

    ByteReader in;
};

template <typename Io, typename T>
void fields(Io& io, T& item);

template <typename Io, typename... Items>
void all(Io& io, Items&... items) {
    (fields(io, items), ...);
}

template <typename T>
concept List = requires(T list) {
    list.resize(0);
};

template <typename Io, typename T>
void fields(Io& io, T& item) {
    if constexpr (requires { io.value(item); }) {
        io.value(item);
    } else if constexpr (List<T>) {
        // One at a time, so that memory follows what a damaged record holds, not what it claims.
        for (std::size_t i = 0, count = io.count(item.size()); i < count; ++i)
            fields(io, Io::kReading ? item.emplace_back() : item[i]);
    } else if constexpr (requires { item.second; }) {
        all(io, item.first, item.second);
    } else if constexpr (std::is_same_v<T, Point>) {
        all(io, item.x, item.y);
        if (Io::kReading && !(norm(item) < 1e12)) fail("a position is not a number");
    } else if constexpr (std::is_same_v<T, Polygon>) {
        all(io, item.outer, item.holes);
    } else if constexpr (std::is_same_v<T, Waypoint>) {
        all(io, item.position, item.samples, item.is_goal);
    } else if constexpr (std::is_same_v<T, Readout>) {
        all(io, item.key, item.label, item.plot, item.value);
    } else if constexpr (std::is_same_v<T, Overlay::Marker>) {
        int kind = static_cast<int>(item.kind);
        all(io, item.position, kind, item.robot);
        item.kind = static_cast<Overlay::Marker::Kind>(std::clamp(kind, 0, 2));
    } else if constexpr (std::is_same_v<T, Disk>) {
        all(io, item.centre, item.radius_m);
    } else if constexpr (std::is_same_v<T, Overlay::Cell>) {
        all(io, item.parts, item.robot);
    } else if constexpr (std::is_same_v<T, Overlay::Node>) {
        all(io, item.position, item.size_m, item.robot, item.state, item.details);
    } else if constexpr (std::is_same_v<T, Overlay::Line>) {
        all(io, item.points, item.robot);
    } else if constexpr (std::is_same_v<T, Overlay>) {
        all(io, item.markers, item.disks, item.cells, item.nodes, item.edges);
        // Format 1 ends here.
        if (!io.isAtEnd()) fields(io, item.lines);
        if (!io.isAtEnd()) fields(io, item.shoals);
        if (!io.isAtEnd()) fields(io, item.heard_s);
    } else {
        static_assert(std::is_same_v<T, Grid>);
        all(io, item.bounds.min, item.bounds.max, item.columns, item.rows);
    }
}

/// A raster as stored: exact values, or steps between rounded levels, which compress well.
struct StoredRaster {
    Grid grid;
    std::vector<double> values;
    double least = 0;
    double level_size = 0;
    std::vector<std::int16_t> steps;

    template <typename Io>
    void exchange(Io& io) {
        all(io, grid, values, least, level_size, steps);
    }
};

struct StoredField {
    std::vector<std::string> frames;
    double frame_s = kNoValue;
    Quantity quantity;
    std::vector<Polygon> outline;

    template <typename Io>
    void exchange(Io& io) {
        all(io, frames, frame_s, quantity.name, quantity.unit, outline);
    }
};

struct StoredGround {
    Crs crs;
    Point origin;
    bool longitudes_to_360 = false;
    std::vector<Polygon> outline;
    std::vector<Polygon> keep_outs;
    StoredField field;
    StoredField density;
    std::vector<std::pair<std::string, std::string>> pictures;
    /// East and north, or nothing. A record with no current ends before it.
    std::vector<std::string> current;

    template <typename Io>
    void exchange(Io& io) {
        all(io, crs.name, crs.wkt, crs.geographic, origin, longitudes_to_360, outline, keep_outs);
        field.exchange(io);
        density.exchange(io);
        all(io, pictures);
        if constexpr (Io::kReading) {
            if (io.in.left() > 0) all(io, current);
        } else if (!current.empty()) {
            all(io, current);
        }
    }
};

template <typename Io, typename T>
void exchangeWhole(Io& io, T& item) {
    if constexpr (requires { item.exchange(io); }) {
        item.exchange(io);
    } else {
        fields(io, item);
    }
}

template <typename T>
std::string pack(T item) {
    Writer writer;
    exchangeWhole(writer, item);
    const std::string& plain = writer.out.bytes;
    std::string packed(ZSTD_compressBound(plain.size()), '\0');
    packed.resize(ZSTD_compress(packed.data(), packed.size(), plain.data(), plain.size(), 3));
    return packed;
}

template <typename T>
T unpack(std::string_view blob) {
    const unsigned long long size = ZSTD_getFrameContentSize(blob.data(), blob.size());
    if (size > limits::kRecordBytes) fail("a record is damaged");
    const std::string plain = decompress("zstd", blob, size);
    if (plain.size() != size) fail("a record is damaged");
    Reader reader(plain);
    T item;
    exchangeWhole(reader, item);
    return item;
}

StoredField stored(const FieldData& field) {
    StoredField result{{}, field.frame_s.value_or(kNoValue), field.quantity, field.outline.parts()};
    for (const auto& frame : field.frames) result.frames.push_back(encode(*frame, true));
    return result;
}

std::shared_ptr<const Raster> filledRaster(const std::string& blob) {
    auto raster = std::make_shared<const Raster>(decodeRaster(blob));
    if (raster->values.empty()) fail("a raster is empty");
    return raster;
}

FieldData restored(const StoredField& field) {
    FieldData result{{},
                     field.frame_s > 0 ? std::optional(field.frame_s) : std::nullopt,
                     field.quantity,
                     Region(field.outline)};
    for (const std::string& frame : field.frames) result.frames.push_back(filledRaster(frame));
    return result;
}

}  // namespace

std::string encode(const Route& route) {
    return pack(route);
}
std::string encode(const Overlay& overlay) {
    return pack(overlay);
}
std::string encode(const std::vector<Readout>& readouts) {
    return pack(readouts);
}
Route decodeRoute(std::string_view blob) {
    return unpack<Route>(blob);
}
std::vector<Readout> decodeReadouts(std::string_view blob) {
    return unpack<std::vector<Readout>>(blob);
}

Overlay decodeOverlay(std::string_view blob) {
    Overlay overlay = unpack<Overlay>(blob);
    for (const auto& [a, b] : overlay.edges) {
        if (std::min(a, b) < 0 || std::max(a, b) >= std::ssize(overlay.nodes))
            fail("a graph's edge has no node");
    }
    for (const std::vector<double>& row : overlay.heard_s) {
        if (row.size() != overlay.heard_s.size()) fail("a record is damaged");
    }
    return overlay;
}

std::string encode(const Raster& raster, bool exact) {
    if (raster.values.empty()) return {};
    const Spread spread = spreadOf(raster.values);
    if (exact || spread.count == 0) return pack(StoredRaster{raster.grid, raster.values});
    StoredRaster rounded{raster.grid, {}, spread.min, (spread.max - spread.min) / kLevels};
    int previous = 0;
    for (const double value : raster.values) {
        const int level = std::isfinite(value)
                              ? roundToInt((value - rounded.least) / rounded.level_size)
                              : kNoLevel;
        rounded.steps.push_back(static_cast<std::int16_t>(level - std::exchange(previous, level)));
    }
    return pack(std::move(rounded));
}

Raster decodeRaster(std::string_view blob) {
    if (blob.empty()) return {};
    StoredRaster stored = unpack<StoredRaster>(blob);
    std::int64_t level = 0;
    for (const std::int16_t step : stored.steps) {
        level += step;
        stored.values.push_back(level == kNoLevel ? kNoValue
                                                  : stored.least + real(level) * stored.level_size);
    }
    const Grid& grid = stored.grid;
    if (grid.columns < 1 || grid.rows < 1 || grid.size() != stored.values.size() ||
        !(grid.cellWidth() > 0 && grid.cellHeight() > 0))
        fail("a raster is damaged");
    return {grid, std::move(stored.values)};
}

std::string encode(const Ground& ground) {
    const Frame& frame = ground.frame;
    StoredGround result{frame.crs(),
                        frame.origin(),
                        frame.longitudesTo360(),
                        ground.outline.parts(),
                        ground.keep_outs.parts(),
                        stored(ground.field),
                        stored(ground.density)};
    for (const auto& [name, picture] : ground.pictures)
        result.pictures.emplace_back(name, encode(*picture, true));
    if (ground.current.east)
        result.current = {encode(*ground.current.east, true), encode(*ground.current.north, true)};
    return pack(std::move(result));
}

Ground decodeGround(std::string_view blob) {
    const auto stored = unpack<StoredGround>(blob);
    Ground ground{Frame(stored.crs, stored.origin, stored.longitudes_to_360),
                  Region(stored.outline), Region(stored.keep_outs), restored(stored.field),
                  restored(stored.density)};
    for (const auto& [name, picture] : stored.pictures)
        ground.pictures[name] = filledRaster(picture);
    if (stored.current.size() == 2)
        ground.current = {{}, filledRaster(stored.current[0]), filledRaster(stored.current[1])};
    return ground;
}

}  // namespace transect::blobs
