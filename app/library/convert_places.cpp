#include "app/library/convert_places.h"

#include "app/library/convert.h"

namespace transect::api {
namespace {

/// By the library's number for each, from -1.
constexpr std::array kLimits{Limit::Below, Limit::None, Limit::Above};

transect::Point placed(Point given, const Crs& crs) {
    const transect::Point position = inner(given);
    if (!isInRange(position, crs))
        fail("the position {}, {} does not exist in {}; check that x or longitude comes first",
             given.x, given.y, crs.empty() ? "plain metres" : crs.name);
    return position;
}

}  // namespace

transect::Survey inner(const Survey& survey) {
    if (!survey.limits.empty() && survey.limits.size() != survey.samples.size())
        fail("there are {} limits for {} samples", survey.limits.size(), survey.samples.size());
    transect::Survey converted{.crs = Crs::parse(survey.crs)};
    if (!survey.name.empty()) converted.quantity.name = survey.name;
    converted.quantity.unit = survey.unit;
    converted.samples.reserve(survey.samples.size());
    for (const Sample& sample : survey.samples) {
        const std::size_t row = converted.samples.size();
        if (!std::isfinite(sample.value)) fail("the value of sample {} is not a number", row);
        if (std::isinf(sample.time_s)) fail("the time of sample {} is infinite", row);
        if (sample.robot < 0)
            fail("the robot of sample {} is {}, but they count from 0", row, sample.robot);
        SurveyPoint point{placed(sample.position, converted.crs), sample.value, sample.time_s, row,
                          sample.robot};
        if (!survey.limits.empty())
            point.limit = kLimits[std::clamp(survey.limits[row], -1, 1) + 1];
        converted.samples.push_back(point);
    }
    return converted;
}

Survey outer(const transect::Survey& survey) {
    Survey converted{
        .crs = survey.crs.definition(), .name = survey.quantity.name, .unit = survey.quantity.unit};
    for (const SurveyPoint& sample : survey.samples) {
        converted.samples.push_back(
            {outer(sample.position), sample.value, sample.time_s, sample.robot});
        converted.limits.push_back(
            static_cast<int>(std::ranges::find(kLimits, sample.limit) - kLimits.begin()) - 1);
    }
    if (std::ranges::count(converted.limits, 0) == std::ssize(converted.limits))
        converted.limits.clear();
    return converted;
}

transect::Outline inner(const Outline& outline, const Crs& usual) {
    transect::Outline converted{.crs = outline.crs.empty() ? usual : Crs::parse(outline.crs)};
    for (const std::vector<std::vector<Point>>& rings : outline.waters) {
        Polygon& water = converted.polygons.emplace_back();
        if (rings.empty()) fail("a body of water has no edge");
        for (const std::vector<Point>& given : rings) {
            Ring& ring = water.outer.empty() ? water.outer : water.holes.emplace_back();
            for (const Point vertex : given) ring.push_back(placed(vertex, converted.crs));
            if (ring.size() > 1 && ring.front() == ring.back()) ring.pop_back();
            if (ring.size() < 3) fail("an outline needs three corners, but has {}", ring.size());
        }
    }
    return converted;
}

std::vector<Path> shorelineOf(const Outline& outline) {
    std::vector<Path> lines;
    for (const std::vector<Point>& line : outline.shoreline) {
        if (line.size() < 2) fail("a shoreline needs two points, but has {}", line.size());
        lines.push_back(inner(line));
    }
    return lines;
}

std::vector<std::string> namesOf(const std::vector<std::filesystem::path>& files) {
    if (files.empty()) fail("no file is given");
    return {files.begin(), files.end()};
}

}  // namespace transect::api
