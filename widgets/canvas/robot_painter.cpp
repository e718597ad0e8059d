#include "widgets/canvas/robot_painter.h"

#include "widgets/canvas/map_lines.h"
#include "widgets/style/theme.h"

namespace transect {
namespace {

/// A track on the screen, without the points that would not show.
template <typename PositionOf>
QPolygonF thinned(std::span<const Pose> track, const Viewport& view, double least_gap,
                  PositionOf positionOf) {
    QPolygonF points;
    for (const Pose& pose : track) {
        const QPointF point = view.map(positionOf(pose));
        if (points.isEmpty() || (point - points.last()).manhattanLength() > least_gap ||
            &pose == &track.back())
            points << point;
    }
    return points;
}

/// Routes are drawn anew in every frame, and each robot has a share of that time.
bool isSlowToCase(const QPolygonF& route, std::size_t robots) {
    // That much takes some milliseconds.
    constexpr double kMostCasedPixels = 6000;
    double pixels = 0;
    for (qsizetype i = 1; i < route.size(); ++i) pixels += QLineF(route[i - 1], route[i]).length();
    return pixels * real(robots) > kMostCasedPixels;
}

}  // namespace

void RobotPainter::paint(const Snapshot* drawn) {
    painter_.setRenderHint(QPainter::Antialiasing);
    const std::vector<RobotLog>& robots = scene_.snapshot.robots;
    if (drawn && style_.shows(Layer::Tracks)) paintTracks(drawn);
    const bool has_wakes = style_.shows(Layer::Tracks) && !scene_.snapshot.stop_reason;
    for (int robot = 0; robot < std::ssize(robots) && has_wakes; ++robot) paintWake(robot);
    for (int robot = 0; robot < std::ssize(robots) && style_.shows(Layer::Routes); ++robot)
        paintRoute(robot);
    if (style_.shows(Layer::Links) && scene_.radio_range_m) paintLinks();
    if (!style_.shows(Layer::Robots)) return;
    if (scene_.depot) {
        painter_.setPen(QPen(Qt::white, 1.5));
        painter_.setBrush(QColor(30, 30, 30));
        painter_.drawRect(QRectF(view_.map(*scene_.depot) - QPointF(4.5, 4.5), QSizeF(9, 9)));
    }
    for (int robot = 0; robot < std::max(std::ssize(robots), std::ssize(scene_.starts)); ++robot) {
        if (robot < std::ssize(robots) && !robots[robot].track.empty()) {
            paintRobot(robot, robots[robot].track.back().position,
                       robots[robot].track.back().heading);
        } else if (robot < std::ssize(scene_.starts)) {
            paintRobot(robot, scene_.starts[robot],
                       angleOf(scene_.reachable.bounds().centre() - scene_.starts[robot]));
        }
    }
}

void RobotPainter::paintTracks(const Snapshot* drawn) {
    const std::vector<RobotLog>& robots = scene_.snapshot.robots;
    std::size_t poses = 0;
    for (const RobotLog& robot : robots) poses += robot.track.size();
    const bool crowded = poses > 12'000 && isOnPixels(painter_);
    const double width = crowded ? fastLineWidth(painter_) : 1.3;
    // Until the mission ends, the old part gives way to what the robots have just done.
    constexpr int kOldTrackAlpha = 130;
    const bool is_under_way = !scene_.snapshot.stop_reason;
    for (std::size_t i = 0; i < robots.size(); ++i) {
        const std::size_t done =
            drawn && i < drawn->robots.size() ? drawn->robots[i].track.size() : 0;
        const std::span<const Pose> track = robots[i].track.span().subspan(
            std::min(robots[i].track.size(), done > 0 ? done - 1 : 0));
        const QColor colour = robotColour(static_cast<int>(i));
        const QPolygonF line =
            thinned(track, view_, crowded ? 4 : 1, [](const Pose& pose) { return pose.position; });
        if (is_under_way) {
            drawLine(painter_, line, faded(colour, kOldTrackAlpha), fastLineWidth(painter_));
        } else {
            crowded ? drawLine(painter_, line, colour, width)
                    : drawCasedLine(painter_, line, colour, width);
        }
        const auto isOff = [&](const Pose& pose) {
            return norm(pose.error) * view_.pixels_per_m > 3;
        };
        if (!drawn && !crowded && std::ranges::any_of(track, isOff)) {
            drawCasedLine(painter_,
                          thinned(track, view_, 2,
                                  [](const Pose& pose) { return pose.position + pose.error; }),
                          Qt::white, 0.8, Qt::DotLine);
        }
    }
}

void RobotPainter::paintCorrections() {
    const Snapshot& now = scene_.snapshot;
    const auto trace = [&](std::span<const Sample> samples, const QColor& colour,
                           Qt::PenStyle dashes) {
        std::map<int, QPolygonF> lines;
        const double longest_step = scene_.area.bounds().longerSide() / 15 * view_.pixels_per_m;
        for (std::size_t i = 0; i < samples.size(); i += samples.size() / 20'000 + 1) {
            QPolygonF& line = lines[samples[i].robot];
            const QPointF next = view_.map(samples[i].position);
            // Samples this far apart were not taken along one track.
            if (!line.isEmpty() && QLineF(line.back(), next).length() > longest_step)
                drawCasedLine(painter_, std::exchange(line, {}), colour, 1, dashes);
            line << next;
        }
        for (const auto& entry : lines) drawCasedLine(painter_, entry.second, colour, 1, dashes);
    };
    if (!scene_.believed.empty()) {
        trace(scene_.believed.span(), robotColour(0), Qt::SolidLine);
        trace(now.samples.span(), Qt::white, Qt::SolidLine);
    } else if (!now.corrections.empty()) {
        trace(now.correctedSamples(), Qt::white, Qt::SolidLine);
    }
}

void RobotPainter::paintWake(int robot) {
    // Long enough to show where a robot is heading, and short enough to draw in every frame.
    constexpr double kWakePixels = 140;
    constexpr std::size_t kMostPoses = 1500;
    const std::span<const Pose> track = scene_.snapshot.robots[robot].track.span();
    if (track.empty()) return;
    const double from_m = track.back().distance_m - kWakePixels / view_.pixels_per_m;
    const std::span<const Pose> recent = track.last(std::min(track.size(), kMostPoses));
    const std::span<const Pose> wake(
        std::ranges::lower_bound(recent, from_m, {}, &Pose::distance_m), recent.end());
    drawCasedLine(painter_, thinned(wake, view_, 3, [](const Pose& pose) { return pose.position; }),
                  robotColour(robot), 2);
}

void RobotPainter::paintRoute(int robot) {
    const RobotLog& log = scene_.snapshot.robots[robot];
    if (!log.route) return;
    // A route with no track is a plan, of which nothing has been driven yet.
    const bool is_plan = log.track.empty();
    std::span<const Waypoint> ahead = is_plan ? std::span(*log.route) : log.routeAhead();
    if (!is_plan)
        ahead = ahead.first(
            std::min<std::size_t>(ahead.size(), 600 / scene_.snapshot.robots.size() + 2));
    QPolygonF line;
    if (!is_plan) line << view_.map(log.track.back().position);
    for (const Waypoint& waypoint : ahead) line << view_.map(waypoint.position);
    if (is_plan) {
        drawCasedLine(painter_, line, robotColour(robot), 1.6);
    } else if (isScreen(painter_) && isSlowToCase(line, scene_.snapshot.robots.size())) {
        // The dark shows between the dashes, in place of a casing.
        drawLine(painter_, line, kCasing, fastLineWidth(painter_));
        drawLine(painter_, line, robotColour(robot), fastLineWidth(painter_), Qt::DashLine);
    } else {
        drawCasedLine(painter_, line, robotColour(robot), 1.1, Qt::DashLine);
    }
    // More dots than this would hide the robots among them.
    constexpr int kMostGoalsMarked = 12;
    if (is_plan || std::ranges::count(ahead, true, &Waypoint::is_goal) > kMostGoalsMarked) return;
    painter_.setPen(QPen(Qt::white, 1));
    painter_.setBrush(robotColour(robot));
    for (const Waypoint& waypoint : ahead) {
        if (waypoint.is_goal) painter_.drawEllipse(view_.map(waypoint.position), 3, 3);
    }
}

void RobotPainter::paintLinks() {
    // Casing more would take the time of a frame.
    constexpr qsizetype kMostCased = 60;
    std::vector<Point> places;
    for (const RobotLog& robot : scene_.snapshot.robots) {
        if (!robot.track.empty()) places.push_back(robot.track.back().position);
    }
    QList<QLineF> links;
    for (std::size_t i = 0; i < places.size(); ++i) {
        for (std::size_t k = 0; k < i; ++k) {
            if (distance(places[i], places[k]) < scene_.radio_range_m)
                links << QLineF(view_.map(places[i]), view_.map(places[k]));
        }
    }
    if (links.size() > kMostCased) {
        painter_.setPen(QPen(faded(kLinkColour, 110), fastLineWidth(painter_)));
        return painter_.drawLines(links);
    }
    for (const QLineF& link : links)
        drawCasedLine(painter_, QPolygonF({link.p1(), link.p2()}), kLinkColour, 1.8);
}

void RobotPainter::paintRobot(int robot, Point position, double heading) {
    const double size = scene_.starts.size() > 20 ? 0.65 : 1;
    QTransform place = QTransform::fromTranslate(view_.map(position).x(), view_.map(position).y());
    const QPolygonF hull = place.rotateRadians(-heading)
                               .scale(size, size)
                               .map(QPolygonF({{10, 0}, {-7, 6.5}, {-4, 0}, {-7, -6.5}}));
    painter_.setBrush(robotColour(robot));
    for (const QPen& pen :
         {QPen(kShadow, 3.2 * size, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin),
          QPen(Qt::white, 1.4 * size, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin)}) {
        painter_.setPen(pen);
        painter_.drawPolygon(hull);
    }
    if (!scene_.snapshot.hasFailed(robot)) return;
    const QPointF at = view_.map(position);
    for (const QPointF arm : {QPointF(9, 9), QPointF(9, -9)})
        drawCasedLine(painter_, QPolygonF({at - size * arm, at + size * arm}), kFailureColour, 2.4);
}

}  // namespace transect
