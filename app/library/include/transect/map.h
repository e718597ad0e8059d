#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

/// Transect's library. What these headers declare keeps working in every later release. Bad input
/// throws std::runtime_error, with a message for the user.
namespace transect::api {

/// Metres east and north.
struct Point {
    double x = 0;
    double y = 0;
};

struct Sample {
    Point position;
    double value = 0;
    double time_s = 0;
    int robot = 0;
};

/// The variance is that of the field, without the sensor's noise.
struct Estimate {
    double mean = 0;
    double variance = 0;
};

/// What is left out is learned from the samples.
struct MapOptions {
    /// "auto", "se", "matern52", "matern32" or "exponential".
    std::string kernel = "auto";
    std::optional<double> length_scale_m;
    std::optional<double> signal_var;
    std::optional<double> noise_var;
    std::optional<double> mean;
};

/// What is known of a survey besides its samples, and how far the model may go beyond the
/// textbook's.
struct SurveyOptions {
    /// The water's edge, and then its islands. With it, places inform each other through the water.
    std::vector<std::vector<Point>> outline;
    /// The value on the waterline: 0 for depths.
    std::optional<double> shore;
    /// The parts of the outline that are shore. Empty for all of it.
    std::vector<std::vector<Point>> shoreline;
    /// Whether the values are depths, so that a zero is a dropout. A shore of 0 says so too.
    bool is_depth = false;
    /// Whether to leave out false readings. By default, unless the model is given in full.
    std::optional<bool> clean;
    /// "auto", "none" or "log".
    std::string transform = "auto";
    /// One covariance everywhere, in straight lines.
    bool stationary = false;
};

/// It holds the field with a probability of 95 %.
struct Interval {
    double low = 0;
    double high = 0;
};

struct CleanedSample {
    /// Its place among the samples that were given.
    std::size_t index = 0;
    /// Such as "spike" or "zero dropout".
    std::string reason;
};

/// The model of `transect-cli map`. It is cheap to copy, and any thread may use it.
class Map {
public:
    explicit Map(std::span<const Sample> samples, const MapOptions& options = {});
    Map(std::span<const Sample> samples, const MapOptions& options, const SurveyOptions& survey);

    std::vector<Estimate> at(std::span<const Point> points) const;
    Estimate at(Point point) const;
    std::vector<Interval> intervalsAt(std::span<const Point> points) const;

    /// The likeliest model, with nothing left out. Of a kernel with a grain, the length scale is
    /// the one along it. Where the numbers differ from place to place, they are typical ones.
    const MapOptions& model() const;
    /// Whatever makes the map flat or doubtful.
    const std::vector<std::string>& warnings() const;
    /// The samples that were left out as false.
    const std::vector<CleanedSample>& cleaned() const;

private:
    struct Fit;
    std::shared_ptr<const Fit> fit_;
};

}  // namespace transect::api
