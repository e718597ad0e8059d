#include "core/io/plan_files.h"

#include <deque>

#include "core/io/csv_writer.h"
#include "core/io/field_json.h"
#include "core/io/output_file.h"

namespace transect {
namespace {

namespace fs = std::filesystem;

/// A sortie in longitude and latitude.
struct Leg {
    int robot = 0;
    int sortie = 0;
    Route route;

    std::string title() const { return fmt::format("Robot {}, sortie {}", robot + 1, sortie + 1); }
};

Path positionsOf(const Route& route) {
    Path points;
    for (const Waypoint& waypoint : route) points.push_back(waypoint.position);
    return points;
}

/// A sensor that reads on the move needs no waypoint at each reading, only at the turns.
Route turnsOnly(const Route& route) {
    Route turns;
    for (std::size_t i = 0; i < route.size(); ++i) {
        const bool straight = i > 0 && i + 1 < route.size() &&
                              Segment{turns.back().position, route[i + 1].position}.distanceTo(
                                  route[i].position) < 1e-6;
        if (!straight) turns.push_back({route[i].position});
    }
    return turns;
}

std::vector<Leg> geographicLegs(const Plan& plan, const Frame& frame) {
    std::vector<Leg> legs;
    for (const PlannedTour& tour : plan.tours) {
        const int sortie =
            !legs.empty() && legs.back().robot == tour.robot ? legs.back().sortie + 1 : 0;
        legs.push_back(
            {tour.robot, sortie, plan.placement.on_the_move ? turnsOnly(tour.route) : tour.route});
        const Path points = frame.toLonLat(positionsOf(legs.back().route));
        for (std::size_t i = 0; i < points.size(); ++i) legs.back().route[i].position = points[i];
    }
    return legs;
}

void writeCsv(std::ostream& out, const Plan& plan, const Frame& frame) {
    CsvWriter csv(out, {"robot", "x", "y", "samples"});
    for (const PlannedTour& tour : plan.tours) {
        const Path points = frame.toSource(positionsOf(tour.route));
        for (std::size_t i = 0; i < points.size(); ++i)
            csv.row({real(tour.robot), points[i].x, points[i].y, real(tour.route[i].samples)});
    }
}

std::string geoJson(const std::vector<Leg>& legs) {
    Json features = Json::array();
    const auto add = [&](const char* type, Json coordinates, Json properties) {
        features.push_back(
            {{"type", "Feature"},
             {"properties", std::move(properties)},
             {"geometry", {{"type", type}, {"coordinates", std::move(coordinates)}}}});
    };
    for (const Leg& leg : legs) {
        add("LineString", toJson(positionsOf(leg.route)),
            {{"name", leg.title()}, {"robot", leg.robot}, {"sortie", leg.sortie}});
        for (const Waypoint& site : leg.route) {
            if (site.samples > 0)
                add("Point", toJson(site.position),
                    {{"robot", leg.robot}, {"samples", site.samples}});
        }
    }
    return toCompactText({{"type", "FeatureCollection"}, {"features", features}}) + "\n";
}

std::string kml(const std::vector<Leg>& legs) {
    std::string text =
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<kml "
        "xmlns=\"http://www.opengis.net/kml/2.2\"><Document>\n";
    for (const Leg& leg : legs) {
        text += fmt::format(
            "<Folder><name>{0}</name>\n<Placemark><name>{0}</name><LineString><tessellate>1</"
            "tessellate><coordinates>\n",
            leg.title());
        for (const Waypoint& waypoint : leg.route)
            text += fmt::format("{:.9f},{:.9f}\n", waypoint.position.x, waypoint.position.y);
        text += "</coordinates></LineString></Placemark>\n";
        int number = 0;
        for (const Waypoint& site : leg.route) {
            if (site.samples == 0) continue;
            text += fmt::format(
                "<Placemark><name>{}</name><description>{} "
                "readings</description><Point><coordinates>{:.9f},{:.9f}</coordinates></Point></"
                "Placemark>\n",
                ++number, site.samples, site.position.x, site.position.y);
        }
        text += "</Folder>\n";
    }
    return text + "</Document></kml>\n";
}

std::string gpx(const std::vector<Leg>& legs) {
    std::string text =
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<gpx version=\"1.1\" creator=\"Transect\" "
        "xmlns=\"http://www.topografix.com/GPX/1/1\">\n";
    for (const Leg& leg : legs) {
        text += fmt::format("<rte><name>{}</name>\n", leg.title());
        for (std::size_t i = 0; i < leg.route.size(); ++i) {
            const Waypoint& waypoint = leg.route[i];
            text += fmt::format(
                "<rtept lat=\"{:.9f}\" lon=\"{:.9f}\"><name>R{}-{}</name><desc>{}</desc></rtept>\n",
                waypoint.position.y, waypoint.position.x, leg.robot + 1, i,
                waypoint.samples > 0 ? fmt::format("{} readings", waypoint.samples) : "turn");
        }
        text += "</rte>\n";
    }
    return text + "</gpx>\n";
}

constexpr int kNavWaypoint = 16;
constexpr int kRelativeAltitude = 3;

std::string groundControlPlan(Point home, std::span<const Waypoint> route,
                              const PlanFileOptions& options) {
    Json items = Json::array();
    for (const Waypoint& waypoint : route) {
        items.push_back({{"type", "SimpleItem"},
                         {"command", kNavWaypoint},
                         {"frame", kRelativeAltitude},
                         {"autoContinue", true},
                         {"doJumpId", items.size() + 1},
                         {"params",
                          {waypoint.samples * options.sample_time_s, 0, 0, nullptr,
                           waypoint.position.y, waypoint.position.x, 0}}});
    }
    return toReadableText(
        {{"fileType", "Plan"},
         {"version", 1},
         {"groundStation", "Transect"},
         {"mission",
          {{"version", 2},
           {"firmwareType", 3},
           {"vehicleType", 11},
           {"cruiseSpeed", options.speed_mps},
           {"hoverSpeed", options.speed_mps},
           {"globalPlanAltitudeMode", 1},
           {"plannedHomePosition", {home.y, home.x, 0}},
           {"items", items}}},
         {"geoFence", {{"version", 2}, {"circles", Json::array()}, {"polygons", Json::array()}}},
         {"rallyPoints", {{"version", 2}, {"points", Json::array()}}}});
}

std::string missionPlannerFile(Point home, std::span<const Waypoint> route,
                               const PlanFileOptions& options) {
    std::string text = "QGC WPL 110\n";
    const auto row = [&](std::size_t index, Point p, double hold_s) {
        text += fmt::format("{}\t{}\t{}\t{}\t{}\t0\t0\t0\t{:.8f}\t{:.8f}\t0\t1\n", index,
                            index == 0 ? 1 : 0, index == 0 ? 0 : kRelativeAltitude, kNavWaypoint,
                            hold_s, p.y, p.x);
    };
    row(0, home, 0);  // Home is not driven to.
    for (std::size_t i = 0; i < route.size(); ++i)
        row(i + 1, route[i].position, route[i].samples * options.sample_time_s);
    return text;
}

std::vector<fs::path> writeMissions(const std::vector<Leg>& legs, const fs::path& path,
                                    const PlanFileOptions& options) {
    if (legs.empty())
        fail("{}: the plan has no sites, so there is no mission to write", path.string());
    const bool several_robots = legs.back().robot > 0;
    const bool several_sorties =
        std::ranges::any_of(legs, [](const Leg& leg) { return leg.sortie > 0; });
    const auto room = static_cast<std::size_t>(options.most_waypoints - 1);
    // All are written before any takes its place, so that a failure leaves no mix of two plans.
    std::deque<PendingFile> pending;
    std::vector<fs::path> paths;
    for (const Leg& leg : legs) {
        // Each part begins where the last ended, so that no leg is driven that was not checked.
        for (std::size_t first = 0; first + 1 < leg.route.size(); first += room - 1) {
            Route part(leg.route.begin() + first,
                       leg.route.begin() + std::min(first + room, leg.route.size()));
            if (first > 0) part.front().samples = 0;
            std::string name = path.stem().string();
            if (several_robots) name += fmt::format("-robot{}", leg.robot + 1);
            if (several_sorties) name += fmt::format("-sortie{}", leg.sortie + 1);
            if (leg.route.size() > room) name += fmt::format("-part{}", first / (room - 1) + 1);
            paths.push_back(path.parent_path() / (name + path.extension().string()));
            const auto format =
                extensionOf(path) == ".plan" ? groundControlPlan : missionPlannerFile;
            pending.emplace_back(paths.back()).write([&](std::ostream& out) {
                out << format(leg.route.front().position, part, options);
            });
        }
    }
    for (PendingFile& file : pending) file.commit();
    return paths;
}

}  // namespace

void checkPlanOutput(const fs::path& path, const Frame& frame) {
    checkOutput(path, {".csv", ".geojson", ".kml", ".gpx", ".plan", ".waypoints"});
    if (extensionOf(path) != ".csv") within(path.string(), [&] { return frame.toLonLat({}); });
}

std::vector<fs::path> writePlan(const Plan& plan, const Frame& frame, const fs::path& path,
                                const PlanFileOptions& options) {
    checkPlanOutput(path, frame);
    if (options.most_waypoints < 3)
        fail("the limit on waypoints is {}, but must be at least 3", options.most_waypoints);
    const std::string extension = extensionOf(path);
    if (extension == ".csv") {
        writeFile(path, [&](std::ostream& out) { writeCsv(out, plan, frame); });
        return {path};
    }
    const std::vector<Leg> legs = geographicLegs(plan, frame);
    if (extension == ".plan" || extension == ".waypoints")
        return writeMissions(legs, path, options);
    writeFile(path, extension == ".geojson" ? geoJson(legs)
                    : extension == ".kml"   ? kml(legs)
                                            : gpx(legs));
    return {path};
}

}  // namespace transect
