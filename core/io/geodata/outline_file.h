#pragma once

#include "core/base/progress.h"
#include "core/geo/finding.h"
#include "core/io/geodata/frame.h"
#include "core/io/input_file.h"

namespace transect {

/// An area as its file has it.
struct Outline {
    std::string format;
    Crs crs;
    std::vector<Polygon> polygons;
    /// To be taken out of them: a plan's exclusion fences.
    std::vector<Polygon> keep_outs;
    /// A plan's inclusion fences. The area is only what lies inside every one.
    std::vector<Polygon> fences;
    std::optional<Point> home;
    /// They are passed on when it is placed.
    Findings findings;

    std::vector<Point> vertices() const;
};

/// GeoJSON, KML, Shapefile, GeoPackage, WKT or a QGroundControl plan. `crs` is for files that have
/// no coordinate system of their own. Paths are closed, and shapes inside others are islands.
Outline readOutline(const InputFile& file, const std::string& crs = {},
                    const Progress& progress = {});

/// The places to keep out of: a plan's exclusion fences, or all that any other file's shapes cover.
Outline readKeepOuts(const InputFile& file, const std::string& crs = {});

/// The outline in metres, mended where it crosses itself.
Region placeOutline(const Outline& outline, const Frame& frame, Findings& findings);

/// The same for polygons in the frame's own coordinates. `what` names them in a warning.
Region placePolygons(std::vector<Polygon> polygons, const Frame& frame, std::string_view what,
                     Findings& findings);

}  // namespace transect
