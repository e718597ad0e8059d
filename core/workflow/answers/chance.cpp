#include "core/workflow/answers/chance.h"

#include "core/geo/point_index.h"
#include "core/geo/region_ops.h"
#include "core/model/change_field.h"

namespace transect {
namespace {

/// The score at which the chance is 100 less LimitLines::kSurePercent.
constexpr double kSureScore = 1.281552;
/// It stands for certainty, and still lets a contour be placed between two cells.
constexpr double kLargestScore = 1000;

Prediction modelledAt(const FittedSurvey& survey, const Inputs& points, const Progress& progress) {
    if (survey.isOfDirections()) fail("a direction is neither above nor below a level");
    if (points.size() == 0) return Prediction();
    if (dynamic_cast<const ChangeField*>(survey.model.get()))
        return survey.model->predict(points.positions, progress);
    return survey.posterior(progress)->marginals(points, progress).modelled;
}

}  // namespace

double chanceOfScore(double score) {
    return std::erfc(-score / std::numbers::sqrt2) / 2;
}

bool isInDoubt(double score) {
    return std::abs(score) < kSureScore;
}

Chances::Chances(const FittedSurvey& survey, const Inputs& points, const Progress& progress)
    : modelled_(modelledAt(survey, points, progress)),
      transform_(survey.learned.transform),
      lowest_(survey.learned.lowest),
      highest_(survey.learned.highest) {}

std::vector<double> Chances::scoresOf(const Threshold& threshold) const {
    const double level = threshold.level;
    double modelled_level = transform_.forward(level);
    // No value lies beyond the transform's reach, or beyond the limits that the map keeps to.
    if (std::isnan(modelled_level))
        modelled_level = level < transform_.back(0) ? -kInfinity : kInfinity;
    if (threshold.is_above ? level < lowest_ : level <= lowest_) modelled_level = -kInfinity;
    if (threshold.is_above ? level >= highest_ : level > highest_) modelled_level = kInfinity;
    std::vector<double> scores(modelled_.mean.size());
    for (std::size_t i = 0; i < scores.size(); ++i) {
        const double above = modelled_.mean[i] - modelled_level;
        const double score =
            (threshold.is_above ? above : -above) / std::sqrt(modelled_.variance[i]);
        // A value that is known to be the level itself is not beyond it.
        scores[i] =
            std::isnan(score) ? -kLargestScore : std::clamp(score, -kLargestScore, kLargestScore);
    }
    return scores;
}

std::vector<double> Chances::of(const Threshold& threshold) const {
    std::vector<double> chances = scoresOf(threshold);
    std::ranges::transform(chances, chances.begin(), chanceOfScore);
    return chances;
}

ChanceMap::ChanceMap(const FittedSurvey& survey, Region area, double cells,
                     const Progress& progress)
    : area_(std::move(area)),
      grid_(Grid::withCells(area_.bounds().grown(area_.bounds().longerSide() / 100), cells)),
      cells_(area_.cellsOf(grid_)),
      chances_(survey, {pick(grid_.centres(), cells_)}, progress) {}

Raster ChanceMap::scoresOf(const Threshold& threshold) const {
    Raster raster = Raster::filled(grid_, kNoValue);
    const std::vector<double> scores = chances_.scoresOf(threshold);
    for (std::size_t i = 0; i < cells_.size(); ++i) raster.values[cells_[i]] = scores[i];
    raster.extend(2);
    return raster;
}

std::vector<Path> limitContourOf(const Raster& scores, const Region& area) {
    std::vector<Path> lines;
    // With so wide an interval, the only contour is that of 0.
    for (const Contour& contour : traceContours(scores, 2 * kLargestScore))
        std::ranges::move(partsInside(contour.line, area), std::back_inserter(lines));
    return lines;
}

LimitLines limitLinesOf(const Raster& scores, const Region& area) {
    Raster sureness = scores;
    for (double& value : sureness.values) value = std::abs(value) / kSureScore;
    return {limitContourOf(scores, area), intersection(regionUnderOne(std::move(sureness)), area)};
}

}  // namespace transect
