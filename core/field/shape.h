#pragma once

#include <memory>
#include <string>

#include "core/geo/grid.h"

namespace transect {

enum class ShapeKind { Blob, Front, Polygon, Stroke, Random, Picture };
enum class Blend { Add, Subtract, Set, Smooth };

/// One drawn element of a field. Shapes are applied in order, each on top of those before.
struct Shape {
    ShapeKind kind = ShapeKind::Blob;
    Blend blend = Blend::Add;
    /// The centre of a blob or a random patch (none: everywhere); the vertices of a front, polygon
    /// or stroke; opposite corners of a picture.
    Path points;
    /// The height that is added or set; for a random field its deviation; for smoothing a share.
    double value = 1;
    /// The deviation of a blob or a patch, the radius of a brush, or the width of an edge.
    double size_m = 10;
    /// A blob's deviation across `angle_deg`, as a multiple of `size_m`.
    double aspect = 1;
    double angle_deg = 0;
    /// The share of a brush's radius over which it fades.
    double softness = 0.5;
    /// Of a random field, or the wavelength of a front's waves.
    double length_m = 50;
    /// The amplitude of a front's waves.
    double wave_m = 0;
    double seed = 1;
    /// A blob with a velocity bounces around inside the field's bounds.
    Point velocity_mps;
    std::string file;
    /// The picture's brightness from 0 to 1.
    std::shared_ptr<const Raster> picture;

    bool moves() const { return kind == ShapeKind::Blob && velocity_mps != Point{}; }
    /// A Gaussian of height 1 at `centre`.
    double bell(Point p, Point centre) const;

    bool operator==(const Shape&) const = default;
};

void paint(const Shape& shape, Raster& canvas);

/// Paints a stroke while it is being drawn, at a cost that follows its newest piece only.
class StrokePainter {
public:
    /// The brush's own points are not painted.
    StrokePainter(Shape brush, Raster& canvas);

    /// Returns the box that changed.
    Box lineTo(Point point);

private:
    double blurred(int column, int row) const;

    Shape brush_;
    Raster& canvas_;
    std::vector<double> before_;
    std::vector<float> cover_;
    /// Summed areas of `before_`, for smoothing.
    std::vector<double> sums_;
    Path drawn_;
};

}  // namespace transect
