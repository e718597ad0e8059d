#include "core/algorithms/rag/explorer.h"

#include <set>

#include "core/algorithms/online_mapping.h"
#include "core/geo/point_index.h"
#include "core/gp/exact_gp.h"
#include "core/gp/expert.h"

namespace transect::rag {
namespace {

/// Experts stay small, whatever the sensor's rate.
constexpr std::size_t kMostToLearnFrom = 64;
constexpr std::size_t kMostToPredictFrom = 140;
/// Fewer samples say nothing of a length scale, and the node then keeps the least size.
constexpr std::size_t kFewestToSizeFrom = 4;

// The rest are shares of a node's side, or of a way.
/// A pattern's corners lie this far from the centre: about the middles of the node's quarters, so
/// that neighbouring patterns make an even lattice.
constexpr double kCornerShare = 0.27;
/// A corner with a sample within a seventh of the side, which is about half the way to the centre,
/// is not visited again.
constexpr double kSampledDivisor = 7;
/// An expert also learns from samples this far outside its square, so that it meets its neighbours.
constexpr double kPooledShare = 0.3;
/// A node may outgrow the square that was sampled by this much, since beyond that its size would
/// rest on the prior alone.
constexpr double kMostGrowth = 1.5;
/// A far gap is left to a robot whose way to it is clearly shorter: at most this share.
constexpr double kNearerShare = 0.6;

std::vector<double> valuesOf(const Node& node, std::span<const Sample> samples) {
    std::vector<double> values;
    for (const std::size_t i : node.samples) values.push_back(samples[i].value);
    return values;
}

/// The last gaps would else draw the whole team across the lake.
bool isBetterLeftToAnother(Point from, Point gap, const std::vector<Box>& claimed,
                           double largest_size_m) {
    const double way_m = distance(from, gap);
    if (way_m <= 2 * largest_size_m) return false;
    return std::ranges::any_of(
        claimed, [&](const Box& other) { return other.distanceTo(gap) < kNearerShare * way_m; });
}

}  // namespace

Explorer::Explorer(int robot, const Setup& setup, const Options& options, Nodes& nodes)
    : robot_(robot),
      setup_(setup),
      options_(options),
      nodes_(nodes),
      graph_(nodes, setup.waterOf(robot), options.cellM(), options.largest_size_m),
      buckets_(Grid::covering(setup.area.bounds(), options.least_size_m)),
      bucket_samples_(buckets_.size()) {}

void Explorer::noteSample(std::size_t index, std::span<const Sample> samples) {
    if (index >= has_sample_.size()) has_sample_.resize(samples.size(), false);
    if (has_sample_[index]) return;
    has_sample_[index] = true;
    bucket_samples_[buckets_.cellAt(samples[index].position)].push_back(index);
}

void Explorer::receive(int node, std::span<const Sample> samples) {
    graph_.add(node);
    for (const std::size_t index : nodes_[node].samples) noteSample(index, samples);
    modelCompleteNodes(nodes_[node], samples);
}

void Explorer::noteClaim(int robot, const Box& square, double time_s) {
    claims_[robot] = {square, time_s + options_.least_size_m / setup_.speedOf(robot) +
                                  3 * setup_.sensor.period_s};
}

std::vector<std::size_t> Explorer::samplesIn(const Box& box,
                                             std::span<const Sample> samples) const {
    std::vector<std::size_t> found;
    buckets_.forCellsIn(box, [&](std::size_t bucket) {
        std::ranges::copy_if(bucket_samples_[bucket], std::back_inserter(found),
                             [&](std::size_t i) { return box.contains(samples[i].position); });
    });
    return found;
}

// The loop of Algorithm 1. It returns whenever the robot has to drive, and the next call goes on
// with the square that has then been sampled.
Route Explorer::advance(const Situation& situation) {
    const Point position = situation.robots[robot_].position;
    std::vector<Box> claimed;
    for (const auto& [robot, claim] : claims_) {
        if (claim.second >= situation.time_s) claimed.push_back(claim.first);
    }
    for (;;) {
        // Fit the sampled square's expert, size its node, and model the nodes that it completes.
        if (target_) createNode(*target_, situation.samples);
        target_.reset();

        // Choose where to go next (Eq. 10).
        if (graph_.isFull()) return {};
        const std::optional<Point> centre =
            graph_.nextCentre(position, options_.objective, claimed);
        if (!centre || isBetterLeftToAnother(position, *centre, claimed, options_.largest_size_m))
            return {};

        // Sample there, unless earlier samples already cover it.
        target_ = chooseSquare(*centre);
        Route route = pattern(*target_, position, situation.samples);
        if (!route.empty()) return route;
    }
}

Box Explorer::chooseSquare(Point centre) const {
    const std::optional<int> nearest = graph_.nearest(centre);
    const double size_m = nearest ? nodes_[*nearest].size_m : options_.first_size_m;  // Line 12
    Box best = Box::around(centre, size_m / 2);
    if (!options_.spread) return best;
    // Eq. 10 picks the very edge of what is covered, where half of a new square would be wasted.
    std::size_t most = graph_.uncoveredIn(best);
    for (const Point offset : Grid{Box::around({}, size_m / 2), 5, 5}.centres()) {
        const Box square = Box::around(centre + offset, size_m / 2);
        const std::size_t count = graph_.uncoveredIn(square);
        if (count > most &&
            graph_.uncoveredIn(Box::around(square.centre(), options_.cellM() / 2)) > 0) {
            best = square;
            most = count;
        }
    }
    return best;
}

/// The corners of a smaller square inside the node, from the nearest round, less those that have
/// been sampled.
Route Explorer::pattern(const Box& square, Point from, std::span<const Sample> samples) const {
    const double size_m = square.width();
    Path corners = Box::around(square.centre(), kCornerShare * size_m).corners();
    const auto nearest =
        std::ranges::min_element(corners, {}, [&](Point p) { return distance(p, from); });
    std::rotate(corners.begin(), nearest, corners.end());
    if (distance(from, corners[3]) < distance(from, corners[1])) std::swap(corners[1], corners[3]);
    Path path;
    for (const Point corner : corners) {
        const Point goal = setup_.router.snap(corner, setup_.partOf(robot_));
        const bool worthwhile =
            square.contains(goal) && graph_.uncoveredIn(Box::around(corner, size_m / 4)) > 0;
        if (worthwhile && samplesIn(Box::around(goal, size_m / kSampledDivisor), samples).empty())
            path.push_back(goal);
    }
    if (path.empty() && samplesIn(square, samples).empty())
        path.push_back(setup_.router.snap(square.centre(), setup_.partOf(robot_)));
    return setup_.sitesAlong(path, size_m / 4);
}

void Explorer::createNode(const Box& sampled, std::span<const Sample> samples) {
    const std::optional<int> nearest = graph_.nearest(sampled.centre());
    Node node{robot_, sampled.centre(), 0, samplesIn(sampled.grown(options_.cellM() / 2), samples),
              nearest ? nodes_[*nearest].prior : guessPrior(setup_)};
    node.afloat = setup_.router.snap(node.centre, setup_.partOf(robot_));
    const Observations data = observationsOf(pick(samples, node.samples));
    node.prior = fitExpert(node.prior, square(setup_.noiseOf(robot_)), sampled.width(),
                           condensed(data, kMostToLearnFrom));
    node.expert = exactGp(node.prior, condensed(data, kMostToPredictFrom));
    node.size_m = predictiveSize(node, sampled, data);
    nodes_.push_back(std::move(node));
    open_.push_back(static_cast<int>(nodes_.size()) - 1);
    receive(open_.back(), samples);
}

/// Eq. 9: √2 times the furthest that the expert predicts to within Δ, in a square twice as wide.
double Explorer::predictiveSize(const Node& node, const Box& sampled,
                                const Observations& data) const {
    const std::vector<Point> points =
        Grid{Box::around(node.centre, sampled.width()), 15, 15}.centres();
    const std::vector<double> variance = node.expert->predict(points).variance;
    const PointIndex index(positionsOf(data));
    double reach_m = 0;
    for (std::size_t i = 0; i < points.size() && data.size() >= kFewestToSizeFrom; ++i) {
        if (variance[i] <= options_.max_var)
            reach_m = std::max(reach_m, index.distanceToNearest(points[i]));
    }
    return std::clamp(std::numbers::sqrt2 * reach_m, options_.least_size_m,
                      std::min(options_.largest_size_m,
                               std::max(options_.least_size_m, kMostGrowth * sampled.width())));
}

void Explorer::modelCompleteNodes(const Node& newest, std::span<const Sample> samples) {
    std::erase_if(open_, [&](int id) {
        const bool complete =
            Box::around(nodes_[id].centre, nodes_[id].size_m).overlaps(newest.square()) &&
            graph_.isComplete(id);
        if (complete) model(id, samples);
        return complete;
    });
}

void Explorer::model(int id, std::span<const Sample> samples) {
    Node& node = nodes_[id];
    std::set<std::size_t> pooled(node.samples.begin(), node.samples.end());
    node.comparisons.clear();
    for (const int neighbour : graph_.neighbours(id)) {
        node.comparisons.push_back({neighbour, studentTTest(valuesOf(node, samples),
                                                            valuesOf(nodes_[neighbour], samples))});
        pooled.insert(nodes_[neighbour].samples.begin(),
                      nodes_[neighbour].samples.end());  // Eq. 11
    }
    // What the robot measured on its way between nodes is as good, and what lies far outside adds
    // nothing.
    const Box reach = node.square().grown(kPooledShare * node.size_m);
    for (const std::size_t i : samplesIn(reach, samples)) pooled.insert(i);
    std::erase_if(pooled, [&](std::size_t i) { return !reach.contains(samples[i].position); });
    const Observations data = observationsOf(pick(samples, {pooled.begin(), pooled.end()}));
    node.retrained = std::ranges::any_of(node.comparisons, [&](const Node::Comparison& comparison) {
        return comparison.test.p < options_.alpha;
    });
    if (node.retrained)
        node.prior = fitExpert(node.prior, square(setup_.noiseOf(robot_)), reach.width(),
                               condensed(data, kMostToLearnFrom));
    node.expert = exactGp(node.prior, condensed(data, kMostToPredictFrom));
    node.state = Node::State::Modeled;
}

void Explorer::refit(std::span<const Sample> samples) {
    for (std::vector<std::size_t>& bucket : bucket_samples_) bucket.clear();
    for (std::size_t i = 0; i < has_sample_.size(); ++i) {
        if (has_sample_[i]) bucket_samples_[buckets_.cellAt(samples[i].position)].push_back(i);
    }
    for (const int id : graph_.known()) {
        Node& node = nodes_[id];
        if (node.owner != robot_) continue;
        const Box reach = node.square().grown(kPooledShare * node.size_m);
        const Observations data = observationsOf(pick(samples, samplesIn(reach, samples)));
        node.expert = exactGp(node.prior, condensed(data, kMostToPredictFrom));
    }
}

}  // namespace transect::rag
