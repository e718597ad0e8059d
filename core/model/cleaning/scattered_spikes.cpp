#include "core/model/cleaning/scattered_spikes.h"

#include "core/base/parallel.h"
#include "core/geo/point_index.h"

namespace transect {
namespace {

constexpr std::size_t kNeighbours = 12;
constexpr double kSpikeDeviations = 8;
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

struct Check {
    double level = 0;
    double scatter = 0;
    /// The largest share of the reading's own miss that one of its nearest neighbours has, and the
    /// second largest.
    double lean = 0;
    double second_lean = 0;
};

Check checkOf(double value, const std::vector<Neighbour>& neighbours) {
    constexpr std::size_t kNearest = 5;
    const Plane plane = planeThrough(neighbours);
    Check check{plane.level, plane.scatterOf(neighbours)};
    for (const Neighbour& neighbour : std::span(neighbours).first(kNearest)) {
        const double lean = plane.missOf(neighbour) / (value - plane.level);
        if (lean > check.second_lean) check.second_lean = lean;
        if (check.second_lean > check.lean) std::swap(check.lean, check.second_lean);
    }
    return check;
}

}  // namespace

std::vector<Excursion> findScatteredSpikes(std::span<const RawSample> readings,
                                           const Sequence& chosen, const Surveyed& surveyed) {
    if (chosen.size() < (surveyed.is_depth ? kLeastSoundings : kLeastSamples)) return {};
    const PointIndex index(pick(positionsOf(readings), chosen));
    std::vector<Check> checks(chosen.size());
    parallelFor(chosen.size(), [&](std::size_t k) {
        const RawSample& own = readings[chosen[k]];
        std::vector<Neighbour> neighbours;
        neighbours.reserve(kNeighbours + 1);
        for (const std::size_t near : index.nearest(own.position, kNeighbours + 1)) {
            const RawSample& other = readings[chosen[near]];
            if (near != k) neighbours.push_back({other.position - own.position, other.value});
        }
        checks[k] = checkOf(own.value, neighbours);
    });
    std::vector<double> scatters;
    for (const Check& check : checks) scatters.push_back(check.scatter);
    const double usual_scatter = median(scatters);
    const bool is_from_sensor = surveyed.is_depth || chosen.size() >= kLeastFromSensor;
    if (!is_from_sensor && !(usual_scatter < kMostScatterShare * surveyed.deviation)) return {};

    std::vector<Excursion> spikes;
    for (std::size_t k = 0; k < chosen.size(); ++k) {
        const Check& check = checks[k];
        const double miss = std::abs(readings[chosen[k]].value - check.level);
        const double limit = kSpikeDeviations * std::max(check.scatter, usual_scatter);
        // Two spikes are often neighbours by chance, and a peak has more than one sample on its
        // sides.
        constexpr double kLeaning = 0.15;
        const bool is_confirmed = (is_from_sensor ? check.second_lean : check.lean) > kLeaning;
        if (miss > std::max(limit, surveyed.leastError()) && !is_confirmed)
            spikes.push_back({{chosen[k]}, chosen[k], check.level});
    }
    return spikes;
}

}  // namespace transect
