#pragma once

#include "transect/survey.h"

namespace transect::api {

struct Tour {
    int robot = 0;
    /// Every vertex in the area's coordinates, with the depot first and last.
    std::vector<Point> points;
    /// How many readings are taken at each. It is 0 at a mere turn.
    std::vector<int> samples;
    double length_m = 0;
    double time_s = 0;
};

/// The plan of `transect-cli plan`. It is cheap to copy, and any thread may use it.
class Plan {
public:
    /// Takes the command's options, with its AREA as "area", and each key of `--set` as an option
    /// of its own. An outline or a survey that is not empty takes the place of "area" or "from".
    explicit Plan(const Options& options, const Outline& area = {}, const Survey& earlier = {},
                  const Progress& progress = {});

    const std::string& crs() const;
    const Report& report() const;
    /// Each robot's sorties, in order.
    const std::vector<Tour>& tours() const;

    /// The format follows from the extension. For an autopilot's file, the plan must have been made
    /// with a "clearance_m". The report lists the files.
    Report write(const std::filesystem::path& file) const;

private:
    struct Made;
    std::shared_ptr<const Made> made_;
};

}  // namespace transect::api
