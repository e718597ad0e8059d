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

/// The model of `transect-cli map`. It is cheap to copy, and any thread may use it.
class Map {
public:
    explicit Map(std::span<const Sample> samples, const MapOptions& options = {});

    std::vector<Estimate> at(std::span<const Point> points) const;
    Estimate at(Point point) const;

    /// The likeliest model, with nothing left out. Of a kernel with a grain, the length scale is
    /// the one along it.
    const MapOptions& model() const;
    /// Whatever makes the map flat or doubtful.
    const std::vector<std::string>& warnings() const;

private:
    struct Fit;
    std::shared_ptr<const Fit> fit_;
};

}  // namespace transect::api
