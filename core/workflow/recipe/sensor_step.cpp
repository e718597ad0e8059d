#include "core/base/text.h"
#include "core/geo/course.h"
#include "core/io/table/heading.h"
#include "core/workflow/recipe/other_channel.h"
#include "core/workflow/recipe/recipe.h"

namespace transect {
namespace {

/// "3 m behind the antenna and 2 m to starboard".
std::string sensorPlaceText(Point offset_m) {
    return fmt::format("{} m {} the antenna and {} m to {}", formatNumber(std::abs(offset_m.x)),
                       offset_m.x < 0 ? "behind" : "ahead of", formatNumber(std::abs(offset_m.y)),
                       offset_m.y < 0 ? "port" : "starboard");
}

/// Each robot's points, in the order in which it passed them.
std::map<int, std::vector<std::size_t>> passagesOf(const std::vector<SurveyPoint>& points) {
    std::map<int, std::vector<std::size_t>> passages;
    for (std::size_t i = 0; i < points.size(); ++i) passages[points[i].robot].push_back(i);
    const auto timeOf = [&](std::size_t i) { return points[i].time_s; };
    for (auto& [robot, passage] : passages) {
        if (std::ranges::none_of(passage, [&](std::size_t i) { return std::isnan(timeOf(i)); }))
            std::ranges::stable_sort(passage, {}, timeOf);
    }
    return passages;
}

/// Some points of a survey in metres, each with a unit vector along the boat, or zero for none.
struct Poses {
    Poses(const std::vector<SurveyPoint>& points, const Frame& frame) : bows(points.size()) {
        for (const SurveyPoint& point : points) positions.push_back(point.position);
        positions = frame.toLocal(std::move(positions));
        for (const auto& [robot, passage] : passagesOf(points)) {
            Path path;
            for (const std::size_t i : passage) path.push_back(positions[i]);
            const std::vector<Point> courses = coursesAlong(path);
            for (std::size_t k = 0; k < passage.size(); ++k) bows[passage[k]] = courses[k];
        }
    }

    /// Turns the boat to its compass, unless that does not fit the way that it went. Then the
    /// channel is in radians, or counts from the east, or is of something else.
    bool takeHeadings(const std::vector<SurveyPoint>& points, const OtherChannel& compass) {
        // A boat that is set by a current seldom points further from its course.
        constexpr double kMostDriftDeg = 45;
        constexpr double kLeastFittingShare = 0.75;
        std::vector<Point> headings = bows;
        std::size_t fitting = 0;
        for (std::size_t i = 0; i < points.size(); ++i) {
            const double heading_deg = compass.at(points[i]);
            if (std::isnan(heading_deg)) continue;
            headings[i] = direction(radians(90 - heading_deg));
            fitting += dot(headings[i], bows[i]) > std::cos(radians(kMostDriftDeg)) ? 1 : 0;
        }
        if (real(fitting) < kLeastFittingShare * real(points.size())) return false;
        bows = std::move(headings);
        return true;
    }

    void move(std::vector<SurveyPoint>& points, Point offset_m, const Frame& frame) const {
        std::vector<Point> moved = positions;
        for (std::size_t i = 0; i < moved.size(); ++i) {
            const Point starboard{bows[i].y, -bows[i].x};
            moved[i] += offset_m.x * bows[i] + offset_m.y * starboard;
        }
        moved = frame.toSource(std::move(moved));
        for (std::size_t i = 0; i < moved.size(); ++i) points[i].position = moved[i];
    }

    std::vector<Point> positions;
    std::vector<Point> bows;
};

/// The channel that may have the boat's heading in degrees. Null if there is none.
const Survey* compassOf(const Worksheet& sheet) {
    const auto isHeading = [](const std::string& channel) {
        const Heading heading(channel);
        return heading.has("heading") || heading.has("hdg") || heading.has("yaw");
    };
    const std::vector<std::string>& channels = sheet.survey.channels;
    const auto named = std::ranges::find_if(channels, isHeading);
    if (named != channels.end()) return &sheet.table.channel(*named, sheet.progress);
    if (!sheet.survey.format.starts_with("dataflash")) return nullptr;
    try {
        return &sheet.table.channel("ATT.Yaw", sheet.progress);
    } catch (const Error&) {
        // The autopilot was set not to log its attitude.
        return nullptr;
    }
}

/// Says what gave the boat's direction.
std::string moveToSensor(Point offset_m, Worksheet& sheet) {
    Survey& survey = sheet.survey;
    survey.sensor_offset_m = offset_m;
    sheet.corrections["sensor_offset_m"] = fmt::format("{:g},{:g}", offset_m.x, offset_m.y);
    if (offset_m == Point{} || survey.samples.empty()) return "no direction";
    const Frame frame = Frame::around(survey.crs, survey.samplePositions());
    Poses samples(survey.samples, frame);
    Poses track(survey.track, frame);
    const Survey* compass = compassOf(sheet);
    bool is_by_compass = false;
    if (compass) {
        const OtherChannel headings(*compass);
        is_by_compass = samples.takeHeadings(survey.samples, headings);
        if (is_by_compass) track.takeHeadings(survey.track, headings);
    }
    if (const auto still = std::ranges::count(samples.bows, Point{}); still > 0)
        survey.findings.push_back(
            {"no_course", fmt::format("The boat does not move, so its direction is unknown, and {} "
                                      "readings stay at the antenna.",
                                      formatNumber(real(still), 9))});
    samples.move(survey.samples, offset_m, frame);
    // A lag is corrected along the track, which must so be the sensor's own.
    track.move(survey.track, offset_m, frame);
    survey.bounds = Box::of(survey.samplePositions());
    for (const SurveyPoint& fix : survey.track) survey.bounds.add(fix.position);
    return is_by_compass ? "the heading in " + compass->channel() : "the direction of travel";
}

std::string placeSensor(const Step& /*step*/, const Arguments& arguments, Worksheet& sheet) {
    const Point offset_m{arguments.number("ahead_m"), arguments.number("starboard_m")};
    const std::string guide = moveToSensor(offset_m, sheet);
    if (offset_m == Point{}) return "Leave each reading at the antenna.";
    return fmt::format("Move each reading to {}, by {}.", sensorPlaceText(offset_m), guide);
}

}  // namespace

StepKind sensorOffsetStepKind() {
    constexpr double kLongestM = 1000;
    return {
        .name = "sensor_offset",
        .title = "Place the sensor on the boat",
        .parameters = {Parameter::number("ahead_m", "Sensor ahead", "m", -kLongestM, kLongestM, 0.0,
                                         "From the antenna. Negative is behind it."),
                       Parameter::number("starboard_m", "To starboard", "m", -kLongestM, kLongestM,
                                         0.0, "From the antenna. Negative is to port.")},
        .apply = placeSensor,
        .is_for_one_channel = true};
}

void placeSensorAsStated(Worksheet& sheet) {
    if (!sheet.survey.sensor_offset_m) return;
    const Point offset_m = *sheet.survey.sensor_offset_m;
    const std::string guide = moveToSensor(offset_m, sheet);
    sheet.survey.findings.push_back(
        {"sensor_placed",
         fmt::format("The autopilot's parameters put the sounder {}, so each reading is moved "
                     "there, by {}.",
                     sensorPlaceText(offset_m), guide),
         Gravity::Note});
}

void followSensor(Survey& fixes, Point offset_m) {
    const Frame frame = Frame::around(fixes.crs, fixes.samplePositions());
    Poses(fixes.samples, frame).move(fixes.samples, offset_m, frame);
    Poses(fixes.track, frame).move(fixes.track, offset_m, frame);
}

}  // namespace transect
