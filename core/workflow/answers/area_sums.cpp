#include "core/workflow/answers/area_sums.h"

#include <numeric>

#include "core/base/random.h"
#include "core/geo/point_index.h"
#include "core/geo/sample_spacing.h"
#include "core/model/change_field.h"

namespace transect {
namespace {

/// The water that a survey's readings reach.
class WaterColumn {
public:
    WaterColumn(const Observations& readings, Region area) : area_(std::move(area)) {
        // About as many as there are casts or dives, each with the deepest reading near it.
        constexpr std::size_t kMostPlaces = 60;
        const std::vector<Point> positions = positionsOf(readings);
        const std::vector<Point> places =
            pick(positions, thinned(positions, Box::of(positions).diagonal() / 50, kMostPlaces));
        places_ = PointIndex(places);
        bottoms_m_.resize(places.size());
        for (const Observation& reading : readings) {
            double& bottom_m = bottoms_m_[places_.nearest(reading.position, 1).front()];
            bottom_m = std::fmax(bottom_m, static_cast<double>(reading.depth_m));
        }
        std::vector<double> depths_m;
        for (const Point p : area_.spreadPoints(4000)) depths_m.push_back(bottomAt(p));
        depths_m_ = spreadOf(depths_m);
        if (!(depths_m_.mean > 0))
            fail("no reading lies below the surface, so there is no water to sum");
    }

    double volumeM3() const { return area_.area() * depths_m_.mean; }

    /// Each place gets one depth. Steps of the golden ratio spread those evenly among neighbours.
    Inputs spread(double count) const {
        Inputs inputs;
        double share = 0.5;
        for (const Point p : area_.spreadPoints(count * depths_m_.max / depths_m_.mean)) {
            share = std::fmod(share + std::numbers::phi, 1);
            if (share * depths_m_.max > bottomAt(p)) continue;
            inputs.positions.push_back(p);
            inputs.depths_m.push_back(share * depths_m_.max);
        }
        return inputs;
    }

private:
    double bottomAt(Point p) const { return bottoms_m_[places_.nearest(p, 1).front()]; }

