#include "core/io/geodata/frame.h"

#include <map>
#include <mutex>

#include "core/base/error.h"
#include "core/base/remedy.h"
#include "core/base/text.h"
#include "core/io/geodata/gdal_support.h"

namespace transect {

/// One direction between two systems. Any thread may use it.
class CrsConversion {
public:
    CrsConversion(const Crs& from, const Crs& to) : from_(from) {
        const OGRSpatialReference source = referenceOf(from);
        const OGRSpatialReference target = referenceOf(to);
        transform_.reset(OGRCreateCoordinateTransformation(&source, &target));
        if (!transform_) fail("there is no way to convert from {} to {}", from.name, to.name);
    }

    /// Making one takes milliseconds, and live links convert a point at a time.
    static std::shared_ptr<CrsConversion> between(const Crs& from, const Crs& to) {
        static std::mutex mutex;
        // Never destroyed, since PROJ may be gone first at exit.
        static auto& known =
            *new std::map<std::pair<std::string, std::string>, std::shared_ptr<CrsConversion>>();
        const std::lock_guard lock(mutex);
        if (known.size() > 64) known.clear();
        std::shared_ptr<CrsConversion>& transform = known[{from.wkt, to.wkt}];
        if (!transform) transform = std::make_shared<CrsConversion>(from, to);
        return transform;
    }

