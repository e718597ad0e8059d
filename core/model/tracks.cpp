#include "core/model/tracks.h"

#include <map>
#include <numeric>

#include "core/geo/point_index.h"

namespace transect {
namespace {

constexpr std::size_t kLeastReadings = 12;
/// A step this many times the usual one is a break, such as the move to the next lane.
constexpr double kStepsInBreak = 5;

double usualStep(std::span<const RawSample> readings, const std::vector<Sequence>& sequences) {
    std::vector<double> steps;
    for (const Sequence& sequence : sequences) {
        for (std::size_t i = 1; i < sequence.size(); ++i) {
            const double step =
                distance(readings[sequence[i - 1]].position, readings[sequence[i]].position);
            if (step > 0) steps.push_back(step);
        }
    }
    return median(steps);
}

}  // namespace

std::vector<Point> positionsOf(std::span<const RawSample> readings) {
    std::vector<Point> positions;
    positions.reserve(readings.size());
    for (const RawSample& reading : readings) positions.push_back(reading.position);
    return positions;
}

void measureAlongTracks(Observations& readings) {
    struct Odometer {
        Point position;
        double along_m = 0;
    };
    std::map<int, Odometer> odometers;
    for (Observation& reading : readings) {
        Odometer& odometer =
            odometers.try_emplace(reading.sensor, Odometer{reading.position}).first->second;
        odometer.along_m += distance(odometer.position, reading.position);
        odometer.position = reading.position;
        reading.along_m = static_cast<float>(odometer.along_m);
    }
}

Sequence everyOneOf(std::span<const RawSample> readings) {
    Sequence all(readings.size());
    std::iota(all.begin(), all.end(), std::size_t{0});
    return all;
}

std::vector<Sequence> bySensor(std::span<const RawSample> readings, const Sequence& chosen) {
    std::map<int, Sequence> sensors;
    for (const std::size_t i : chosen) sensors[readings[i].sensor].push_back(i);
    const auto timeOf = [&](std::size_t i) { return readings[i].time_s; };
    std::vector<Sequence> sequences;
    for (auto& [sensor, sequence] : sensors) {
        const bool is_timed =
            std::ranges::all_of(sequence, [&](std::size_t i) { return std::isfinite(timeOf(i)); });
        if (is_timed && !std::ranges::is_sorted(sequence, {}, timeOf))
            std::ranges::stable_sort(sequence, {}, timeOf);
        sequences.push_back(std::move(sequence));
    }
    return sequences;
}

Tracks::Tracks(std::span<const RawSample> readings, const Sequence& chosen)
    : readings_(readings), line_of_(readings.size()), along_m_(readings.size()) {
    spacing_ = spacingOf(pick(positionsOf(readings), chosen));
    const std::vector<Sequence> sequences = bySensor(readings, chosen);
    step_m_ = usualStep(readings, sequences);
    // Where passes lie on each other, the nearest reading is much nearer than the next one.
    constexpr double kMostNearestInStep = 4;
    if (chosen.size() < kLeastReadings || !(step_m_ > 0) ||
        step_m_ > kMostNearestInStep * spacing_.step_m)
        return;
    for (const Sequence& sequence : sequences) {
        double last_step_m = step_m_;
        for (std::size_t k = 0; k < sequence.size(); ++k) {
            const std::size_t i = sequence[k];
            const double step_m =
                k == 0 ? kInfinity
                       : distance(readings[sequence[k - 1]].position, readings[i].position);
            // Comparing with the last step too keeps a faster boat's line whole.
            const bool is_break = step_m > kStepsInBreak * std::max(step_m_, last_step_m);
            last_step_m = is_break ? std::min(step_m, kStepsInBreak * step_m_) : step_m;
            if (k == 0) last_step_m = step_m_;
            if (is_break) lines_.emplace_back();
            along_m_[i] = is_break ? 0 : along_m_[sequence[k - 1]] + step_m;
            line_of_[i] = lines_.size() - 1;
            lines_.back().push_back(i);
        }
    }
}

bool Tracks::areSeparatePasses(std::size_t a, std::size_t b) const {
    if (line_of_[a] != line_of_[b]) return true;
    // No more than a right-angled corner lies between two readings of one pass.
    constexpr double kLongestBend = 1.5;
    const double straight_m = distance(readings_[a].position, readings_[b].position);
    return std::abs(along_m_[a] - along_m_[b]) > kLongestBend * straight_m + gapM() / 2;
}

}  // namespace transect
