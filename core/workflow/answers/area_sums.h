#pragma once

#include "core/workflow/survey_fit.h"

namespace transect {

/// Possible fields of a survey, or of the change between two.
Posterior::Draws drawsOf(const FittedSurvey& survey, std::span<const Point> points,
                         std::size_t count, std::uint64_t seed, const Progress& progress = {});

/// A number with its 95 % interval.
struct Amount {
    double value = 0;
    double low = 0;
    double high = 0;
    double sd = 0;

    /// From its value in each possible field.
    static Amount among(const std::vector<double>& possible);
    /// With a normal error, and within limits.
    static Amount around(double value, double sd, double least = -kInfinity,
                         double most = kInfinity);

    Amount times(double factor) const;
    bool excludes(double other) const { return other < low || other > high; }
};

/// Adds `name`_`unit`, `name`_low_`unit` and `name`_high_`unit`.
void addAmount(Json& json, const std::string& name, const std::string& unit, const Amount& amount);

/// The values above a level, or those below it.
struct Threshold {
    double level = 0;
    bool is_above = true;

    bool operator==(const Threshold&) const = default;
};

/// A field's values at evenly spread points, in order, so that a sum beyond any level is one
/// search.
class RankedValues {
public:
    explicit RankedValues(std::vector<double> values);

    double mean() const { return sums_.back() / real(values_.size()); }
    double median() const { return values_[values_.size() / 2]; }
    double shareBeyond(const Threshold& threshold) const;
    /// How far the values are beyond it, on average over all of them.
    double meanExcess(const Threshold& threshold) const;

private:
    std::size_t countBeyond(const Threshold& threshold) const;

    std::vector<double> values_;
    /// Of none of them, of the first, of the first two, and so on.
    std::vector<double> sums_;
};

/// A survey's possible fields over an area. Every answer is a sum over each of them.
class AreaSums {
public:
    using Sum = std::function<double(const RankedValues&)>;

    /// Throws if the area is empty.
    AreaSums(const FittedSurvey& survey, const Region& area, const Progress& progress = {});

    /// Over the water under the area, from the surface down to the deepest readings nearby.
    static AreaSums ofColumn(const FittedSurvey& survey, const Region& area,
                             const Progress& progress = {});
    /// On fewer points, for one of many moments.
    static AreaSums rough(const FittedSurvey& survey, const Region& area,
                          const Progress& progress = {});

    /// The area in square metres, or a column's volume in cubic ones.
    double extent() const { return extent_; }
    const Region& area() const { return area_; }
    /// The map itself, and where it is least and greatest.
    const RankedValues& map() const { return map_; }
    const Observation& least() const { return least_; }
    const Observation& greatest() const { return greatest_; }

    /// A sum's value in each possible field.
    std::vector<double> inEach(const Sum& sum) const;
    Amount extentBeyond(const Threshold& threshold) const;
    Amount mean() const { return Amount::among(inEach(&RankedValues::mean)); }

private:
    /// Gives about so many evenly spread points.
    using Spreader = std::function<Inputs(double count)>;

    AreaSums(const FittedSurvey& survey, Region area, double extent, const Spreader& spread,
             const Progress& progress);

    Region area_;
    double extent_;
    RankedValues map_{{}};
    Observation least_;
    Observation greatest_;
    /// The map, a deviation higher everywhere, and a deviation lower.
    RankedValues raised_{{}};
    RankedValues lowered_{{}};
    /// The map at the fewer points of the draws.
    RankedValues coarse_map_{{}};
    std::vector<RankedValues> draws_;
};

}  // namespace transect
