#include "core/model/inputs.h"

#include "core/geo/point_index.h"

namespace transect {

Inputs Inputs::of(std::span<const Observation> readings) {
    Inputs inputs{positionsOf(readings)};
    for (const Observation& reading : readings) {
        inputs.times_s.push_back(reading.time_s);
        inputs.depths_m.push_back(reading.depth_m);
    }
    return inputs;
}

Inputs Inputs::rows(const std::vector<std::size_t>& which) const {
    const auto rowsOf = [&](const std::vector<double>& column) {
        return column.empty() ? column : pick(column, which);
    };
    Inputs some{pick(positions, which), rowsOf(times_s), rowsOf(depths_m)};
    for (const auto& [name, column] : covariates) some.covariates[name] = rowsOf(column);
    return some;
}

Inputs Inputs::filledFrom(const Slice& slice) const {
    const auto fill = [&](std::vector<double>& column, double usual) {
        column.resize(size(), kNoValue);
        std::ranges::replace_if(
            column, [](double number) { return std::isnan(number); }, usual);
    };
    Inputs filled = *this;
    fill(filled.times_s, slice.time_s);
    fill(filled.depths_m, slice.depth_m);
    return filled;
}

}  // namespace transect
