#include "core/plan/shaping/needs.h"

#include <map>

#include "core/geo/point_index.h"
#include "core/geo/sample_spacing.h"
#include "core/plan/shaping/relief.h"

namespace transect {
namespace {

using Target = Outlook::Target;

/// The distance over which the field varies, or of several, their mean by variance.
double usualLengthM(const LearnedModel& model, double otherwise_m) {
    if (!model.sum) return model.priors.front().prior.kernel.longestLength();
    double logarithms = 0;
    double variance = 0;
    for (const Part& part : model.sum->parts) {
        if (std::isinf(part.length_m)) continue;
        logarithms += part.variance * std::log(part.length_m);
        variance += part.variance;
    }
    return variance > 0 ? std::exp(logarithms / variance) : otherwise_m;
}

std::vector<double> momentsOf(const Inquiry& inquiry) {
    constexpr int kMoments = 4;
    if (!inquiry.model.changes() || inquiry.to_s <= inquiry.from_s) return {inquiry.from_s};
    std::vector<double> moments;
    for (int moment = 1; moment <= kMoments; ++moment)
        moments.push_back(std::lerp(inquiry.from_s, inquiry.to_s, real(moment) / kMoments));
    return moments;
}

Goal::Weights weightsAt(const Inquiry& inquiry, std::span<const Point> points, double time_s,
                        const Prediction& map) {
    constexpr double kShareIfMet = 0.02;
    Goal::Weights weights = goalWeights(
        inquiry.goal, map, inquiry.density ? inquiry.density(points, time_s) : Goal::Weights());
    for (std::size_t i = 0; inquiry.bound && i < weights.size(); ++i)
        weights[i] *= map.variance[i] > *inquiry.bound ? 1 : kShareIfMet;
    return weights;
}

/// Where the map errs more than its variance says. Empty if nothing shows that.
std::vector<double> errorFactors(const Inquiry& inquiry, const Setting& setting,
                                 std::span<const Point> points, const Prediction& maps) {
    // A bound is on the variance itself.
    if (inquiry.bound || goalNamed(inquiry.goal.name).asks_where) return {};
    const double area_m2 = inquiry.area.area();
    const double side_m = std::sqrt(area_m2);
    if (inquiry.model.changes()) {
        // A level says where to be now, and not where the pattern has been.
        if (inquiry.goal.level || inquiry.samples.empty()) return {};
        // In sides of the area: enough for several visits.
        constexpr double kWindow = 0.08;
        return unrestFactors(points, inquiry.samples, kWindow * side_m);
    }
    // Where the field is as rough everywhere, its relief differs only by chance.
    if (!inquiry.model.isLocal() || inquiry.driven_m == 0) return {};
    const double gap_m = std::min(side_m / 2, area_m2 / inquiry.driven_m);
    return reliefFactors(points, maps.mean, setting, gap_m);
}

/// The weights times the factors, with the same weighted sum of the variances.
Goal::Weights shifted(Goal::Weights weights, std::span<const double> factors,
                      std::span<const double> variances) {
    double before = 0;
    double after = 0;
    for (std::size_t i = 0; i < factors.size(); ++i) {
        before += weights[i] * variances[i];
        after += weights[i] * factors[i] * variances[i];
    }
    for (std::size_t i = 0; i < factors.size() && after > 0; ++i)
        weights[i] *= factors[i] * before / after;
    return weights;
}

/// The share of the area that the tracks will crowd into. Where the variance falls as the cube of
/// their spacing, their best density is the fourth root of the weight.
double crowdedShare(std::span<const double> weights) {
    std::vector<double> densities;
    for (const double weight : weights) densities.push_back(std::pow(weight, 0.25));
    const Spread spread = spreadOf(densities);
    return square(spread.mean) / (square(spread.mean) + spread.variance);
}

/// About `count` of the targets, which stand for all. They lie closer where the weights are high,
/// as the tracks will. `order` keeps neighbours together, so that they are drawn evenly.
std::vector<Target> someOf(const std::vector<Target>& all, std::span<const double> weights,
                           const std::vector<std::size_t>& order, double count) {
    std::vector<double> chances;
    for (const double weight : weights) chances.push_back(std::sqrt(weight));
    const double scale = count / (spreadOf(chances).mean * real(chances.size()));
    // Each is drawn at another point of its run, so that they form no pattern.
    constexpr double kGoldenShare = 0.618034;
    std::vector<Target> some;
    double passed = 0;
    for (const std::size_t i : order) {
        const double chance = std::min(1.0, scale * chances[i]);
        const double drawn = real(some.size());
        passed += chance;
        if (chance == 0 || passed < drawn + std::fmod(kGoldenShare * drawn, 1.0)) continue;
        some.push_back(all[i]);
        some.back().cost /= chance;
    }
    return some;
}

/// Samples `apart_m` from each other, each counting for those around it.
Observations mergedByPlace(std::span<const Observation> samples, double apart_m) {
    constexpr std::size_t kMost = 4000;
    Observations kept = pick(samples, thinned(positionsOf(samples), apart_m, kMost));
    if (kept.empty()) return kept;
    const PointIndex index(positionsOf(kept));
    for (Observation& site : kept) site.count = 0;
    for (const Observation& sample : samples)
        kept[index.nearest(sample.position, 1).front()].count += sample.count;
    return kept;
}

/// The same for the latest samples of a field that changes, where a second visit is news.
Observations mergedByTrack(std::span<const Observation> samples, double apart_m) {
    constexpr std::size_t kMost = 1500;
    Observations kept;
    std::map<int, std::size_t> latest;
    for (std::size_t i = samples.size(); i-- > 0 && kept.size() < kMost;) {
        const Observation& sample = samples[i];
        const auto last = latest.find(sample.sensor);
        if (last != latest.end() &&
            distance(kept[last->second].position, sample.position) < apart_m) {
            kept[last->second].count += sample.count;
        } else {
            latest[sample.sensor] = kept.size();
            kept.push_back(sample);
        }
    }
    return kept;
}

}  // namespace

Needs Needs::of(const Inquiry& inquiry, const Progress& progress) {
    // To a square of the tracks' spacing.
    constexpr double kPointsInSquare = 20;
    // In that spacing. A line of readings so close is nearly as good as an unbroken one.
    constexpr double kStepShare = 0.5;
    // A replan's time grows with the vertices and the targets.
    constexpr double kMostVertices = 1200;
    constexpr double kLeastVertices = 40;
    constexpr double kTargetsForVertex = 5;
    constexpr double kLeastTargets = 700;
    constexpr double kMostTargets = 4000;

    const LearnedModel& model = inquiry.model;
    const std::vector<double> moments = momentsOf(inquiry);
    const double area_m2 = inquiry.area.area();
    const double side_m = std::sqrt(area_m2);
    const double spacing_m = std::min(side_m / 2, area_m2 / (inquiry.driven_m + inquiry.planned_m));
    const double wanted =
        std::clamp(kPointsInSquare * area_m2 / square(spacing_m), 3000.0, 12'000.0);
    std::vector<Point> points = inquiry.area.spreadPoints(wanted / std::sqrt(real(moments.size())));
    if (points.empty()) points = {inquiry.area.parts().front().outer.front()};
    const double count = real(points.size() * moments.size());

    Inputs inputs;
    for (const double time_s : moments) {
        inputs.positions.insert(inputs.positions.end(), points.begin(), points.end());
        inputs.times_s.resize(inputs.positions.size(), time_s);
    }
    const Prediction maps = inquiry.posterior.marginals(inputs, progress).in_own_unit;
    LearnedModel local = model;
    if (!model.sum) local.priors = model.priorsAmong(model.modelled(inquiry.samples));
    const std::vector<double> factors = errorFactors(inquiry, local.setting(), points, maps);
    std::vector<Target> all;
    std::vector<double> weights;
    std::vector<double> costs(points.size());
    std::vector<std::size_t> order;
    constexpr std::size_t kNeighbours = 4;
    const std::vector<std::vector<std::size_t>> groups = compactGroups(points, kNeighbours);
    for (const double time_s : moments) {
        const std::size_t first = all.size();
        Prediction map(points.size());
        std::copy_n(&maps.mean[first], points.size(), map.mean.begin());
        std::copy_n(&maps.variance[first], points.size(), map.variance.begin());
        const Goal::Weights wanted_weights = weightsAt(inquiry, points, time_s, map);
        std::ranges::copy(shifted(wanted_weights, factors, map.variance),
                          std::back_inserter(weights));
        for (std::size_t i = 0; i < points.size(); ++i) {
            all.push_back({points[i], time_s, weights[first + i] * map.variance[i] / count});
            costs[i] += all.back().cost;
        }
        for (const std::vector<std::size_t>& group : groups) {
            for (const std::size_t i : group) order.push_back(first + i);
        }
    }

    const double length_m = usualLengthM(model, side_m);
    const double cell_m = side_m / std::sqrt(real(points.size()));
    const double finest_m = std::min({kStepShare * spacing_m * crowdedShare(weights), length_m,
                                      inquiry.planned_m / kLeastVertices});
    const double step_m =
        std::max({finest_m, cell_m, inquiry.least_step_m, inquiry.planned_m / kMostVertices});
    const double vertices = (inquiry.planned_m + inquiry.driven_m / 2) / step_m;
    const double targets = std::clamp(kTargetsForVertex * vertices, kLeastTargets, kMostTargets);

    // A little under a step, so that readings which are a step apart all stay.
    const double apart_m = 0.8 * step_m;
    const Observations taken = model.changes() ? mergedByTrack(inquiry.samples, apart_m)
                                               : mergedByPlace(inquiry.samples, apart_m);
    const PointIndex index(model.changes() ? Path() : positionsOf(taken));
    std::vector<double> reaches_m;
    for (const Point p : points)
        reaches_m.push_back(std::clamp(index.distanceToNearest(p), step_m / 2,
                                       std::max(step_m, std::min(length_m, side_m))));
    return {Outlook(local, taken, someOf(all, weights, order, targets)), std::move(points),
            std::move(costs), std::move(reaches_m), step_m};
}

}  // namespace transect
