#pragma once

#include <functional>
#include <span>
#include <vector>

namespace transect {

/// A search within bounds.
struct Search {
    std::vector<double> start;
    std::vector<double> lower;
    std::vector<double> upper;
    int most_evaluations = 100;
    /// The search ends when its steps are this small.
    double tolerance = 1e-2;
    /// For searches without a gradient.
    double first_step = 0.7;

    void add(double first, double low, double high);
};

struct Minimum {
    std::vector<double> at;
    double value = 0;
};

/// The best point that BOBYQA finds. Exceptions from `objective` pass through.
Minimum minimise(const Search& search,
                 const std::function<double(std::span<const double>)>& objective);

/// The best point that L-BFGS finds. `objective` also fills in its gradient.
Minimum minimiseWithGradient(
    const Search& search,
    const std::function<double(std::span<const double>, std::span<double>)>& objective);

}  // namespace transect
