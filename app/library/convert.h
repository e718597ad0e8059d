#pragma once

#include "core/base/error.h"
#include "core/gp/model.h"
#include "transect/map.h"

/// The library's types stand apart from the core's, which are then free to change.
namespace transect::api {

inline transect::Point inner(Point p) {
    if (!std::isfinite(p.x) || !std::isfinite(p.y)) fail("a position is not a pair of numbers");
    return {p.x, p.y};
}

inline Path inner(std::span<const Point> points) {
    Path converted;
    for (const Point p : points) converted.push_back(inner(p));
    return converted;
}

inline Point outer(transect::Point p) {
    return {p.x, p.y};
}

inline std::vector<Point> outer(std::span<const transect::Point> points) {
    std::vector<Point> converted;
    for (const transect::Point p : points) converted.push_back(outer(p));
    return converted;
}

inline std::vector<Estimate> estimatesOf(const Model& model, std::span<const Point> points) {
    const transect::Prediction prediction = model.predict(inner(points));
    std::vector<Estimate> estimates;
    for (std::size_t i = 0; i < points.size(); ++i)
        estimates.push_back({prediction.mean[i], prediction.variance[i]});
    return estimates;
}

}  // namespace transect::api
