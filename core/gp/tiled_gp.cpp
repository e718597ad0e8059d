#include "core/gp/tiled_gp.h"

#include "core/geo/point_index.h"
#include "core/gp/exact_gp.h"
#include "core/gp/tiling.h"

namespace transect {
namespace {

class TiledGp final : public Model {
public:
    TiledGp(const Prior& prior, std::span<const Observation> observations)
        : prior_(prior), tiling_(prior, observations, Tiling::kPerFineTile) {}

private:
    Prediction predictAt(std::span<const Point> points, const Progress& progress) const override {
        const auto solve = [&](const Observations& near, const std::vector<std::size_t>& members) {
            return exactGp(prior_, near, DenseQueries::Round)->predict(pick(points, members));
        };
        return tiling_.predict(points, solve, progress);
    }

    Prior prior_;
    Tiling tiling_;
};

}  // namespace

ModelPtr tiledGp(const Prior& prior, std::span<const Observation> observations) {
    prior.validate();
    if (observations.empty()) return exactGp(prior, observations);
    return std::make_shared<TiledGp>(prior, observations);
}

}  // namespace transect