    void apply(std::span<Point> points) {
        prepareGdal();
        const std::lock_guard lock(mutex_);
        constexpr std::size_t kBatch = 1024;
        for (std::size_t first = 0; first < points.size(); first += kBatch) {
            const std::span<Point> batch =
                points.subspan(first, std::min(kBatch, points.size() - first));
            std::vector<double> x;
            std::vector<double> y;
            for (const Point p : batch) {
                x.push_back(p.x);
                y.push_back(p.y);
            }
            transform_->Transform(static_cast<int>(batch.size()), x.data(), y.data());
            for (std::size_t i = 0; i < batch.size(); ++i) {
                if (!isFinite({x[i], y[i]})) {
                    fail(
                        "the position {}, {} does not exist in {}; check the coordinate system, "
                        "and that x or longitude comes first",
                        batch[i].x, batch[i].y, from_.name);
                }
                batch[i] = {x[i], y[i]};
            }
        }
    }

private:
    Crs from_;
    std::mutex mutex_;
    std::unique_ptr<OGRCoordinateTransformation> transform_;
};

namespace {

Crs equidistantAround(const Crs& crs, Point origin) {
    const OGRSpatialReference source = referenceOf(crs);
    OGRSpatialReference datum;
    datum.CopyGeogCSFrom(&source);
    if (!crs.geographic) reproject({&origin, 1}, crs, crsOf(&datum));
    OGRSpatialReference local(datum);
    local.SetProjCS("Transect local frame");
    local.SetAE(origin.y, std::remainder(origin.x, 360), 0, 0);
    char* wkt = nullptr;
    local.exportToWkt(&wkt);
    Crs result{"the local frame", wkt, false};
    CPLFree(wkt);
    return result;
}

template <typename Convert>
Polygon converted(Polygon polygon, Convert convert) {
    polygon.outer = convert(std::move(polygon.outer));
    for (Ring& hole : polygon.holes) hole = convert(std::move(hole));
    return polygon;
}

/// Whether PROJ has a shift at this place that is stated to be this good.
bool shiftsWithin(const Crs& from, const Crs& to, Point place, double accuracy_m) {
    OGRCoordinateTransformationOptions options;
    options.SetBallparkAllowed(false);
    options.SetDesiredAccuracy(accuracy_m);
    // PROJ falls back on a shift for another region, unless it is told which region is meant.
    Point lon_lat = place;
    reproject({&lon_lat, 1}, from, Crs::wgs84());
    lon_lat.x = std::remainder(lon_lat.x, 360);
    options.SetAreaOfInterest(lon_lat.x, lon_lat.y, lon_lat.x, lon_lat.y);
    const OGRSpatialReference source = referenceOf(from);
    const OGRSpatialReference target = referenceOf(to);
    const std::unique_ptr<OGRCoordinateTransformation> transform(
        OGRCreateCoordinateTransformation(&source, &target, options));
    return transform && transform->Transform(1, &place.x, &place.y) != 0;
}

void requireCrs(const Crs& crs) {
    if (crs.empty()) {
        failWith({"crs", {}, "name one"},
                 "the area is in plain metres, with no coordinate system (\"crs\" in a scenario) "
                 "to give longitude and latitude");
    }
}

}  // namespace

Crs Crs::parse(const std::string& text) {
    if (text.empty() || lowercase(text) == "none") return {};
    prepareGdal();
    OGRSpatialReference reference;
    const std::string definition = parseNumber(text) ? "EPSG:" + text : text;
    // A PROJ string can name files to read, which a scenario has no business doing.
    const bool names_files =
        text.find("init=") != std::string::npos || text.find("grids=") != std::string::npos;
    if (names_files ||
        reference.SetFromUserInput(definition.c_str(),
                                   OGRSpatialReference::SET_FROM_USER_INPUT_LIMITATIONS_get()) !=
            OGRERR_NONE) {
        fail(
            "{} is not a known coordinate system; give one as EPSG:N, such as EPSG:4326 for "
            "longitude and latitude",
            inQuotes(text));
    }
    Crs crs = crsOf(&reference);
    if (crs.empty())
        fail("{} is neither a map projection nor longitude and latitude", inQuotes(text));
    return crs;
}

const Crs& Crs::wgs84() {
    static const Crs crs = parse("EPSG:4326");
    return crs;
}

void reproject(std::span<Point> points, const Crs& from, const Crs& to) {
    if (!from.empty() && !to.empty() && from != to) CrsConversion::between(from, to)->apply(points);
}

double datumErrorM(const Crs& from, const Crs& to, Point place) {
    if (from.empty() || to.empty() || from == to) return 0;
    const OGRSpatialReference target = referenceOf(to);
    if (referenceOf(from).IsSameGeogCS(&target) != 0 || shiftsWithin(from, to, place, 1)) return 0;
    for (const double accuracy_m : {2, 3, 4, 5, 10, 20, 50}) {
        if (shiftsWithin(from, to, place, accuracy_m)) return accuracy_m;
    }
    return kInfinity;
}

std::string datumCaution(const Crs& from, const Crs& to, Point place) {
    const double error_m = datumErrorM(from, to, place);
    if (error_m == 0) return {};
    const std::string shift =
        fmt::format("The datum shift from {} to {} is only approximate", from.name, to.name);
    if (std::isfinite(error_m))
        return fmt::format("{}: positions may be off by up to {} m.", shift, error_m);
    return shift + ": none is known for this place, so positions may be off by 100 m or more.";
}

Box boundsIn(const Crs& crs, std::span<const Point> points) {
    const Box plain = Box::of(points);
    if (!crs.geographic || plain.width() <= 180) return plain;
    Box pacific;
    Box atlantic;
    for (const Point p : points) {
        pacific.add({p.x < 0 ? p.x + 360 : p.x, p.y});
        atlantic.add({p.x > 180 ? p.x - 360 : p.x, p.y});
    }
    return pacific.width() < atlantic.width() ? pacific : atlantic;
}

struct Frame::Projection {
    Crs local;
    std::shared_ptr<CrsConversion> forward;
    std::shared_ptr<CrsConversion> back;
};

Frame::Frame(Crs crs, Point origin, bool longitudes_to_360)
    : crs_(std::move(crs)), origin_(origin), longitudes_to_360_(longitudes_to_360) {
    if (crs_.empty()) return;
    if (crs_.geographic && !(std::abs(origin.y) <= 90 && std::abs(origin.x) <= 720)) {
        fail(
            "positions near {:.7g}, {:.7g} are not longitude and latitude, which {} needs; check "
            "the coordinate system",
            origin.x, origin.y, crs_.name);
    }
    const Crs local = equidistantAround(crs_, origin);
    projection_ = std::make_shared<Projection>(Projection{
        local, CrsConversion::between(crs_, local), CrsConversion::between(local, crs_)});
    if (crs_.geographic) return;
    const std::vector<Point> unit = toLocal({origin, origin + Point{1, 0}, origin + Point{0, 1}});
    const bool true_to_scale = std::abs(distance(unit[0], unit[1]) - 1) < 5e-3 &&
                               std::abs(distance(unit[0], unit[2]) - 1) < 5e-3;
    if (true_to_scale) projection_.reset();
}

Frame Frame::around(const Crs& crs, std::span<const Point> points) {
    if (points.empty()) return {crs, {}};
    Point origin = boundsIn(crs, points).centre();
    // Rounding lets an outline be edited without moving the frame under what is drawn in it.
    if (crs.geographic) origin = {std::round(origin.x * 20) / 20, std::round(origin.y * 20) / 20};
    return {crs, origin, crs.geographic && Box::of(points).max.x > 180};
}

Crs Frame::localCrs() const {
    return projection_ ? projection_->local : crs_;
}

std::vector<Point> Frame::toLocal(std::vector<Point> points) const {
    if (projection_) projection_->forward->apply(points);
    return points;
}

std::vector<Point> Frame::toSource(std::vector<Point> points) const {
    if (projection_) projection_->back->apply(points);
    for (Point& p : points) {
        if (longitudes_to_360_ && p.x < 0) p.x += 360;
    }
    return points;
}

Point Frame::toLocal(Point p) const {
    return toLocal(std::vector{p}).front();
}
Point Frame::toSource(Point p) const {
    return toSource(std::vector{p}).front();
}

Polygon Frame::toLocal(Polygon polygon) const {
    return converted(std::move(polygon), [this](Ring ring) { return toLocal(std::move(ring)); });
}

Polygon Frame::toSource(Polygon polygon) const {
    return converted(std::move(polygon), [this](Ring ring) { return toSource(std::move(ring)); });
}

std::vector<Point> Frame::toLonLat(std::vector<Point> points) const {
    requireCrs(crs_);
    reproject(points, localCrs(), Crs::wgs84());
    return points;
}

std::vector<Point> Frame::fromLonLat(std::vector<Point> points) const {
    requireCrs(crs_);
    reproject(points, Crs::wgs84(), localCrs());
    return points;
}

std::string Frame::datumCaution() const {
    return crs_.empty() ? "" : transect::datumCaution(crs_, Crs::wgs84(), origin_);
}

std::string formatPosition(const Crs& crs, Point source) {
    if (!crs.geographic) return fmt::format("{:.1f}, {:.1f}", source.x, source.y);
    const double longitude = std::remainder(source.x, 360);
    return fmt::format("{:.5f}° {}, {:.5f}° {}", std::abs(source.y), source.y < 0 ? 'S' : 'N',
                       std::abs(longitude), longitude < 0 ? 'W' : 'E');
}

}  // namespace transect
