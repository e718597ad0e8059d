#include "core/model/track_crossings.h"

#include <optional>

#include "core/geo/point_index.h"

namespace transect {
namespace {

/// A track is followed in steps of about this share of the gap between tracks. Shorter ones would
/// follow the fixes' jitter.
constexpr double kStepShare = 0.2;
/// Two passes that run along each other cut again and again, and say nothing new.
constexpr double kLeastSine = 0.3;
constexpr std::size_t kNeighbours = 12;

struct Leg {
    std::size_t from = 0;
    std::size_t to = 0;
};

std::vector<Leg> legsOf(const Tracks& tracks) {
    std::vector<Leg> legs;
    for (const Sequence& line : tracks.lines()) {
        std::size_t from = line.front();
        for (const std::size_t to : line) {
            if (!(tracks.alongM(to) - tracks.alongM(from) > kStepShare * tracks.gapM())) continue;
            legs.push_back({from, to});
            from = to;
        }
    }
    return legs;
}

std::optional<TrackCrossing> crossingOf(std::span<const RawSample> readings, Leg first,
                                        Leg second) {
    const Point start = readings[first.from].position;
    const Point along_first = readings[first.to].position - start;
    const Point along_second = readings[second.to].position - readings[second.from].position;
    const double turn = cross(along_first, along_second);
    if (!(std::abs(turn) > kLeastSine * norm(along_first) * norm(along_second)))
        return std::nullopt;
    const Point apart = readings[second.from].position - start;
    const double on_first = cross(apart, along_second) / turn;
    const double on_second = cross(apart, along_first) / turn;
    if (on_first < 0 || on_first >= 1 || on_second < 0 || on_second >= 1) return std::nullopt;
    const auto valueOn = [&](Leg leg, double share) {
        return std::lerp(readings[leg.from].value, readings[leg.to].value, share);
    };
    const double difference = valueOn(second, on_second) - valueOn(first, on_first);
    const bool is_second_earlier = readings[second.from].time_s < readings[first.from].time_s;
    return TrackCrossing{start + on_first * along_first,
                         is_second_earlier ? -difference : difference};
}

}  // namespace

std::vector<TrackCrossing> trackCrossingsOf(std::span<const RawSample> readings) {
    const Tracks tracks(readings, everyOneOf(readings));
    const std::vector<Leg> legs = legsOf(tracks);
    std::vector<Point> middles;
    for (const Leg& leg : legs)
        middles.push_back(lerp(readings[leg.from].position, readings[leg.to].position, 0.5));
    const PointIndex index(middles);
    std::vector<TrackCrossing> crossings;
    for (std::size_t i = 0; i < legs.size(); ++i) {
        for (const std::size_t other : index.nearest(middles[i], kNeighbours)) {
            if (other <= i || !tracks.areSeparatePasses(legs[i].from, legs[other].from)) continue;
            if (const auto crossing = crossingOf(readings, legs[i], legs[other]))
                crossings.push_back(*crossing);
        }
    }
    return crossings;
}

double rmsDifference(std::span<const TrackCrossing> crossings) {
    std::vector<double> squares;
    for (const TrackCrossing& crossing : crossings) squares.push_back(square(crossing.difference));
    return std::sqrt(spreadOf(squares).mean);
}

}  // namespace transect
