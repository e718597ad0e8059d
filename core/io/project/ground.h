#pragma once

#include <map>
#include <optional>

#include "core/field/field.h"
#include "core/geo/current.h"
#include "core/io/geodata/frame.h"

namespace transect {

/// What a field's file holds, in the local frame.
struct FieldData {
    Frames frames;
    std::optional<double> frame_s;
    Quantity quantity;
    /// Where it has values.
    Region outline;
};

/// Everything that a scenario takes from other files. With it, the scenario needs none of them.
struct Ground {
    Frame frame;
    /// From the area's file; empty without one.
    Region outline;
    Region keep_outs;
    FieldData field;
    FieldData density;
    /// By file name.
    std::map<std::string, std::shared_ptr<const Raster>> pictures;
    /// From the current's file.
    Current current;
};

}  // namespace transect
