#include "core/workflow/water_body.h"

#include "core/field/length_unit.h"
#include "core/io/geodata/contours.h"
#include "core/io/table/heading.h"

namespace transect {
namespace {

/// A grid of so many points gives the mean depth to about this share of it.
constexpr double kPoints = 12'000;
constexpr double kGridErrorShare = 1e-3;
/// So many draws give a deviation to 5 %, and need no finer a grid than this for it.
constexpr std::size_t kDraws = 200;
constexpr double kDrawnPoints = 3000;

/// How much the mean over the water differs among possible fields.
double deviationOfMean(const FittedSurvey& survey, const Progress& progress) {
    const std::vector<Point> points = survey.boundary.spreadPoints(kDrawnPoints);
    std::vector<double> means;
    for (const std::vector<double>& draw :
         survey.posterior(progress)->draws(points, kDraws, 1, progress))
        means.push_back(spreadOf(draw).mean);
    return spreadOf(means).deviation();
}

std::vector<WaterBody::Level> levelsOf(const std::vector<double>& depths_m,
                                       const WaterBody& water) {
    constexpr int kUsualLevels = 12;
    const double step_m = contourInterval(0, water.greatest_depth_m, kUsualLevels);
    const double share_m2 = water.area_m2 / real(depths_m.size());
    std::vector<WaterBody::Level> levels;
    for (int step = 0; step == 0 || step * step_m < water.greatest_depth_m; ++step) {
        WaterBody::Level level{step * step_m};
        for (const double depth_m : depths_m) {
            if (depth_m < level.depth_m) continue;
            level.area_m2 += share_m2;
            level.volume_m3 += share_m2 * (depth_m - level.depth_m);
        }
        levels.push_back(level);
    }
    return levels;
}

/// A value less `surface`, times `unit_m`, is a depth in positive metres.
struct DepthScale {
    double surface = 0;
    double unit_m = 1;
};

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
    return spreadOf(survey.observations).mean < 0 ? -*unit_m : *unit_m;
}

std::optional<WaterBody> measureWater(const FittedSurvey& survey, const Progress& progress) {
    const std::optional<DepthScale> scale = depthScaleOf(survey);
    if (!scale || survey.boundary.empty()) return std::nullopt;
    const std::vector<Point> points = survey.boundary.spreadPoints(kPoints);
    if (points.empty()) return std::nullopt;
    const Prediction map =
        survey.model->predict(points, progress.pinned("Measuring the volume", 0.5));
    std::vector<double> depths_m;
    for (const double mean : map.mean)
        depths_m.push_back(std::max(0.0, scale->unit_m * (mean - scale->surface)));

    WaterBody water{survey.boundary.area()};
    water.volume_m3 = water.area_m2 * spreadOf(depths_m).mean;
    const double of_map_m3 = water.area_m2 * std::abs(scale->unit_m) *
                             deviationOfMean(survey, progress.pinned("Measuring the volume", 0.8));
    water.volume_sd_m3 = std::hypot(of_map_m3, kGridErrorShare * water.volume_m3);
    const auto deepest = std::ranges::max_element(depths_m);
    water.greatest_depth_m = *deepest;
    water.deepest = points[deepest - depths_m.begin()];
    water.value_at_deepest = scale->surface + *deepest / scale->unit_m;
    water.levels = levelsOf(depths_m, water);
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
