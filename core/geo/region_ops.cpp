#include "core/geo/region_ops.h"

#define GEOS_USE_ONLY_R_API
#include <geos_c.h>

#include <array>
#include <functional>
#include <map>

#include "core/base/error.h"

namespace transect {
namespace {

/// A GEOS context, with conversions to and from its geometries.
class Geos {
public:
    using Shape = std::unique_ptr<GEOSGeometry, std::function<void(GEOSGeometry*)>>;

    Geos() {
        GEOSContext_setErrorMessageHandler_r(
            handle,
            [](const char* message, void* self) { static_cast<Geos*>(self)->error_ = message; },
            this);
    }
    ~Geos() { GEOS_finish_r(handle); }
    Geos(const Geos&) = delete;
    Geos& operator=(const Geos&) = delete;

    Shape own(GEOSGeometry* geometry) const {
        if (!geometry) fail("the outline cannot be processed ({})", error_);
        return {geometry, [this](GEOSGeometry* owned) { GEOSGeom_destroy_r(handle, owned); }};
    }

    GEOSCoordSequence* sequence(std::span<const Point> points) const {
        return GEOSCoordSeq_copyFromBuffer_r(handle, &points.front().x,
                                             static_cast<unsigned>(points.size()), 0, 0);
    }

    Shape shape(const Polygon& polygon) const {
        std::vector<GEOSGeometry*> holes;
        for (const Ring& hole : polygon.holes) {
            if (hole.size() >= 3) holes.push_back(ring(hole));
        }
        return own(GEOSGeom_createPolygon_r(handle, ring(polygon.outer), holes.data(),
                                            static_cast<unsigned>(holes.size())));
    }

    Shape shape(const Region& region) const {
        std::vector<Shape> parts;
        for (const Polygon& part : region.parts()) parts.push_back(shape(part));
        return collect(GEOS_MULTIPOLYGON, std::move(parts));
    }

    Shape collect(int type, std::vector<Shape> shapes) const {
        std::vector<GEOSGeometry*> released;
        for (Shape& shape : shapes) released.push_back(shape.release());
        return own(GEOSGeom_createCollection_r(handle, type, released.data(),
                                               static_cast<unsigned>(released.size())));
    }

    /// Takes the result of a GEOS call, and keeps its polygons.
    Region region(GEOSGeometry* result) const {
        std::vector<Polygon> parts;
        gather(own(result).get(), parts);
        return Region(std::move(parts));
    }

    GEOSContextHandle_t handle = GEOS_init_r();

private:
    GEOSGeometry* ring(Ring points) const {
        points.push_back(points.front());
        return own(GEOSGeom_createLinearRing_r(handle, sequence(points))).release();
    }

    Ring points(const GEOSGeometry* ring) const {
        Ring result(GEOSGeomGetNumPoints_r(handle, ring));
        GEOSCoordSeq_copyToBuffer_r(handle, GEOSGeom_getCoordSeq_r(handle, ring), &result.front().x,
                                    0, 0);
        result.erase(std::unique(result.begin(), result.end()), result.end());
        result.pop_back();
        return result;
    }

    void gather(const GEOSGeometry* geometry, std::vector<Polygon>& parts) const {
        if (GEOSisEmpty_r(handle, geometry)) return;
        const int type = GEOSGeomTypeId_r(handle, geometry);
        if (type == GEOS_POLYGON) {
            parts.push_back({points(GEOSGetExteriorRing_r(handle, geometry)), {}});
            for (int i = 0; i < GEOSGetNumInteriorRings_r(handle, geometry); ++i) {
                parts.back().holes.push_back(points(GEOSGetInteriorRingN_r(handle, geometry, i)));
            }
        } else if (type == GEOS_MULTIPOLYGON || type == GEOS_GEOMETRYCOLLECTION) {
            for (int i = 0; i < GEOSGetNumGeometries_r(handle, geometry); ++i) {
                gather(GEOSGetGeometryN_r(handle, geometry, i), parts);
            }
        }
    }

