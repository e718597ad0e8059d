#pragma once

#include <optional>

#include "core/algorithms/rag/node.h"
#include "core/geo/point_index.h"

namespace transect::rag {

/// The experts' maps, each over its own square, blended where squares overlap.
class StitchedMap {
public:
    /// An expert reaches `margin_m` beyond its square.
    explicit StitchedMap(double margin_m) : margin_m_(margin_m) {}

    /// Where there is no node yet, the map is `unknown`'s mean and signal variance.
    Prediction predict(const Nodes& nodes, std::span<const Point> points, const Prior& unknown);

private:
    /// An expert's answers, kept until it is retrained or the points change.
    struct Patch {
        ModelPtr expert;
        std::vector<std::size_t> points;
        Prediction prediction;
    };

    double margin_m_;
    std::vector<Point> points_;
    std::optional<PointIndex> index_;
    std::vector<Patch> patches_;
};

}  // namespace transect::rag
