#include "core/workflow/water_body.h"

#include "core/field/length_unit.h"
#include "core/io/geodata/contours.h"
#include "core/io/table/heading.h"

namespace transect {
namespace {

/// The grid of the sums gives a volume to about this share of it.
constexpr double kGridErrorShare = 1e-3;

/// Gives a field's volume below a depth.
AreaSums::Sum volumeOf(const WaterBody& water, double depth_m) {
    const double scale = water.area_m2 * std::abs(water.scale.unit_m);
    return [scale, deeper = water.scale.deeperThan(depth_m)](const RankedValues& field) {
        return scale * field.meanExcess(deeper);
    };
}

std::vector<WaterBody::Level> levelsOf(const WaterBody& water) {
    constexpr int kUsualLevels = 12;
    const double step_m = contourInterval(0, water.greatest_depth_m, kUsualLevels);
    const RankedValues& map = water.sums->map();
    std::vector<WaterBody::Level> levels{{0, water.area_m2, water.volume_m3}};
    for (int step = 1; step * step_m < water.greatest_depth_m; ++step) {
        const double depth_m = step * step_m;
        levels.push_back({depth_m, water.area_m2 * map.shareBeyond(water.scale.deeperThan(depth_m)),
                          volumeOf(water, depth_m)(map)});
    }
    return levels;
}

/// For heights of a bed, whose shore is the water's height.
std::optional<DepthScale> scaleOfHeights(const FittedSurvey& survey) {
    // No depth is greatest at the shore, so values that nearly all lie below it are heights.
    constexpr double kLeastShareBelow = 0.9;
    const auto& shore = survey.learned.setting().shore;
    if (!shore) return std::nullopt;
    const Quantity& quantity = survey.quantity;
    const double surface = survey.learned.transform.back(shore->value());
    const bool is_height = Heading(quantity.name).isHeight();
    const std::optional<double> unit_m =
        quantity.unit.empty() && (is_height || quantity.isDepth()) ? 1 : metresIn(quantity.unit);
    const auto below = std::ranges::count_if(
        survey.observations, [&](const Observation& sample) { return sample.value < surface; });
    const bool lies_below = real(below) >= kLeastShareBelow * real(survey.observations.size());
    // Negative depths may have a shore of -0.3, and still count from 0.
    const bool is_of_depths = std::abs(surface) < 1e-9 || (quantity.isDepth() && surface < 0);
    if (!unit_m || is_of_depths || !(is_height || lies_below)) return std::nullopt;
    return DepthScale{surface, -*unit_m};
}

std::optional<DepthScale> depthScaleOf(const FittedSurvey& survey) {
    if (const std::optional<double> unit_m = metresOfDepth(survey)) return DepthScale{0, *unit_m};
    return scaleOfHeights(survey);
}

}  // namespace

std::optional<double> metresOfDepth(const FittedSurvey& survey) {
    const LearnedModel& learned = survey.learned;
    const auto& shore = learned.setting().shore;
    const bool is_0_at_shore = shore && std::abs(learned.transform.back(shore->value())) < 1e-9;
    if ((!survey.quantity.isDepth() && !is_0_at_shore) || scaleOfHeights(survey))
        return std::nullopt;
    const std::optional<double> unit_m =
        survey.quantity.unit.empty() ? 1 : metresIn(survey.quantity.unit);
    if (!unit_m) return std::nullopt;
    // The window asks this on its own thread, and so many readings settle the sign.
    constexpr std::size_t kReadings = 2000;
    const std::size_t stride = 1 + survey.observations.size() / kReadings;
    double sum = 0;
    for (std::size_t i = 0; i < survey.observations.size(); i += stride)
        sum += survey.observations[i].value;
    return sum < 0 ? -*unit_m : *unit_m;
}

Amount WaterBody::volumeBelow(double depth_m) const {
    const Spread whole = spreadOf(sums->inEach(volumeOf(*this, 0)));
    const Spread left = spreadOf(sums->inEach(volumeOf(*this, depth_m)));
    // The mean of the draws is a hair off the map's volume, and a report must not show two.
    const double left_m3 = whole.mean > 0 ? volume_m3 * left.mean / whole.mean : 0;
    return Amount::around(left_m3, std::hypot(left.deviation(), kGridErrorShare * left_m3), 0);
}

std::optional<WaterBody> measureWater(const FittedSurvey& survey, const Progress& progress) {
    if (!depthScaleOf(survey) || survey.boundary.spreadPoints(1).empty()) return std::nullopt;
    return measureWater(survey,
                        std::make_shared<const AreaSums>(survey, survey.boundary, progress));
}

std::optional<WaterBody> measureWater(const FittedSurvey& survey,
                                      const std::shared_ptr<const AreaSums>& sums) {
    const std::optional<DepthScale> scale = depthScaleOf(survey);
    if (!scale) return std::nullopt;
    WaterBody water{.area_m2 = sums->area().area(), .scale = *scale, .sums = sums};
    water.volume_m3 = volumeOf(water, 0)(sums->map());
    water.volume_sd_m3 = water.volumeBelow(0).sd;
    const Observation& deepest = scale->unit_m > 0 ? sums->greatest() : sums->least();
    water.greatest_depth_m = std::max(0.0, scale->unit_m * (deepest.value - scale->surface));
    water.deepest = deepest.position;
    water.value_at_deepest = scale->deeperThan(water.greatest_depth_m).level;
    water.levels = levelsOf(water);
    return water;
}

Json describeWater(const WaterBody& water) {
    Json json{{"area_m2", water.area_m2},
              {"volume_m3", water.volume_m3},
              {"volume_sd_m3", water.volume_sd_m3},
              {"mean_depth_m", water.meanDepthM()},
              {"max_depth_m", water.greatest_depth_m}};
    for (const WaterBody::Level& level : water.levels)
        json["by_level"].push_back({{"depth_m", level.depth_m},
                                    {"area_m2", level.area_m2},
                                    {"volume_m3", level.volume_m3}});
    return json;
}

}  // namespace transect
