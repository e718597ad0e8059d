#include "core/model/roughness.h"

#include "core/base/parallel.h"
#include "core/base/random.h"
#include "core/geo/sample_spacing.h"
#include "core/gp/minimise.h"
#include "core/gp/neighbour_check.h"

namespace transect {
namespace {

/// Fewer samples cannot show where a field is rough, and more would only take longer.
constexpr std::size_t kLeastAnchors = 60;
constexpr std::size_t kMostAnchors = 4000;
/// A sample so far from the next on its track is as hard to predict as the middle of a gap.
constexpr double kAnchorsInGap = 2.5;
constexpr std::size_t kNeighbours = 18;
/// How many anchors each sign is averaged over.
constexpr std::size_t kForSurprise = 24;
constexpr std::size_t kForContrast = 7;
/// A perfectly flat stretch still gets some variance.
constexpr double kLeastSign = 1e-4;
constexpr int kFolds = 5;

/// Samples that are spread evenly over a survey, each with the neighbours it is checked against.
class Anchors {
public:
    Anchors(const WeightedPrior& member, std::span<const Observation> observations, double apart_m)
        : member_(member) {
        const Observations all = pick(observations, thinned(positionsOf(observations), apart_m));
        const std::vector<Point> positions = positionsOf(all);
        const PointIndex index(positions);
        // The anchors come first among the samples that are kept.
        std::vector<std::size_t> kept = thinned(positions, 0, kMostAnchors);
        std::vector<std::size_t> place_in_kept(all.size(), all.size());
        for (std::size_t i = 0; i < kept.size(); ++i) place_in_kept[kept[i]] = i;
        neighbours_.resize(kept.size());
        for (std::size_t anchor = 0; anchor < size(); ++anchor) {
            for (const std::size_t other :
                 index.nearest(positions[kept[anchor]], kNeighbours + 1)) {
                if (place_in_kept[other] == all.size()) {
                    place_in_kept[other] = kept.size();
                    kept.push_back(other);
                }
                if (other != kept[anchor]) neighbours_[anchor].push_back(place_in_kept[other]);
            }
        }
        samples_ = pick(all, kept);
        places_ = member.setting.placesOf(positionsOf(samples_));
    }

    std::size_t size() const { return neighbours_.size(); }
    Point position(std::size_t anchor) const { return samples_[anchor].position; }

    /// Every anchor's check, by neighbours that are not hidden.
    std::vector<NeighbourCheck> checks(const std::vector<bool>& is_hidden) const {
        std::vector<NeighbourCheck> checks(size());
        parallelFor(size(), [&](std::size_t anchor) {
            std::vector<std::size_t> members = neighbours_[anchor];
            std::erase_if(members,
                          [&](std::size_t other) { return other < size() && is_hidden[other]; });
            members.push_back(anchor);
            checks[anchor] = checkAgainstNeighbours(
                member_.prior, member_.setting, pick(samples_, members), pick(places_, members));
        });
        return checks;
    }

private:
    const WeightedPrior& member_;
    Observations samples_;
    std::vector<Place> places_;
    std::vector<std::vector<std::size_t>> neighbours_;
};

/// The logarithms of the two signs at a place.
struct Signs {
    double surprise = 0;
    double contrast = 0;

    double logFactor(const RoughnessRule& rule) const {
        return rule.level + rule.surprise_power * surprise + rule.contrast_power * contrast;
    }
};

/// The anchors' checks, averaged around any place.
class SignField {
public:
    SignField(std::vector<Point> positions, std::vector<NeighbourCheck> checks)
        : positions_(std::move(positions)), checks_(std::move(checks)), index_(positions_) {}

    Signs at(Point p) const {
        const std::vector<std::size_t> nearest = index_.nearest(p, kForSurprise + 1);
        const std::span<const std::size_t> closest(nearest.data(),
                                                   std::min(nearest.size(), kForContrast + 1));
        return {logMean(p, nearest, [](const NeighbourCheck& check) { return check.surprise(); }),
                logMean(p, closest, [](const NeighbourCheck& check) { return check.contrast; })};
    }

    double distanceToNearest(Point p) const { return index_.distanceToNearest(p); }

