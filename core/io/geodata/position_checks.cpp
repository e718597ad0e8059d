#include "core/io/geodata/position_checks.h"

#include "core/io/geodata/gdal_support.h"

namespace transect {
namespace {

/// How many degrees a position lies outside the area of its system. 0 if no area is stated.
double degreesOutside(Point position, const Crs& crs) {
    Box area;
    if (!referenceOf(crs).GetAreaOfUse(&area.min.x, &area.min.y, &area.max.x, &area.max.y, nullptr))
        return 0;
    if (area.max.x < area.min.x) area.max.x += 360;
    try {
        reproject({&position, 1}, crs, Crs::wgs84());
    } catch (const Error&) {
        return kInfinity;
    }
    position.x = area.centre().x + std::remainder(position.x - area.centre().x, 360);
    return area.distanceTo(position);
}

}  // namespace

bool looksLikeDegrees(const Box& bounds) {
    const Box globe{{-180, -180}, {360, 360}};
    return !bounds.empty() && globe.contains(bounds.min) && globe.contains(bounds.max) &&
           (std::abs(bounds.centre().x) <= 90 || std::abs(bounds.centre().y) <= 90) &&
           bounds.longerSide() > 0 &&
           bounds.longerSide() < std::min(5.0, 0.1 * norm(bounds.centre()));
}

void askIfDegrees(const Box& bounds, Findings& findings) {
    // No field is smaller than this.
    constexpr double kLeastSideM = 1;
    if (!looksLikeDegrees(bounds)) return;
    if (bounds.longerSide() < kLeastSideM)
        failWith({"crs", "EPSG:4326", "read them as degrees"},
                 "the positions, near {:.6g}, {:.6g}, look like degrees, but the file names no "
                 "coordinate system; if they are metres, give its system as none",
                 bounds.centre().x, bounds.centre().y);
    findings.push_back({"maybe_degrees", "The positions are read as metres, but could be degrees.",
                        Gravity::Warning, Remedy{"crs", "EPSG:4326", "read them as degrees"}});
}

Remedy choiceOfAxes(std::string action) {
    return {.setting = "x", .action = std::move(action), .also = {{"y", {}}}};
}

bool hasExchangedAngles(Point position) {
    return std::abs(position.x) <= 90 && std::abs(position.y) > 90 && std::abs(position.y) <= 180;
}

void refuseExchangedAngles(Point example) {
    failWith(choiceOfAxes("name a table's columns of the longitude and the latitude"),
             "latitude and longitude look exchanged, since no latitude is {:.7g}", example.y);
}

void checkProjectedAxes(const Box& bounds, const Crs& crs, bool are_axes_chosen,
                        Findings& findings) {
    // In degrees. A country often uses one UTM zone well beyond that zone's own edges.
    constexpr double kJustOutside = 0.5;
    constexpr double kClearlyOutside = 5;
    constexpr double kFarOutside = 15;
    if (bounds.empty() || crs.empty() || crs.geographic) return;
    const Point centre = bounds.centre();
    const double as_given = degreesOutside(centre, crs);
    if (as_given < kJustOutside) return;
    const std::string outside = fmt::format("{:.0f}, {:.0f} lies outside the area that {} is for",
                                            centre.x, centre.y, crs.name);
    if (degreesOutside({centre.y, centre.x}, crs) > 0) {
        if (as_given > kFarOutside)
            findings.push_back({"outside_crs",
                                fmt::format("The position {}. Check the system.", outside),
                                Gravity::Grave});
        return;
    }
    if (as_given > kClearlyOutside && !are_axes_chosen)
        failWith(choiceOfAxes("name a table's columns of the easting and the northing"),
                 "the columns of x and y look exchanged: {}, and the other way round inside it",
                 outside);
    findings.push_back(
        {"axes_exchanged",
         fmt::format(
             "The columns of x and y look exchanged: {}, and the other way round inside it.",
             outside),
         Gravity::Grave});
}

}  // namespace transect
