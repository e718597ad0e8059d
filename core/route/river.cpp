#include "core/route/river.h"

#include "core/base/statistics.h"
#include "core/geo/region_ops.h"
#include "core/geo/router.h"

namespace transect {
namespace {

// In mean widths.
constexpr double kLeastLength = 4;
constexpr double kSectionStep = 0.25;
/// A section ends here if it has met no bank, as in the mouth of a side arm.
constexpr double kLongestHalfSection = 2.5;

/// Evenly spaced points of a line, without `margin_m` at each end.
Path stationsAlong(const Path& line, double step_m, double margin_m) {
    const double length_m = pathLength(line) - 2 * margin_m;
    const int steps = std::max(2, ceilToInt(length_m / step_m));
    Path stations;
    std::size_t leg = 1;
    double passed_m = 0;
    for (int step = 0; step <= steps; ++step) {
        const double along_m = margin_m + length_m * step / steps;
        for (; leg + 1 < line.size() && passed_m + distance(line[leg - 1], line[leg]) <= along_m;
             ++leg)
            passed_m += distance(line[leg - 1], line[leg]);
        const Point heading = direction(angleOf(line[leg] - line[leg - 1]));
        stations.push_back(line[leg - 1] + (along_m - passed_m) * heading);
    }
    return stations;
}

Path smoothed(Path line, int rounds) {
    for (int round = 0; round < rounds; ++round) {
        const Path before = line;
        for (std::size_t i = 1; i + 1 < line.size(); ++i)
            line[i] = lerp(before[i], lerp(before[i - 1], before[i + 1], 0.5), 0.5);
    }
    return line;
}

/// The stretch of water on a line that is nearest to its middle.
Segment waterOn(const Region& water, Point middle, Point half) {
    const std::vector<Segment> pieces = water.clip({middle - half, middle + half});
    if (pieces.empty()) return {middle, middle};
    return std::ranges::min(pieces, {},
                            [&](const Segment& piece) { return piece.distanceTo(middle); });
}

std::vector<Segment> sectionsAlong(const Path& line, const Region& water, double width_m) {
    std::vector<Segment> sections;
    for (std::size_t i = 0; i < line.size(); ++i) {
        const Point ahead = line[std::min(i + 1, line.size() - 1)] - line[i == 0 ? 0 : i - 1];
        const Point right = direction(angleOf(ahead) - kPi / 2);
        sections.push_back(waterOn(water, line[i], kLongestHalfSection * width_m * right));
    }
    return sections;
}

Path centred(Path line, const Region& water, double width_m) {
    constexpr int kRounds = 20;
    constexpr int kSmoothings = 3;
    // In widths. A longer move could carry a station up a side arm.
    constexpr double kLongestMove = 0.15;
    for (int round = 0; round < kRounds; ++round) {
        const std::vector<Segment> sections = sectionsAlong(line, water, width_m);
        for (std::size_t i = 0; i < line.size(); ++i) {
            const Point move = lerp(sections[i].from, sections[i].to, 0.5) - line[i];
            line[i] += std::min(0.5, kLongestMove * width_m / norm(move)) * move;
        }
        line = stationsAlong(smoothed(line, kSmoothings), kSectionStep * width_m, 0);
    }
    return line;
}

/// The line, carried straight on at its last point until it meets the outline.
void runOut(Path& line, const Region& water, double width_m) {
    // The very last stations swing about, so the heading is taken over a width.
    const std::size_t back = std::min<std::size_t>(line.size() - 1, roundToInt(1 / kSectionStep));
    const Point ahead = direction(angleOf(line.back() - line[line.size() - 1 - back]));
    line.push_back(waterOn(water, line.back(), kLongestHalfSection * width_m * ahead).to);
}

double areaBetween(const std::vector<Segment>& sections) {
    double area_m2 = 0;
    for (std::size_t i = 1; i < sections.size(); ++i)
        area_m2 += std::abs(signedArea(
            {sections[i - 1].from, sections[i - 1].to, sections[i].to, sections[i].from}));
    return area_m2;
}

}  // namespace

Path longestWay(const Region& water) {
    constexpr double kShorePoints = 150;
    const Ring& outline = water.parts().front().outer;
    // Islands hardly lengthen it, and nor do the outline's details, but both take long to route
    // round.
    constexpr double kToleranceInSides = 1e-3;
    const Region banks =
        simplified(Region({Polygon{outline, {}}}), kToleranceInSides * std::sqrt(water.area()));
    const Router router(banks, 0);
    std::vector<Router::Anchor> shore;
    for (const Point p : banks.shorePoints(pathLength(outline) / kShorePoints))
        shore.push_back(router.anchor(router.snap(p, 0)));
    const auto furthestFrom = [&](const Router::Anchor& from) {
        return std::ranges::max(
            shore, {}, [&](const Router::Anchor& to) { return router.distance(from, to); });
    };
    const Router::Anchor first = furthestFrom(shore.front());
    return router.path(first, furthestFrom(first)).value_or(Path());
}

std::optional<River> River::of(const Region& water) {
    // The rest lies in side arms, which lanes along the main channel would miss.
    constexpr double kLeastCoveredShare = 0.85;
    // In widths.
    constexpr double kEndMargin = 0.05;
    const Region banks({Polygon{water.parts().front().outer, {}}});
    const Path way = longestWay(banks);
    const double width_m = banks.area() / pathLength(way);
    if (!(pathLength(way) >= kLeastLength * width_m)) return std::nullopt;
    // The way ends in corners, which say nothing of where the river runs.
    Path middle = centred(stationsAlong(way, kSectionStep * width_m, width_m), banks, width_m);
    for (int end = 0; end < 2; ++end) {
        runOut(middle, banks, width_m);
        std::ranges::reverse(middle);
    }
    std::vector<Segment> sections = sectionsAlong(
        stationsAlong(middle, kSectionStep * width_m, kEndMargin * width_m), banks, width_m);
    if (areaBetween(sections) < kLeastCoveredShare * banks.area()) return std::nullopt;
    return River(std::move(sections));
}

Path River::lineAt(double share) const {
    Path line;
    for (const Segment& section : sections_) line.push_back(lerp(section.from, section.to, share));
    return smoothed(std::move(line), 1);
}

double River::lengthM() const {
    return pathLength(lineAt(0.5));
}

double River::widthM() const {
    constexpr double kNarrowerShare = 0.8;
    std::vector<double> widths_m;
    for (const Segment& section : sections_) widths_m.push_back(section.length());
    return quantile(widths_m, kNarrowerShare);
}

bool River::isWinding() const {
    const Path middle = lineAt(0.5);
    const Segment chord{middle.front(), middle.back()};
    const double width_m = widthM();
    return std::ranges::any_of(middle, [&](Point p) { return chord.distanceTo(p) > width_m; });
}

std::vector<Path> River::lanesAlong(int count) const {
    std::vector<Path> lanes;
    for (int lane = 0; lane < count; ++lane) lanes.push_back(lineAt((lane + 0.5) / count));
    return lanes;
}

std::vector<Segment> River::lanesAcross(int count) const {
    std::vector<Segment> lanes;
    for (int lane = 0; lane < count; ++lane) {
        const double place = (lane + 0.5) / count * real(sections_.size() - 1);
        const Segment& before = sections_[floorToInt(place)];
        const Segment& after = sections_[floorToInt(place) + 1];
        const double share = place - std::floor(place);
        lanes.push_back({lerp(before.from, after.from, share), lerp(before.to, after.to, share)});
    }
    return lanes;
}

}  // namespace transect
