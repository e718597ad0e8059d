#include "core/algorithms/rag/stitched_map.h"

#include "core/base/parallel.h"

namespace transect::rag {

Prediction StitchedMap::predict(const Nodes& nodes, std::span<const Point> points,
                                const Prior& unknown) {
    if (!index_ || !std::ranges::equal(points, points_)) {
        points_.assign(points.begin(), points.end());
        index_.emplace(points_);
        patches_.clear();
    }
    patches_.resize(nodes.size());
    parallelFor(nodes.size(), [&](std::size_t i) {
        Patch& patch = patches_[i];
        if (patch.expert == nodes[i].expert) return;
        patch.expert = nodes[i].expert;
        const Box reach = nodes[i].square().grown(margin_m_);
        patch.points = index_->within(nodes[i].centre, reach.diagonal() / 2);
        std::erase_if(patch.points,
                      [&](std::size_t point) { return !reach.contains(points[point]); });
        patch.prediction = patch.expert->predict(pick(points, patch.points));
    });

    Prediction result(points.size());
    std::vector<double> weights(points.size());
    for (std::size_t i = 0; i < nodes.size(); ++i) {
        const Patch& patch = patches_[i];
        for (std::size_t k = 0; k < patch.points.size(); ++k) {
            const std::size_t point = patch.points[k];
            const Point offset =
                (points[point] - nodes[i].centre) / (nodes[i].size_m / 2 + margin_m_);
            // Small nodes were sampled more closely, so they count for more.
            const double weight = (square((1 - square(offset.x)) * (1 - square(offset.y))) + 1e-9) /
                                  square(nodes[i].size_m);
            weights[point] += weight;
            result.mean[point] += weight * patch.prediction.mean[k];
            result.variance[point] += weight * patch.prediction.variance[k];
        }
    }
    for (std::size_t point = 0; point < points.size(); ++point) {
        result.mean[point] =
            weights[point] > 0 ? result.mean[point] / weights[point] : unknown.mean;
        result.variance[point] = weights[point] > 0 ? result.variance[point] / weights[point]
                                                    : unknown.kernel.signal_var;
    }
    return result;
}

}  // namespace transect::rag