    std::string error_;
};

}  // namespace

Mended mend(const std::vector<Polygon>& polygons) {
    const Geos geos;
    Mended result;
    std::vector<Geos::Shape> parts;
    for (const Polygon& polygon : polygons) {
        if (polygon.outer.size() < 3) continue;
        Geos::Shape shape = geos.shape(polygon);
        if (GEOSisValid_r(geos.handle, shape.get()) != 1) {
            char* reason = GEOSisValidReason_r(geos.handle, shape.get());
            const std::string text = reason ? reason : "invalid";
            GEOSFree_r(geos.handle, reason);
            result.fault = text.substr(0, text.find('['));
            // The structure method keeps what any loop encloses, and subtracts the holes.
            GEOSMakeValidParams* method = GEOSMakeValidParams_create_r(geos.handle);
            GEOSMakeValidParams_setMethod_r(geos.handle, method, GEOS_MAKE_VALID_STRUCTURE);
            GEOSGeometry* valid = GEOSMakeValidWithParams_r(geos.handle, shape.get(), method);
            GEOSMakeValidParams_destroy_r(geos.handle, method);
            shape = geos.own(valid);
        }
        parts.push_back(std::move(shape));
    }
    const Geos::Shape all = geos.collect(GEOS_GEOMETRYCOLLECTION, std::move(parts));
    result.region = geos.region(GEOSUnaryUnion_r(geos.handle, all.get()));
    return result;
}

Region intersection(const Region& a, const Region& b) {
    const Geos geos;
    return geos.region(GEOSIntersection_r(geos.handle, geos.shape(a).get(), geos.shape(b).get()));
}

Region difference(const Region& a, const Region& b) {
    if (b.empty()) return a;
    const Geos geos;
    return geos.region(GEOSDifference_r(geos.handle, geos.shape(a).get(), geos.shape(b).get()));
}

Region shrunk(const Region& region, double margin_m) {
    // A mitre, even one that is cut off, lies outside the true arc; a round join's chords do not.
    constexpr double kMitreLimit = 1.2;
    const Geos geos;
    return geos.region(GEOSBufferWithStyle_r(geos.handle, geos.shape(region).get(), -margin_m, 8,
                                             GEOSBUF_CAP_FLAT, GEOSBUF_JOIN_MITRE, kMitreLimit));
}

Region shrunkRound(const Region& region, double margin_m) {
    const Geos geos;
    return geos.region(GEOSBuffer_r(geos.handle, geos.shape(region).get(), -margin_m, 8));
}

Region simplified(const Region& region, double tolerance_m) {
    const Geos geos;
    const Region rough = geos.region(
        GEOSTopologyPreserveSimplify_r(geos.handle, geos.shape(region).get(), tolerance_m));
    return mend(rough.parts()).region;
}

Region convexHull(std::span<const Point> points) {
    if (points.size() < 3) return {};
    const Geos geos;
    const Geos::Shape line =
        geos.own(GEOSGeom_createLineString_r(geos.handle, geos.sequence(points)));
    return geos.region(GEOSConvexHull_r(geos.handle, line.get()));
}

std::vector<std::vector<int>> delaunayNeighbours(std::span<const Point> points) {
    std::vector<std::vector<int>> neighbours(points.size());
    if (points.size() < 3) return neighbours;
    std::map<std::pair<double, double>, int> indices;
    for (int i = 0; i < std::ssize(points); ++i) indices.try_emplace({points[i].x, points[i].y}, i);
    const Geos geos;
    const Geos::Shape line =
        geos.own(GEOSGeom_createLineString_r(geos.handle, geos.sequence(points)));
    GEOSGeometry* found = GEOSDelaunayTriangulation_r(geos.handle, line.get(), 0, 1);
    // It can fail on points that all but coincide.
    if (!found) return neighbours;
    const Geos::Shape edges = geos.own(found);
    for (int i = 0; i < GEOSGetNumGeometries_r(geos.handle, edges.get()); ++i) {
        const GEOSGeometry* edge = GEOSGetGeometryN_r(geos.handle, edges.get(), i);
        std::array<double, 4> ends{};
        GEOSCoordSeq_copyToBuffer_r(geos.handle, GEOSGeom_getCoordSeq_r(geos.handle, edge),
                                    ends.data(), 0, 0);
        const int a = indices.at({ends[0], ends[1]});
        const int b = indices.at({ends[2], ends[3]});
        neighbours[a].push_back(b);
        neighbours[b].push_back(a);
    }
    return neighbours;
}

}  // namespace transect
