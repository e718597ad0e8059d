#include "core/mission/depth_guard.h"

#include "core/geo/region_ops.h"
#include "core/model/fit.h"
#include "core/model/mapper.h"

namespace transect {
namespace {

constexpr std::size_t kLeastToLearnFrom = 16;
constexpr std::size_t kMostToLearnFrom = 500;
constexpr std::size_t kMostUnindexed = 200;
constexpr std::size_t kNeighbours = 24;

/// How far ahead it looks: a few readings, and the room to turn away.
double lookAheadM(const Setup& setup) {
    return 2.5 * setup.sampleSpacingM() + 1.3 * setup.router.turnRadiusM();
}

Polygon polygonAround(const Disk& disk) {
    constexpr int kSides = 12;
    Polygon polygon;
    for (int side = 0; side < kSides; ++side)
        polygon.outer.push_back(disk.centre + disk.radius_m / std::cos(kPi / kSides) *
                                                  direction(2 * kPi * side / kSides));
    return polygon;
}

}  // namespace

DepthGuard::DepthGuard(const Setup& setup, double unit_m)
    : setup_(setup),
      unit_m_(unit_m),
      least_m_(setup.vehicle.least_depth_m.value_or(0)),
      router_(setup.router) {
    // Each shoal makes a new router, which a fine outline would slow down.
    const double tolerance_m = std::min(setup.sampleSpacingM() / 3, setup.scaleM() / 300);
    water_ = simplified(shrunk(setup.router.turningRoom(), tolerance_m), tolerance_m);
}

void DepthGuard::follow(std::span<const Sample> samples) {
    for (const Sample& sample : samples.subspan(depths_.size()))
        depths_.push_back({sample.position, unit_m_ * std::abs(sample.value)});
    if (depths_.size() > indexed_ + kMostUnindexed) {
        index_ = PointIndex(positionsOf(depths_));
        indexed_ = depths_.size();
    }
    if (depths_.size() < std::max(kLeastToLearnFrom, 2 * learned_from_)) return;
    learned_from_ = depths_.size();
    const SurveyMapper latest({.family = &matern32()},
                              std::span(depths_).last(std::min(kMostToLearnFrom, depths_.size())));
    if (latest.canLearn()) prior_ = latest.learnPrior({});
}

Observations DepthGuard::depthsNear(Point place) const {
    Observations near = pick(depths_, index_.nearest(place, kNeighbours));
    near.insert(near.end(), depths_.begin() + indexed_, depths_.end());
    std::ranges::stable_sort(
        near, {}, [&](const Observation& depth) { return squaredDistance(depth.position, place); });
    near.resize(std::min(near.size(), kNeighbours));
    return near;
}

bool DepthGuard::isShoal(Point here, Point ahead) const {
    const Observations near = depthsNear(ahead);
    const Spread values = spreadOf(near);
    // Until there is a model, the bed may change by a good part of its depth within a fifth of the
    // area.
    const Prior guess{
        {&matern32(), square(values.mean / 2) + values.variance + 1e-9, setup_.scaleM() / 5},
        square(unit_m_ * setup_.sensor.noise_sd) + 1e-6};
    Prior prior = prior_.value_or(guess);
    prior.mean = values.mean;
    const std::vector<Point> places{here, ahead};
    const Prediction depth = fitModel(prior, near)->predict(places);
    // It is asked at every step, so a 95 % interval would let a robot through now and then.
    constexpr double kDeviations = 3;
    const auto isSurelyDeep = [&](std::size_t i) {
        return depth.mean[i] - kDeviations * std::sqrt(depth.variance[i] + prior.noise_var) >=
               least_m_;
    };
    if (isSurelyDeep(1)) return false;
    if (isSurelyDeep(0)) return true;
    // A robot that is in doubtful water already may leave it by any way that deepens. In the
    // shallows, as at its launch, a level way will do.
    const double slack_m = depth.mean[0] < least_m_ ? std::sqrt(depth.variance[0]) : 0;
    return depth.mean[1] < depth.mean[0] - slack_m;
}

void DepthGuard::fenceOff(Point ahead, Point course) {
    constexpr double kShoalsAcross = 70;
    const double radius_m = std::max(2 * setup_.sampleSpacingM(), setup_.scaleM() / kShoalsAcross);
    std::vector<Disk> found{{ahead + 0.8 * radius_m * course, radius_m}};
    // Near the land, it is taken to shoal all the way there, but not where it was measured to be
    // deep.
    constexpr double kWidestBankShare = 0.15;
    const Point shore = setup_.area.nearestEdgePoint(ahead);
    double bank_m = distance(shore, ahead);
    if (bank_m < kWidestBankShare * setup_.scaleM()) {
        for (const Observation& depth : depths_) {
            if (depth.value > least_m_)
                bank_m =
                    std::min(bank_m, distance(shore, depth.position) - setup_.sampleSpacingM());
        }
        if (bank_m > radius_m) found.push_back({shore, bank_m});
    }
    for (const Disk& shoal : found) {
        shoals_.push_back(shoal);
        water_ = difference(water_, Region({polygonAround(shoal)}));
    }
    router_ = Router(water_, 0, setup_.router.turnRadiusM());
    if (router_.navigable().empty())
        fail("the robots have found no water that is {} m deep", least_m_);
}

bool DepthGuard::findsShoalAhead(const Pose& pose, std::span<const Waypoint> route) {
    if (depths_.empty()) return false;
    Point ahead = pose.position;
    Point course;
    double left_m = lookAheadM(setup_);
    for (const Waypoint& waypoint : route) {
        const double leg_m = distance(ahead, waypoint.position);
        if (leg_m == 0) continue;
        course = (waypoint.position - ahead) / leg_m;
        ahead += std::min(leg_m, left_m) * course;
        left_m -= leg_m;
        if (left_m <= 0) break;
    }
    if (course == Point{}) return false;
    // Another robot may have found it since this route was made.
    if (!shoals_.empty() && water_.contains(pose.position) && !water_.contains(ahead)) return true;
    if (!isShoal(pose.position, ahead)) return false;
    fenceOff(ahead, course);
    return true;
}

bool DepthGuard::isLanding(Point position, Point depot) const {
    constexpr double kWidestLandingShare = 0.1;
    double shallows_m = kWidestLandingShare * setup_.scaleM();
    if (distance(position, depot) > shallows_m) return false;
    for (const Observation& depth : depths_) {
        if (depth.value > least_m_)
            shallows_m = std::min(shallows_m, distance(depot, depth.position));
    }
    return distance(position, depot) < shallows_m + 2 * lookAheadM(setup_);
}

Point DepthGuard::wayOutFrom(Point position) const {
    // The shoals can close in behind a robot, and leave it a puddle.
    constexpr double kPuddleShare = 0.02;
    const Region& open = router_.navigable();
    const Point nearest = router_.snap(position);
    const int part = open.partAt(nearest);
    if (part < 0 || open.parts()[part].area() > kPuddleShare * open.area()) return nearest;
    const Point beyond = router_.snap(position, 0);
    return setup_.router.turningRoom().isClear(position, beyond) ? beyond : nearest;
}

}  // namespace transect