    /// How far the surprise usually reaches.
    double reachM() const {
        std::vector<double> reaches;
        for (std::size_t i = 0; i < positions_.size(); i += positions_.size() / 200 + 1) {
            const std::size_t last = index_.nearest(positions_[i], kForSurprise).back();
            reaches.push_back(distance(positions_[i], positions_[last]));
        }
        return median(reaches);
    }

private:
    /// The weights reach 0 at the last anchor, so that the mean has no steps. Weights with a tail
    /// would carry a cliff's variance far out on to a plain.
    template <typename Sign>
    double logMean(Point p, std::span<const std::size_t> nearest, Sign sign) const {
        const double squared_reach = squaredDistance(p, positions_[nearest.back()]);
        double sum = 0;
        double total = 0;
        for (const std::size_t i : nearest) {
            const double weight = square(1 - squaredDistance(p, positions_[i]) / squared_reach);
            sum += weight * sign(checks_[i]);
            total += weight;
        }
        return total > 0 ? std::log(std::max(kLeastSign, sum / total)) : 0;
    }

    std::vector<Point> positions_;
    std::vector<NeighbourCheck> checks_;
    PointIndex index_;
};

/// A held-out anchor's surprise, and the signs that the others gave of it.
struct Trial {
    Signs signs;
    double surprise = 0;
};

std::vector<Trial> holdOutInTurn(const Anchors& anchors, const Progress& progress) {
    const std::vector<std::size_t> ranks = Random(1).permutation(anchors.size());
    std::vector<Trial> trials;
    for (std::size_t fold = 0; fold < kFolds; ++fold) {
        progress.report("Learning where the field is rough", real(fold) / kFolds);
        std::vector<bool> is_hidden;
        for (const std::size_t rank : ranks) is_hidden.push_back(rank % kFolds == fold);
        const std::vector<NeighbourCheck> checks = anchors.checks(is_hidden);
        std::vector<Point> positions;
        std::vector<NeighbourCheck> seen;
        for (std::size_t i = 0; i < anchors.size(); ++i) {
            if (is_hidden[i]) continue;
            positions.push_back(anchors.position(i));
            seen.push_back(checks[i]);
        }
        const SignField field(std::move(positions), std::move(seen));
        for (std::size_t i = 0; i < anchors.size(); ++i) {
            if (is_hidden[i])
                trials.push_back({field.at(anchors.position(i)), checks[i].surprise()});
        }
    }
    return trials;
}

/// The summed log loss, less a constant.
double lossOf(const RoughnessRule& rule, const std::vector<Trial>& trials) {
    double loss = 0;
    for (const Trial& trial : trials) {
        const double log_factor = trial.signs.logFactor(rule);
        loss += (log_factor + trial.surprise * std::exp(-log_factor)) / 2;
    }
    return loss;
}

/// With the level that suits its powers best.
RoughnessRule levelled(RoughnessRule rule, const std::vector<Trial>& trials) {
    rule.level = 0;
    double sum = 0;
    for (const Trial& trial : trials)
        sum += trial.surprise * std::exp(-trial.signs.logFactor(rule));
    rule.level = std::log(std::max(kLeastSign, sum / real(trials.size())));
    return rule;
}

double anchorsApartM(std::span<const Point> positions) {
    const SampleSpacing spacing = spacingOf(positions);
    if (!spacing.is_on_tracks) return spacing.step_m / 4;
    // A few wide lanes would leave too few anchors, though they show the roughness along them.
    constexpr std::size_t kEnoughAnchors = 150;
    constexpr double kShrink = 1.5;
    double apart_m = spacing.gap_m / kAnchorsInGap;
    while (apart_m > 2 * spacing.step_m && thinned(positions, apart_m).size() < kEnoughAnchors)
        apart_m /= kShrink;
    return apart_m;
}

/// The logarithm of the local variance over the prior's. It fades to 0 far from the samples.
Raster rasterOf(const SignField& field, const RoughnessSigns& signs) {
    // Several cells to the reach of the contrast, which is the sharper sign.
    constexpr double kCellsInReach = 6;
    constexpr double kMostCells = 100'000;
    // Beyond this, an eightieth is left.
    constexpr double kReachesToFade = 3;
    const double reach_m = field.reachM();
    const Box box = Box::of(signs.positions).grown(kReachesToFade * reach_m);
    const double cells = box.width() * box.height() / square(reach_m / kCellsInReach);
    Raster raster = Raster::filled(Grid::withCells(box, std::min(kMostCells, cells)), 0);
    parallelFor(raster.values.size(), [&](std::size_t cell) {
        const Point p = raster.grid.centre(cell);
        const double reaches = field.distanceToNearest(p) / reach_m;
        if (reaches > kReachesToFade) return;
        raster.values[cell] = field.at(p).logFactor(signs.rule) / (1 + square(square(reaches)));
    });
    return raster;
}

}  // namespace

std::optional<RoughnessRule> learnRoughnessRule(const WeightedPrior& member,
                                                std::span<const Observation> observations,
                                                const Progress& progress) {
    const double apart_m = anchorsApartM(positionsOf(observations));
    const Anchors anchors(member, observations, apart_m);
    if (anchors.size() < kLeastAnchors) return std::nullopt;
    const std::vector<Trial> trials = holdOutInTurn(anchors, progress);

    const auto ruleAt = [&](std::span<const double> powers) {
        return levelled({0, powers[0], powers[1], apart_m}, trials);
    };
    Search search{.first_step = 0.2};
    search.add(0.4, 0, 1);
    search.add(0.4, 0, 1);
    const RoughnessRule local = ruleAt(minimise(search, [&](std::span<const double> at) {
                                           return lossOf(ruleAt(at), trials);
                                       }).at);
    const RoughnessRule even = levelled({.apart_m = apart_m}, trials);

    // Chance gains a nat or two, and more where neighbours' errors go together.
    constexpr double kLeastGain = 5;
    constexpr double kLeastGainEach = 0.01;
    const double needed = std::max(kLeastGain, kLeastGainEach * real(trials.size()));
    if (lossOf(even, trials) - lossOf(local, trials) > needed) return local;
    if (lossOf({}, trials) - lossOf(even, trials) > needed) return even;
    return std::nullopt;
}

RoughnessSigns signsOfRoughness(const RoughnessRule& rule, const WeightedPrior& member,
                                std::span<const Observation> observations) {
    const Anchors anchors(member, observations, rule.apart_m);
    std::vector<Point> positions;
    for (std::size_t i = 0; i < anchors.size(); ++i) positions.push_back(anchors.position(i));
    const std::vector<NeighbourCheck> checks = anchors.checks(std::vector<bool>(anchors.size()));
    const SignField field(positions, checks);
    // The prior was fitted to the short distances too, which thinned samples do not show. So the
    // variance may be moved from place to place, but is not lowered on the whole.
    std::vector<double> factors;
    for (const Point p : positions) factors.push_back(std::exp(field.at(p).logFactor(rule)));
    RoughnessRule raised = rule;
    raised.level -= std::log(std::min(1.0, spreadOf(factors).mean));
    return {raised, positions, checks};
}

PriorMixture withRoughness(PriorMixture priors, const RoughnessSigns& signs,
                           double least_noise_var) {
    // A sensor is no noisier on rough ground, so its noise is that of the calmest.
    constexpr double kCalmestShare = 0.1;
    const SignField field(signs.positions, signs.checks);
    LocalRoughness roughness{.logarithm = rasterOf(field, signs), .short_m = field.reachM()};
    std::vector<double> at_anchors;
    for (const Point p : signs.positions) at_anchors.push_back(roughness.logarithm.at(p));
    const double typical = spreadOf(at_anchors).mean;
    for (double& logarithm : roughness.logarithm.values) logarithm -= typical;
    for (WeightedPrior& member : priors) {
        Prior& prior = member.prior;
        prior.kernel.signal_var *= std::exp(typical);
        prior.track.variance *= std::exp(typical);
        prior.noise_var = std::max(least_noise_var, prior.noise_var * std::exp(typical));
        member.setting.noise_ratio = prior.noise_var / prior.kernel.signal_var;
    }
    if (!signs.rule.isLocal()) return priors;
    roughness.sensor_share = std::max(std::exp(quantile(at_anchors, kCalmestShare) - typical),
                                      least_noise_var / priors.front().prior.safeNoiseVar());
    const auto shared = std::make_shared<const LocalRoughness>(std::move(roughness));
    for (WeightedPrior& member : priors) member.setting.roughness = shared;
    return priors;
}

Observations weighedByRoughness(Observations samples, const Setting& setting) {
    if (!setting.roughness) return samples;
    const LocalRoughness& roughness = *setting.roughness;
    for (Observation& sample : samples)
        sample.count /=
            std::max(roughness.sensor_share, std::exp(roughness.logarithm.at(sample.position)));
    return samples;
}

}  // namespace transect
