#pragma once

#include "core/geo/sample_spacing.h"
#include "core/gp/model.h"

namespace transect {

/// A sample as it came from a sensor, before it is trusted.
struct RawSample {
    Point position;
    double value = 0;
    double time_s = kNoValue;
    /// Readings with the same number are from one sensor.
    int sensor = 0;
    Limit limit = Limit::None;
    /// The user has said that it is true.
    bool is_trusted = false;
    /// The value before any correction, in which a zero or a repeat still shows. NaN if the same.
    double uncorrected = kNoValue;

    double raw() const { return std::isnan(uncorrected) ? value : uncorrected; }
    Observation observation() const {
        return {.position = position,
                .value = value,
                .limit = limit,
                .sensor = static_cast<std::uint16_t>(sensor),
                .time_s = time_s};
    }
};

std::vector<Point> positionsOf(std::span<const RawSample> readings);

/// Notes how far each sensor had come at each of its readings, which are in the order of taking.
void measureAlongTracks(Observations& readings);

/// Indices of readings.
using Sequence = std::vector<std::size_t>;

Sequence everyOneOf(std::span<const RawSample> readings);

/// Each sensor's part of `chosen`, by time where it has times, and else as given.
std::vector<Sequence> bySensor(std::span<const RawSample> readings, const Sequence& chosen);

/// The unbroken lines along which readings were taken.
class Tracks {
public:
    Tracks(std::span<const RawSample> readings, const Sequence& chosen);

    /// Empty if the readings are not in the order of any line, as scattered samples are not.
    const std::vector<Sequence>& lines() const { return lines_; }
    /// The usual distance from one reading to the next.
    double stepM() const { return step_m_; }
    /// The usual distance between neighbouring passes.
    double gapM() const { return spacing_.gap_m; }
    const SampleSpacing& spacing() const { return spacing_; }
    /// How far along its line a reading lies.
    double alongM(std::size_t reading) const { return along_m_[reading]; }
    /// Whether the sensor went away between the two readings, and came back.
    bool areSeparatePasses(std::size_t a, std::size_t b) const;

private:
    std::span<const RawSample> readings_;
    SampleSpacing spacing_;
    double step_m_ = 0;
    std::vector<Sequence> lines_;
    std::vector<std::size_t> line_of_;
    std::vector<double> along_m_;
};

}  // namespace transect
