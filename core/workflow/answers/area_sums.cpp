#include "core/workflow/answers/area_sums.h"

#include <numeric>

#include "core/model/change_field.h"

namespace transect {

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

AreaSums::AreaSums(const FittedSurvey& survey, Region area, const Progress& progress)
    : area_(std::move(area)) {
    // A grid of so many points gives a mean depth to about a thousandth of it.
    constexpr double kMapPoints = 12'000;
    // So many draws give a deviation to 5 %, and need no finer a grid than this for it.
    constexpr std::size_t kDraws = 200;
    constexpr double kDrawnPoints = 3000;
    constexpr std::string_view kStage = "Summing over the area";
    const std::vector<Point> points = area_.spreadPoints(kMapPoints);
    const std::vector<Point> drawn = area_.spreadPoints(kDrawnPoints);
    if (points.empty() || drawn.empty()) fail("the area is too narrow to sum over");

    std::vector<double> map = survey.model->predict(points, progress.pinned(kStage, 0.2)).mean;
    const auto [least, greatest] = std::ranges::minmax_element(map);
    least_ = {points[least - map.begin()], *least};
    greatest_ = {points[greatest - map.begin()], *greatest};
    map_ = RankedValues(std::move(map));
    coarse_map_ = RankedValues(survey.model->predict(drawn, progress.pinned(kStage, 0.5)).mean);
    for (std::vector<double>& draw :
         drawsOf(survey, drawn, kDraws, 1, progress.pinned(kStage, 0.8)))
        draws_.emplace_back(std::move(draw));
}

std::vector<double> AreaSums::inEach(const Sum& sum) const {
    // What the draws' coarse grid misses of the map, it misses of each of them too.
    const double missed = sum(map_) - sum(coarse_map_);
    std::vector<double> sums;
    sums.reserve(draws_.size());
    for (const RankedValues& draw : draws_) sums.push_back(sum(draw) + missed);
    return sums;
}

Amount AreaSums::areaBeyond(const Threshold& threshold) const {
    std::vector<double> shares =
        inEach([&](const RankedValues& field) { return field.shareBeyond(threshold); });
    for (double& share : shares) share = std::clamp(share, 0.0, 1.0);
    return Amount::among(shares).times(area_.area());
}

}  // namespace transect