    Region area_;
    PointIndex places_{{}};
    std::vector<double> bottoms_m_;
    Spread depths_m_;
};

}  // namespace

Posterior::Draws drawsOf(const FittedSurvey& survey, std::span<const Point> points,
                         std::size_t count, std::uint64_t seed, const Progress& progress) {
    if (const auto* change = dynamic_cast<const ChangeField*>(survey.model.get()))
        return change->draws(points, count, seed, progress);
    return survey.posterior(progress)->draws(points, count, seed, progress);
}

Amount Amount::among(const std::vector<double>& possible) {
    constexpr double kTailShare = 0.025;
    const Spread spread = spreadOf(possible);
    std::vector<double> negated = possible;
    for (double& value : negated) value = -value;
    // A rare large value can take the mean beyond the interval.
    return {spread.mean, std::min(spread.mean, quantile(possible, kTailShare - 1e-9)),
            std::max(spread.mean, -quantile(negated, kTailShare - 1e-9)), spread.deviation()};
}

Amount Amount::around(double value, double sd, double least, double most) {
    const auto limited = [&](double number) { return std::clamp(number, least, most); };
    return {limited(value), limited(value - kDeviationsFor95 * sd),
            limited(value + kDeviationsFor95 * sd), sd};
}

Amount Amount::times(double factor) const {
    return {factor * value, std::min(factor * low, factor * high),
            std::max(factor * low, factor * high), std::abs(factor) * sd};
}

void addAmount(Json& json, const std::string& name, const std::string& unit, const Amount& amount) {
    const std::string ending = unit.empty() ? "" : "_" + unit;
    json[name + ending] = amount.value;
    json[name + "_low" + ending] = amount.low;
    json[name + "_high" + ending] = amount.high;
}

RankedValues::RankedValues(std::vector<double> values)
    : values_(std::move(values)), sums_(values_.size() + 1) {
    std::ranges::sort(values_);
    std::partial_sum(values_.begin(), values_.end(), sums_.begin() + 1);
}

std::size_t RankedValues::countBeyond(const Threshold& threshold) const {
    return threshold.is_above
               ? values_.end() - std::ranges::upper_bound(values_, threshold.level)
               : std::ranges::lower_bound(values_, threshold.level) - values_.begin();
}

double RankedValues::shareBeyond(const Threshold& threshold) const {
    return real(countBeyond(threshold)) / real(values_.size());
}

double RankedValues::meanExcess(const Threshold& threshold) const {
    const std::size_t count = countBeyond(threshold);
    const double sum =
        threshold.is_above ? sums_.back() - sums_[values_.size() - count] : sums_[count];
    return std::abs(sum - threshold.level * real(count)) / real(values_.size());
}

AreaSums::AreaSums(const FittedSurvey& survey, const Region& area, const Progress& progress)
    : AreaSums(
          survey, area, area.area(), [&](double count) { return Inputs{area.spreadPoints(count)}; },
          progress) {}

AreaSums AreaSums::rough(const FittedSurvey& survey, const Region& area, const Progress& progress) {
    constexpr double kShareOfPoints = 0.15;
    const auto spread = [&](double count) {
        return Inputs{area.spreadPoints(kShareOfPoints * count)};
    };
    return {survey, area, area.area(), spread, progress};
}

AreaSums AreaSums::ofColumn(const FittedSurvey& survey, const Region& area,
                            const Progress& progress) {
    const WaterColumn column(survey.observations, area);
    const auto spread = [&](double count) { return column.spread(count); };
    return {survey, area, column.volumeM3(), spread, progress};
}

AreaSums::AreaSums(const FittedSurvey& survey, Region area, double extent, const Spreader& spread,
                   const Progress& progress)
    : area_(std::move(area)), extent_(extent) {
    // A grid of so many points gives a mean depth to about a thousandth of it.
    constexpr double kMapPoints = 12'000;
    // So many draws give a deviation to 5 %, and need no finer a grid than this for it.
    constexpr std::size_t kDraws = 200;
    constexpr double kDrawnPoints = 3000;
    constexpr std::string_view kStage = "Summing over the area";
    Inputs inputs = spread(kMapPoints);
    const Inputs drawn = spread(kDrawnPoints);
    if (inputs.size() == 0 || drawn.size() == 0) fail("the area is too narrow to sum over");
    const auto fine_count = static_cast<std::ptrdiff_t>(inputs.size());
    // Both grids are mapped at once, since most of the work is in the samples.
    std::ranges::copy(drawn.positions, std::back_inserter(inputs.positions));
    std::ranges::copy(drawn.depths_m, std::back_inserter(inputs.depths_m));
    const std::vector<Point>& points = inputs.positions;
    const Prediction fine = survey.predict(inputs, progress.pinned(kStage, 0.2));
    coarse_map_ = RankedValues({fine.mean.begin() + fine_count, fine.mean.end()});

    std::vector<double> map(fine.mean.begin(), fine.mean.begin() + fine_count);
    std::vector<double> raised = map;
    std::vector<double> lowered = map;
    for (std::size_t i = 0; i < map.size(); ++i) {
        raised[i] += (fine.highAt(i) - map[i]) / kDeviationsFor95;
        lowered[i] += (fine.lowAt(i) - map[i]) / kDeviationsFor95;
    }
    raised_ = RankedValues(std::move(raised));
    lowered_ = RankedValues(std::move(lowered));
    const auto [least, greatest] = std::ranges::minmax_element(map);
    least_ = {points[least - map.begin()], *least};
    greatest_ = {points[greatest - map.begin()], *greatest};
    map_ = RankedValues(std::move(map));

    const Progress of_draws = progress.pinned(kStage, 0.7);
    Posterior::Draws draws = drawn.depths_m.empty()
                                 ? drawsOf(survey, drawn.positions, kDraws, 1, of_draws)
                                 : survey.posterior()->drawsAt(drawn, kDraws, 1, of_draws);
    for (std::vector<double>& draw : draws) draws_.emplace_back(std::move(draw));
}

std::vector<double> AreaSums::inEach(const Sum& sum) const {
    // What the draws' coarse grid misses of the map, it misses of each of them too.
    const double missed = sum(map_) - sum(coarse_map_);
    std::vector<double> sums;
    sums.reserve(draws_.size());
    for (const RankedValues& draw : draws_) sums.push_back(sum(draw) + missed);
    return sums;
}

Amount AreaSums::extentBeyond(const Threshold& threshold) const {
    std::vector<double> shares =
        inEach([&](const RankedValues& field) { return field.shareBeyond(threshold); });
    // No model has the true profile of a bank or a slope, so it is off the same way all along one
    // contour. That cancels in a volume, and is in no draw. On four real beds it is so many
    // deviations.
    constexpr double kAlongContour = 0.2;
    const double by_deviation =
        std::abs(raised_.shareBeyond(threshold) - lowered_.shareBeyond(threshold)) / 2;
    Random random(1);
    double error = 0;
    for (std::size_t i = 0; i < shares.size(); ++i) {
        // In opposite pairs, which leave the mean as it is.
        error = i % 2 == 0 ? kAlongContour * by_deviation * random.normal() : -error;
        shares[i] = std::clamp(shares[i] + error, 0.0, 1.0);
    }
    return Amount::among(shares).times(extent_);
}

}  // namespace transect
