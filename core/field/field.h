#pragma once

#include "core/field/shape.h"

namespace transect {

/// What a field's values are.
struct Quantity {
    std::string name = "Value";
    std::string unit;

    /// "Depth (m)".
    std::string label() const { return unit.empty() ? name : name + " (" + unit + ")"; }
    std::string varianceUnit() const;
    /// Whether the name is that of a depth of water.
    bool isDepth() const;
    /// Whether it is a part of a whole, by its unit or its name.
    bool isShare() const;
    bool isInPercent() const;
    /// Whether the name is that of a direction, and the unit no other than degrees.
    bool isDirection() const;

    bool operator==(const Quantity&) const = default;
};

using Frames = std::vector<std::shared_ptr<const Raster>>;

struct FieldRecipe {
    /// Each stands for `frame_s`. With none, the field begins as `base` everywhere.
    Frames frames;
    double frame_s = kInfinity;
    /// Whether the frames start over after the last, or it stays.
    bool repeat = false;
    double base = 0;
    std::vector<Shape> shapes;
    /// Shapes are painted on this many cells along the longer side of `bounds`.
    Box bounds;
    int cells = 512;
    double least = -kInfinity;
    double most = kInfinity;

    bool operator==(const FieldRecipe&) const = default;
};

/// A true field or a density: a value at each place and time. Immutable.
class Field {
public:
    /// Where `recipe` only adds shapes to that of `earlier`, just those are painted.
    explicit Field(FieldRecipe recipe, const Field* earlier = nullptr);

    double at(Point p, double time_s) const;
    std::vector<double> at(std::span<const Point> points, double time_s) const;

    bool changes() const { return frames_.size() > 1 || !moving_.empty(); }
    /// The field at its own resolution, for showing.
    std::shared_ptr<const Raster> picture(double time_s) const;
    /// A copy of picture() on the grid that shapes are painted on.
    Raster canvas(double time_s) const;
    const FieldRecipe& recipe() const { return recipe_; }

private:
    const std::shared_ptr<const Raster>& frameAt(double time_s) const;
    Raster onCanvas(const Raster& frame) const;

    FieldRecipe recipe_;
    Frames frames_;
    std::vector<Shape> moving_;
};

using FieldPtr = std::shared_ptr<const Field>;

}  // namespace transect
