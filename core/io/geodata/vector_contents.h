#pragma once

#include "core/io/geodata/vector_file.h"

namespace transect {

/// What kinds of things a vector file has drawn, which tells an outline from samples.
struct VectorContents {
    /// So few points are the pins that label a drawing.
    static constexpr std::size_t kMostPins = 2;

    std::size_t points = 0;
    std::size_t lines = 0;
    std::size_t polygons = 0;
    /// Of the lines, those that end where they begin, and those that end there or near it.
    std::size_t closed_lines = 0;
    std::size_t loops = 0;
    /// The attribute in which lines have different depths or heights. Empty if there is none.
    std::string level_field;
    /// Whether polygons differ in such an attribute, as the bands between contours do.
    bool has_bands = false;
    /// Whether the lines' vertices differ in height, and whether those of any one line do.
    bool has_heights = false;
    bool has_slopes = false;

    bool hasContours() const { return !level_field.empty() || (has_heights && !has_slopes); }
    bool hasSurveyPoints() const { return points > kMostPins; }
    bool isOutline() const;
};

VectorContents contentsOf(const VectorFile& vectors);

/// The depth or height that an attribute gives a feature. NaN if it has none.
double levelOf(const OGRFeature& feature, const std::string& field);

}  // namespace transect
