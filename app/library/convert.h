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

inline Point outer(transect::Point p) {
    return {p.x, p.y};
}

inline std::vector<Point> outer(std::span<const transect::Point> points) {
    std::vector<Point> converted;
    for (const transect::Point p : points) converted.push_back(outer(p));
    return converted;
}

inline std::vector<Estimate> estimatesOf(const Model& model, std::span<const Point> points) {
    Path places;
    for (const Point p : points) places.push_back(inner(p));
    const Prediction prediction = model.predict(places);
    std::vector<Estimate> estimates;
    for (std::size_t i = 0; i < points.size(); ++i)
        estimates.push_back({prediction.mean[i], prediction.variance[i]});
    return estimates;
}

}  // namespace transect::api
