#pragma once

#include <optional>
#include <string>

/// Units and times as the CF conventions write them, which are those of UDUNITS.
namespace transect::netcdf {

/// How many of `wanted` make one `unit`. Nothing if it is unknown, or of another kind.
std::optional<double> sizeIn(const std::string& unit, const std::string& wanted);

/// Whether it counts from some moment, as "days since 1950-01-01" does.
bool countsFromMoment(const std::string& unit);

/// The meaning of the numbers on a time axis.
class TimeScale {
public:
    /// An empty calendar is the standard one.
    TimeScale(const std::string& unit, const std::string& calendar);

    /// NaN if the unit is none of time.
    double stepS() const { return step_s_; }
    /// False if the axis names no start, or one that is no date in a known calendar.
    bool isDated() const { return is_dated_; }
    /// Seconds since 1970, or from the axis's own start if it is not dated. A date of a model's
    /// calendar becomes the real date of that name.
    double secondsAt(double number) const;

private:
    double step_s_;
    double start_s_ = 0;
    bool is_dated_ = false;
    /// In a model's calendar every year is this long, and `start_s_` counts from its year 0.
    int model_year_days_ = 0;
};

}  // namespace transect::netcdf
