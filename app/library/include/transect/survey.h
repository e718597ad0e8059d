#pragma once

#include <filesystem>
#include <map>

#include "transect/map.h"
#include "transect/work.h"

/// Files, coordinate systems and maps of real places. Positions here are in the system that `crs`
/// names, such as "EPSG:4326", with x or longitude first. An empty one means plain metres.
namespace transect::api {

struct Survey {
    /// A time is NaN where there is none.
    std::vector<Sample> samples;
    std::string crs;
    /// What was measured, such as "Depth", and in which unit.
    std::string name;
    std::string unit;
    /// Empty, or for each sample -1 if the truth is below its value, 1 if it is above, and else 0.
    std::vector<int> limits;
    Report report;
};

/// Tables, logs, missions, projects and folders as one survey, with the reading options of
/// `transect-cli map`. The samples are corrected as those ask, but not cleaned.
Survey readSurvey(const std::vector<std::filesystem::path>& files, const Options& options = {},
                  const Progress& progress = {});

struct Outline {
    /// For each body of water, its edge and then its islands.
    std::vector<std::vector<std::vector<Point>>> waters;
    std::string crs;
    /// The parts of the edges that are shore. Empty for all of them.
    std::vector<std::vector<Point>> shoreline;
    std::vector<std::string> warnings;
};

/// `crs` is for a file that names none.
Outline readOutline(const std::filesystem::path& file, const std::string& crs = {});

std::vector<Point> convertPoints(std::span<const Point> points, const std::string& from_crs,
                                 const std::string& to_crs);

struct Prediction {
    std::vector<double> mean;
    /// Of the field, without the sensor's noise.
    std::vector<double> variance;
    /// The 95 % interval.
    std::vector<double> low;
    std::vector<double> high;
};

struct MapGrid {
    /// Row by row from the north-west, with NaN where there is no data.
    Prediction cells;
    int columns = 0;
    int rows = 0;
    /// The outer corners of the cells.
    Point south_west;
    Point north_east;
    std::string crs;
};

/// Further numbers for each sample or point. A list that does not apply is empty, and NaN stands
/// for a number that is not known.
struct Columns {
    /// Below the surface.
    std::vector<double> depths_m;
    /// Other quantities that may explain the field, by name.
    std::map<std::string, std::vector<double>> covariates;
    /// Only for points, since a sample has its own.
    std::vector<double> times_s;
    /// Only for samples: their standard deviations.
    std::vector<double> deviations;
};

/// The map of `transect-cli map`. It is cheap to copy, and any thread may use it.
class SurveyMap {
public:
    /// Takes the command's reading and model options, and "boundary".
    explicit SurveyMap(const std::vector<std::filesystem::path>& files, const Options& options = {},
                       const Progress& progress = {});
    /// Takes its model options. The outline may be empty.
    SurveyMap(const Survey& survey, const Outline& outline, const Options& options = {},
              const Progress& progress = {});
    SurveyMap(const Survey& survey, const Columns& columns, const Outline& outline,
              const Options& options, const Progress& progress);

    /// The map of `transect-cli change`: the later survey less the earlier. `files` are those two,
    /// or one project. It has no covariance(), no varianceAfter() and no model to save.
    static SurveyMap ofChange(const std::vector<std::filesystem::path>& files,
                              const Options& options = {}, const Progress& progress = {});

    const std::string& crs() const;
    const Report& report() const;

    /// The same model's map of another moment or depth. It takes "when" and "layer_m".
    SurveyMap slice(const Options& options) const;

    Prediction at(std::span<const Point> points, const Progress& progress = {}) const;
    /// At each point's own time, depth and covariates.
    Prediction atEach(std::span<const Point> points, const Columns& columns,
                      const Progress& progress = {}) const;
    /// Of the field at n points, as n × n numbers.
    std::vector<double> covariance(std::span<const Point> points,
                                   const Progress& progress = {}) const;
    /// The variance at the points, if one more reading were taken at each site.
    std::vector<double> varianceAfter(std::span<const Point> sites, std::span<const Point> points,
                                      const Progress& progress = {}) const;
    /// Possible fields, each with a value for every point.
    std::vector<std::vector<double>> draws(std::span<const Point> points, std::size_t count,
                                           std::uint64_t seed = 1,
                                           const Progress& progress = {}) const;
    /// That the value at each point is "above" or "below" a level, which is one of the options.
    std::vector<double> chance(std::span<const Point> points, const Options& options,
                               const Progress& progress = {}) const;
    /// The areas, the volumes and the stage-storage table that the command gives. Takes its
    /// "above", "below", "within", "pool", "level_step", "volume_unit", "draft_sd_m" and
    /// "level_sd_m".
    Report answers(const Options& options = {}, const Progress& progress = {}) const;
    /// Takes "cell_m", "bounds", "reach_m" and "out_crs".
    MapGrid grid(const Options& options = {}, const Progress& progress = {}) const;
    /// A grid, contours or a chart, by the extension, with the command's options for them. It
    /// returns warnings. Contours and charts are drawn by `transect-cli`, with this map's model. A
    /// .json gets that model, for the option "model".
    std::vector<std::string> write(const std::filesystem::path& file, const Options& options = {},
                                   const Progress& progress = {}) const;

private:
    struct Fit;
    explicit SurveyMap(const Fit& fit);

    std::shared_ptr<const Fit> fit_;
};

}  // namespace transect::api
