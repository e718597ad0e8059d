#pragma once

#include "transect/survey.h"

namespace transect::api {

struct Track {
    std::vector<double> times_s;
    std::vector<Point> points;
};

/// A mission that has ended, in its scenario's coordinates.
struct Mission {
    /// Its report is that of `transect-cli run`.
    Survey survey;
    /// One for each robot.
    std::vector<Track> tracks;
    /// Such figures as "time_s" and "own_rmse" at each update of the map, with NaN for none. A
    /// simulation that writes no file has only the first update and the last.
    std::map<std::string, std::vector<double>> history;
};

/// Takes the options of `transect-cli run` with simulated robots, with its SCENARIO as "scenario",
/// and each key of `--set` as an option of its own. "scenario_text" is a scenario as JSON, in place
/// of a file.
Mission simulateMission(const Options& options, const Progress& progress = {});

Mission readMission(const std::filesystem::path& file);

/// As `transect-cli figure`, which draws it.
Report drawFigure(const std::filesystem::path& mission, const std::filesystem::path& figure,
                  const Options& options, const Progress& progress = {});

/// As runStudy(). The report's "rows" hold each run's settings and figures, and its "comparisons"
/// the rows of comparisons.csv. A study that is cancelled keeps the runs that have ended.
Report sweepStudy(const std::filesystem::path& study, const std::filesystem::path& folder,
                  const Progress& progress = {});

/// The mission file of one of those rows. It is made on first asking, by running it again.
std::filesystem::path missionOfRun(const std::filesystem::path& folder, std::size_t row,
                                   std::vector<std::string>& warnings,
                                   const Progress& progress = {});

std::vector<std::string> knownAlgorithms();
std::vector<std::string> knownExamples();

/// Registers the algorithms of a Python file or a shared library, as `--load` does, and returns
/// their names. They run in processes of their own. Loading a file again replaces its algorithms.
std::vector<std::string> loadAlgorithms(const std::filesystem::path& file,
                                        const Progress& progress = {});

}  // namespace transect::api
