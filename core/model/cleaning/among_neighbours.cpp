#include "core/model/cleaning/among_neighbours.h"

#include "core/base/parallel.h"
#include "core/geo/point_index.h"

namespace transect {
namespace {

constexpr std::size_t kNeighbours = 12;
/// Among fewer samples, a lone extreme one may well be the only one in a plume.
constexpr std::size_t kLeastSamples = 200;
constexpr std::size_t kLeastSoundings = 30;
/// Neighbours say little if they scatter by more than this share of the whole survey's deviation,
constexpr double kMostScatterShare = 0.25;
/// unless they are so many that the scatter is a sensor's noise.
constexpr std::size_t kLeastFromSensor = 2000;

struct Neighbour {
    Point offset;
    double value = 0;
};

struct Plane {
    double level = 0;
    Point slope;

    double missOf(const Neighbour& neighbour) const {
        return neighbour.value - level - dot(slope, neighbour.offset);
    }

    double scatterOf(const std::vector<Neighbour>& neighbours) const {
        std::vector<double> misses;
        misses.reserve(neighbours.size());
        for (const Neighbour& neighbour : neighbours) misses.push_back(std::abs(missOf(neighbour)));
        return kDeviationPerMedian * median(std::move(misses));
    }
};

Plane leastSquaresPlane(const std::vector<Neighbour>& neighbours) {
    Neighbour mean;
    for (const Neighbour& neighbour : neighbours) {
        mean.offset += neighbour.offset / real(neighbours.size());
        mean.value += neighbour.value / real(neighbours.size());
    }
    double xx = 0;
    double xy = 0;
    double yy = 0;
    Point rise;
    for (const Neighbour& neighbour : neighbours) {
        const Point p = neighbour.offset - mean.offset;
        xx += p.x * p.x;
        xy += p.x * p.y;
        yy += p.y * p.y;
        rise += (neighbour.value - mean.value) * p;
    }
    // Neighbours on one line have no slope across it.
    const double damping = 0.02 * (xx + yy);
    xx += damping;
    yy += damping;
    const double determinant = xx * yy - xy * xy;
    if (!(determinant > 0)) return {mean.value, {}};
    const Point slope = Point{yy * rise.x - xy * rise.y, xx * rise.y - xy * rise.x} / determinant;
    return {mean.value - dot(slope, mean.offset), slope};
}

/// Through those that are not wild themselves.
Plane planeThrough(std::vector<Neighbour> neighbours) {
    constexpr double kWildDeviations = 4;
    std::vector<double> values;
    values.reserve(neighbours.size());
    for (const Neighbour& neighbour : neighbours) values.push_back(neighbour.value);
    const Plane flat{median(std::move(values)), {}};
    const double limit = kWildDeviations * flat.scatterOf(neighbours);
    std::erase_if(neighbours, [&](const Neighbour& neighbour) {
        return std::abs(flat.missOf(neighbour)) > limit;
    });
    return leastSquaresPlane(neighbours);
}

/// What a reading's neighbours say of it.
struct Opinion {
    ExpectedReading field;
    /// The density of its value if it shares a feature, such as a channel or a peak, with the
    /// nearest of them.
    double as_feature = 0;
};

Opinion opinionOf(const Ping& ping, const std::vector<Neighbour>& neighbours, bool needs_two) {
    constexpr std::size_t kNearest = 6;
    const Plane plane = planeThrough(neighbours);
    const double height = ping.value - plane.level;
    // The share of its own height that each has. Two spikes are often neighbours by chance.
    std::array<double, kNearest> leans{};
    for (std::size_t k = 0; k < std::min(kNearest, neighbours.size()); ++k)
        leans[k] = height == 0 ? 0 : plane.missOf(neighbours[k]) / height;
    std::ranges::sort(leans, std::greater());
    constexpr double kLeaning = 0.15;
    const bool is_shared = !ping.is_zero && leans[needs_two ? 1 : 0] > kLeaning;
    return {{plane.level, square(plane.scatterOf(neighbours))},
            is_shared ? wildDensity(0, std::abs(height)) : 0};
}

/// Only the pings that are taken as true are asked.
std::vector<Opinion> opinionsOf(std::span<const Point> positions, const std::vector<Ping>& pings,
                                bool needs_two) {
    Sequence sound;
    for (std::size_t k = 0; k < pings.size(); ++k) {
        if (!pings[k].isFalse()) sound.push_back(k);
    }
    const PointIndex index(pick(positions, sound));
    std::vector<Opinion> opinions(pings.size());
    parallelFor(pings.size(), [&](std::size_t k) {
        std::vector<Neighbour> neighbours;
        neighbours.reserve(kNeighbours + 1);
        for (const std::size_t near : index.nearest(positions[k], kNeighbours + 1)) {
            const std::size_t other = sound[near];
            if (other != k)
                neighbours.push_back({positions[other] - positions[k], pings[other].value});
        }
        opinions[k] = opinionOf(pings[k], neighbours, needs_two);
    });
    return opinions;
}

double usualVariance(const std::vector<Opinion>& opinions) {
    std::vector<double> variances;
    for (const Opinion& opinion : opinions) variances.push_back(opinion.field.variance);
    return median(std::move(variances));
}

/// Learns how many are false, and of what kinds, by expectation and maximisation.
void weigh(const std::vector<Opinion>& opinions, std::vector<Ping>& pings, FalseKinds& kinds,
           const Surveyed& surveyed) {
    constexpr int kSteps = 3;
    constexpr double kFeatureShare = 0.3;
    // A plane fits its own points better than it fits a new one, and worst at a survey's edge.
    constexpr double kWidening = 1.5;
    const double least_var = std::max(usualVariance(opinions), square(surveyed.leastError() / 10));
    double rate = 0.002;
    for (int step = 0; step < kSteps; ++step) {
        parallelFor(pings.size(), [&](std::size_t k) {
            Ping& ping = pings[k];
            const ExpectedReading& field = opinions[k].field;
            ping.field = {field.value, kWidening * std::max(field.variance, least_var)};
            const double as_true = missDensity(ping.height(), ping.field.variance) +
                                   kFeatureShare * opinions[k].as_feature;
            const double as_false =
                rate * (kinds.densityAnywhere(ping) + kinds.densityAsEcho(ping.value, ping.field));
            ping.chance_false = as_false / (as_false + as_true);
        });
        std::vector<Ping> examples;
        std::vector<double> true_values;
        for (const Ping& ping : pings) {
            if (ping.isFalse()) {
                examples.push_back(ping);
            } else {
                true_values.push_back(ping.value);
            }
        }
        kinds.learn(examples, std::move(true_values));
        rate = real(examples.size() + 1) / real(pings.size() + 500);
    }
}

}  // namespace

FalseKinds judgeAmongNeighbours(std::span<const Point> positions, std::vector<Ping>& pings,
                                const Surveyed& surveyed) {
    FalseKinds kinds(surveyed);
    if (pings.size() < (surveyed.is_depth ? kLeastSoundings : kLeastSamples)) return kinds;
    const bool is_from_sensor = surveyed.is_depth || pings.size() >= kLeastFromSensor;
    // Each round sees the field through fewer false readings. A few hardly cloud it.
    constexpr int kMostRounds = 4;
    constexpr double kFewShare = 0.005;
    std::ptrdiff_t found = 0;
    for (int round = 0; round < kMostRounds; ++round) {
        const std::vector<Opinion> opinions = opinionsOf(positions, pings, is_from_sensor);
        const double most_var = square(kMostScatterShare * surveyed.deviation);
        if (round == 0 && !is_from_sensor && !(usualVariance(opinions) < most_var)) break;
        weigh(opinions, pings, kinds, surveyed);
        const std::ptrdiff_t before =
            std::exchange(found, std::ranges::count_if(pings, &Ping::isFalse));
        if (real(found - before) < kFewShare * real(pings.size())) break;
    }
    return kinds;
}

}  // namespace transect
