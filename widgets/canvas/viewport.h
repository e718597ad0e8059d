#pragma once

#include <QPainterPath>
#include <QRectF>
#include <QTransform>

#include "core/geo/region.h"

namespace transect {

/// Which part of the local frame a rectangle of the screen or page shows, north up.
struct Viewport {
    QRectF rect;
    Point centre;
    double pixels_per_m = 1;

    static Viewport fitting(const Box& box, const QRectF& rect) {
        return {
            rect, box.centre(),
            std::max(1e-12, std::min(rect.width() / box.width(), rect.height() / box.height()))};
    }

    QPointF map(Point p) const {
        return rect.center() + pixels_per_m * QPointF(p.x - centre.x, centre.y - p.y);
    }
    Point unmap(QPointF pixel) const {
        const QPointF offset = (pixel - rect.center()) / pixels_per_m;
        return {centre.x + offset.x(), centre.y - offset.y()};
    }
    QRectF map(const Box& box) const {
        return {map(Point{box.min.x, box.max.y}), map(Point{box.max.x, box.min.y})};
    }
    Box visible() const { return {unmap(rect.bottomLeft()), unmap(rect.topRight())}; }

    QPolygonF map(std::span<const Point> points) const {
        QPolygonF polygon;
        polygon.reserve(std::ssize(points));
        for (const Point p : points) polygon << map(p);
        return polygon;
    }
    QPainterPath map(const std::vector<Polygon>& polygons) const {
        QPainterPath path;
        for (const Polygon& polygon : polygons) {
            for (const Ring* ring : polygon.rings()) {
                path.addPolygon(map(*ring));
                path.closeSubpath();
            }
        }
        return path;
    }

    /// Zooms while the place under `pixel` stays there.
    void zoom(double factor, QPointF pixel) {
        const Point fixed = unmap(pixel);
        pixels_per_m *= factor;
        centre += fixed - unmap(pixel);
    }
    void pan(QPointF pixels) { centre = unmap(rect.center() - pixels); }

    bool operator==(const Viewport&) const = default;
};

}  // namespace transect
