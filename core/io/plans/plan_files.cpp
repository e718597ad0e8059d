#include "core/io/plans/plan_files.h"

#include <deque>
#include <regex>
#include <set>
#include <sstream>

#include "core/base/text.h"
#include "core/geo/fence.h"
#include "core/io/output_file.h"
#include "core/io/plans/autopilot_files.h"
#include "core/io/project/field_json.h"
#include "core/io/table/csv_writer.h"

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

Route geographicRoute(const Plan& plan, const PlannedTour& tour, const Frame& frame) {
    Route route = plan.placement.on_the_move ? turnsOnly(tour.route) : tour.route;
    const Path points = frame.toLonLat(pathOf(route));
    for (std::size_t i = 0; i < points.size(); ++i) route[i].position = points[i];
    return route;
}

std::vector<Leg> geographicLegs(const Plan& plan, const Frame& frame) {
    std::vector<Leg> legs;
    for (const PlannedTour& tour : plan.tours) {
        const int sortie =
            !legs.empty() && legs.back().robot == tour.robot ? legs.back().sortie + 1 : 0;
        legs.push_back({tour.robot, sortie, geographicRoute(plan, tour, frame)});
    }
    return legs;
}

std::string table(const Plan& plan, const Frame& frame) {
    std::ostringstream out;
    CsvWriter csv(out, {"robot", "x", "y", "samples"});
    for (const PlannedTour& tour : plan.tours) {
        const Path points = frame.toSource(pathOf(tour.route));
        for (std::size_t i = 0; i < points.size(); ++i)
            csv.row({real(tour.robot), points[i].x, points[i].y, real(tour.route[i].samples)});
    }
    return out.str();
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
        add("LineString", toJson(pathOf(leg.route)),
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

/// Each part begins where the last ended, so that no leg is driven that was not checked.
std::vector<AutopilotMission> partsOf(const AutopilotMission& whole, int most_items) {
    AutopilotMission part = whole;
    part.stops = {whole.stops.front()};
    // Home and the speed take their share of the items.
    const std::size_t room = most_items - part.items().size();
    std::vector<AutopilotMission> parts;
    for (std::size_t first = 0; first + 1 < whole.stops.size(); first += room - 1) {
        const std::size_t end = std::min(first + room, whole.stops.size());
        part.stops.assign(whole.stops.begin() + first, whole.stops.begin() + end);
        if (first > 0) part.stops.front().hold_s = 0;
        parts.push_back(part);
    }
    return parts;
}

void addMissions(const Plan& plan, const PlanRequest& request, const Frame& frame,
                 const fs::path& path, const AutopilotLimits& limits, PlanFiles& result) {
    // Home, the speed three times, a start with and without its hold, and one waypoint more.
    constexpr int kFewestItems = 7;
    if (limits.waypoints < kFewestItems)
        fail("the limit on waypoints is {}, but must be at least {}", limits.waypoints,
             kFewestItems);
    const std::vector<Leg> legs = geographicLegs(plan, frame);
    if (legs.empty())
        fail("{}: the plan has no sites, so there is no mission to write", path.string());
    const bool several_robots = legs.back().robot > 0;
    const bool several_sorties =
        std::ranges::any_of(legs, [](const Leg& leg) { return leg.sortie > 0; });
    const bool holds_fence = extensionOf(path) == ".plan";
    for (std::size_t tour = 0; tour < legs.size(); ++tour) {
        std::string name = (path.parent_path() / path.stem()).string();
        if (several_robots) name += fmt::format("-robot{}", legs[tour].robot + 1);
        if (several_sorties) name += fmt::format("-sortie{}", legs[tour].sortie + 1);
        const AutopilotMission whole =
            autopilotMission(plan, plan.tours[tour], request, frame, limits, result.warnings);
        const std::vector<AutopilotMission> parts = partsOf(whole, limits.waypoints);
        for (std::size_t part = 0; part < parts.size(); ++part) {
            const std::string suffix = parts.size() > 1 ? fmt::format("-part{}", part + 1) : "";
            result.files.push_back(
                {name + suffix + path.extension().string(),
                 holds_fence ? groundControlPlan(parts[part]) : waypointsFile(parts[part])});
        }
        if (!holds_fence) result.files.push_back({name + "-fence.txt", fenceFile(whole), true});
    }
}

/// The files beside `path` that are named like a plan's, but are not among the new ones.
std::vector<std::string> leftOver(const fs::path& path, const PlanFiles& made) {
    const std::string ending = extensionOf(path) == ".plan"
                                   ? R"((-part\d+)?\.plan)"
                                   : R"(((-part\d+)?\.waypoints|-fence\.txt))";
    const std::regex suffix(R"((-robot\d+)?(-sortie\d+)?)" + ending, std::regex::icase);
    const std::string stem = path.stem().string();
    std::set<std::string> names;
    std::error_code unreadable;
    for (const auto& entry : fs::directory_iterator(fs::absolute(path).parent_path(), unreadable)) {
        const std::string name = entry.path().filename().string();
        if (name.starts_with(stem) && std::regex_match(name.substr(stem.size()), suffix))
            names.insert(name);
    }
    for (const PlanFiles::File& file : made.files) names.erase(file.path.filename().string());
    return {names.begin(), names.end()};
}

}  // namespace

bool isAutopilotFile(const fs::path& path) {
    return extensionOf(path) == ".plan" || extensionOf(path) == ".waypoints";
}

void checkPlanOutput(const fs::path& path, const Frame& frame) {
    checkOutput(path, {".csv", ".geojson", ".kml", ".gpx", ".plan", ".waypoints"});
    if (extensionOf(path) != ".csv") within(path.string(), [&] { return frame.toLonLat({}); });
}

AutopilotMission autopilotMission(const Plan& plan, const PlannedTour& tour,
                                  const PlanRequest& request, const Frame& frame,
                                  const AutopilotLimits& limits, Warnings& warnings) {
    const Route route = geographicRoute(plan, tour, frame);
    AutopilotMission mission{route.front().position, request.speedOf(tour.robot)};
    for (const Waypoint& waypoint : route)
        mission.stops.push_back({waypoint.position, waypoint.samples * request.sample_time_s});
    const Fence fence =
        fenceAround(request.area, pathOf(tour.route), request.clearance_m, limits.fence_points);
    mission.fence.outer = frame.toLonLat(fence.outline.outer);
    for (const Ring& hole : fence.outline.holes)
        mission.fence.holes.push_back(frame.toLonLat(hole));
    if (fence.land_m2 >= Fence::kRoundingM2)
        warnings.push_back(fmt::format(
            "{} points are too few for a fence that stays in the water around the route of robot "
            "{}, so it takes in {} m² of land or keep-outs, and does not guard those. More "
            "clearance, shorter sorties or more fence points bring it closer.",
            limits.fence_points, tour.robot + 1, formatNumber(fence.land_m2)));
    return mission;
}

void PlanFiles::write() const {
    // All are written before any takes its place, so that a failure leaves no mix of two plans.
    std::deque<PendingFile> pending;
    for (const File& file : files)
        pending.emplace_back(file.path).write([&](std::ostream& out) { out << file.text; });
    for (PendingFile& file : pending) file.commit();
}

PlanFiles planFiles(const Plan& plan, const PlanRequest& request, const Frame& frame,
                    const fs::path& path, const AutopilotLimits& limits) {
    checkPlanOutput(path, frame);
    const std::string extension = extensionOf(path);
    if (extension == ".csv") return {{{path, table(plan, frame)}}};
    PlanFiles result;
    if (const std::string datum = frame.datumCaution(); !datum.empty())
        result.warnings.push_back(datum);
    if (!isAutopilotFile(path)) {
        const auto format = extension == ".geojson" ? geoJson : extension == ".kml" ? kml : gpx;
        result.files.push_back({path, format(geographicLegs(plan, frame))});
        return result;
    }
    addMissions(plan, request, frame, path, limits, result);
    if (const std::vector<std::string> stale = leftOver(path, result); !stale.empty())
        result.warnings.push_back(fmt::format(
            "These files are of an earlier plan, and must not be driven with this one: {}.",
            joined(stale)));
    return result;
}

}  // namespace transect
