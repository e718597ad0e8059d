#include "app/python/watch.h"
#include "transect/plan.h"
#include "transect/run.h"

namespace transect::api::python {
namespace {

// The package's SAMPLE has this layout.
static_assert(sizeof(Sample) == 40 && offsetof(Sample, robot) == 32);

using Names = std::vector<std::string>;

std::vector<std::filesystem::path> pathsOf(const Names& names) {
    return {names.begin(), names.end()};
}

std::vector<std::vector<Point>> linesOf(const std::vector<py::buffer>& buffers) {
    std::vector<std::vector<Point>> lines;
    for (const py::buffer& buffer : buffers) lines.push_back(listOf<Point>(buffer));
    return lines;
}

Columns makeColumns(const py::buffer& depths_m, const std::map<std::string, py::buffer>& covariates,
                    const py::buffer& times_s, const py::buffer& deviations) {
    Columns columns{
        listOf<double>(depths_m), {}, listOf<double>(times_s), listOf<double>(deviations)};
    for (const auto& [name, values] : covariates) columns.covariates[name] = listOf<double>(values);
    return columns;
}

py::tuple toPython(const Report& report) {
    return py::make_tuple(report.json, textsOf(report.warnings));
}

py::tuple toPython(const Survey& survey) {
    return py::make_tuple(bytesOf(survey.samples), textOf(survey.crs), textOf(survey.name),
                          textOf(survey.unit), bytesOf(survey.limits), toPython(survey.report));
}

py::tuple toPython(const Prediction& prediction) {
    return py::make_tuple(bytesOf(prediction.mean), bytesOf(prediction.variance),
                          bytesOf(prediction.low), bytesOf(prediction.high));
}

Survey makeSurvey(const py::buffer& samples, const std::string& crs, const std::string& name,
                  const std::string& unit, const py::buffer& limits) {
    return {listOf<Sample>(samples), crs, name, unit, listOf<int>(limits)};
}

Outline makeOutline(const std::vector<std::vector<py::buffer>>& waters, const std::string& crs,
                    const std::vector<py::buffer>& shoreline) {
    Outline outline{.crs = crs, .shoreline = linesOf(shoreline)};
    for (const std::vector<py::buffer>& rings : waters) outline.waters.push_back(linesOf(rings));
    return outline;
}

void bindFiles(py::module_& module) {
    py::class_<Survey>(module, "Survey").def(py::init(&makeSurvey));
    py::class_<Outline>(module, "Outline").def(py::init(&makeOutline));
    module.def("read_survey",
               [](const Names& files, const Pairs& options, const py::object& callback) {
                   return toPython(Watch(callback).runAside([&](const Progress& progress) {
                       return readSurvey(pathsOf(files), optionsOf(options), progress);
                   }));
               });
    module.def("read_outline", [](const std::string& file, const std::string& crs) {
        const Outline outline =
            Watch(py::none()).runAside([&](const Progress&) { return readOutline(file, crs); });
        std::vector<std::vector<py::bytearray>> waters;
        for (const std::vector<std::vector<Point>>& rings : outline.waters) {
            waters.emplace_back();
            for (const std::vector<Point>& ring : rings) waters.back().push_back(bytesOf(ring));
        }
        return py::make_tuple(waters, textOf(outline.crs), textsOf(outline.warnings));
    });
    module.def("convert_points",
               [](const py::buffer& buffer, const std::string& from, const std::string& to) {
                   const std::vector<Point> points = listOf<Point>(buffer);
                   return bytesOf(Watch(py::none()).runHere([&](const Progress&) {
                       return convertPoints(points, from, to);
                   }));
               });
}

void bindMap(py::module_& module) {
    py::class_<Columns>(module, "Columns").def(py::init(&makeColumns));
    py::class_<SurveyMap> map(module, "SurveyMap");
    map.def_static("of_files",
                   [](const Names& files, const Pairs& options, const py::object& callback) {
                       return Watch(callback).runAside([&](const Progress& progress) {
                           return SurveyMap(pathsOf(files), optionsOf(options), progress);
                       });
                   });
    map.def_static("of_survey",
                   [](const Survey& survey, const Columns& columns, const Outline& outline,
                      const Pairs& options, const py::object& callback) {
                       return Watch(callback).runAside([&](const Progress& progress) {
                           return SurveyMap(survey, columns, outline, optionsOf(options), progress);
                       });
                   });
    map.def_static("of_change",
                   [](const Names& files, const Pairs& options, const py::object& callback) {
                       return Watch(callback).runAside([&](const Progress& progress) {
                           return SurveyMap::ofChange(pathsOf(files), optionsOf(options), progress);
                       });
                   });
    map.def("chance", [](const SurveyMap& self, const py::buffer& buffer, const Pairs& options,
                         const py::object& callback) {
        const std::vector<Point> points = listOf<Point>(buffer);
        return bytesOf(Watch(callback).runAside([&](const Progress& progress) {
            return self.chance(points, optionsOf(options), progress);
        }));
    });
    map.def("answers", [](const SurveyMap& self, const Pairs& options, const py::object& callback) {
        return toPython(Watch(callback).runAside(
            [&](const Progress& progress) { return self.answers(optionsOf(options), progress); }));
    });
    map.def("crs", [](const SurveyMap& self) { return textOf(self.crs()); });
    map.def("report", [](const SurveyMap& self) { return toPython(self.report()); });
    map.def("slice", [](const SurveyMap& self, const Pairs& options) {
        return Watch(py::none()).runAside([&](const Progress&) {
            return self.slice(optionsOf(options));
        });
    });
    map.def("at", [](const SurveyMap& self, const py::buffer& buffer, const Columns& columns,
                     const py::object& callback) {
        const std::vector<Point> points = listOf<Point>(buffer);
        return toPython(Watch(callback).runAside(
            [&](const Progress& progress) { return self.atEach(points, columns, progress); }));
    });
    map.def("covariance",
            [](const SurveyMap& self, const py::buffer& buffer, const py::object& callback) {
                const std::vector<Point> points = listOf<Point>(buffer);
                return bytesOf(Watch(callback).runAside(
                    [&](const Progress& progress) { return self.covariance(points, progress); }));
            });
    map.def("variance_after", [](const SurveyMap& self, const py::buffer& of_sites,
                                 const py::buffer& of_points, const py::object& callback) {
        const std::vector<Point> sites = listOf<Point>(of_sites);
        const std::vector<Point> points = listOf<Point>(of_points);
        return bytesOf(Watch(callback).runAside(
            [&](const Progress& progress) { return self.varianceAfter(sites, points, progress); }));
    });
    map.def("draws", [](const SurveyMap& self, const py::buffer& buffer, std::size_t count,
                        std::uint64_t seed, const py::object& callback) {
        const std::vector<Point> points = listOf<Point>(buffer);
        const auto draws = Watch(callback).runAside(
            [&](const Progress& progress) { return self.draws(points, count, seed, progress); });
        py::list fields;
        for (const std::vector<double>& draw : draws) fields.append(bytesOf(draw));
        return fields;
    });
    map.def("grid", [](const SurveyMap& self, const Pairs& options, const py::object& callback) {
        const MapGrid grid = Watch(callback).runAside(
            [&](const Progress& progress) { return self.grid(optionsOf(options), progress); });
        const py::tuple bounds = py::make_tuple(grid.south_west.x, grid.south_west.y,
                                                grid.north_east.x, grid.north_east.y);
        return py::make_tuple(toPython(grid.cells), grid.rows, bounds, textOf(grid.crs));
    });
    map.def("write", [](const SurveyMap& self, const std::string& file, const Pairs& options,
                        const py::object& callback) {
        return textsOf(Watch(callback).runAside([&](const Progress& progress) {
            return self.write(file, optionsOf(options), progress);
        }));
    });
}

void bindPlan(py::module_& module) {
    py::class_<Plan> plan(module, "Plan");
    plan.def_static("make", [](const Pairs& options, const Outline& area, const Survey& earlier,
                               const py::object& callback) {
        return Watch(callback).runAside([&](const Progress& progress) {
            return Plan(optionsOf(options), area, earlier, progress);
        });
    });
    plan.def("crs", [](const Plan& self) { return textOf(self.crs()); });
    plan.def("report", [](const Plan& self) { return toPython(self.report()); });
    plan.def("tours", [](const Plan& self) {
        py::list tours;
        for (const Tour& tour : self.tours())
            tours.append(py::make_tuple(tour.robot, bytesOf(tour.points), bytesOf(tour.samples),
                                        tour.length_m, tour.time_s));
        return tours;
    });
    plan.def("write", [](const Plan& self, const std::string& file) {
        return toPython(
            Watch(py::none()).runHere([&](const Progress&) { return self.write(file); }));
    });
}

void bindMissions(py::module_& module) {
    module.def("simulate", [](const Pairs& options, const py::object& callback) {
        return missionToPython(Watch(callback).runHere([&](const Progress& progress) {
            return simulateMission(optionsOf(options), progress);
        }));
    });
    module.def("read_mission", [](const std::string& file) {
        return missionToPython(
            Watch(py::none()).runAside([&](const Progress&) { return readMission(file); }));
    });
    module.def("draw_figure",
               [](const std::string& mission, const std::string& figure, const Pairs& options) {
                   return toPython(Watch(py::none()).runAside([&](const Progress& progress) {
                       return drawFigure(mission, figure, optionsOf(options), progress);
                   }));
               });
    module.def("sweep", [](const std::string& study, const std::string& folder,
                           const py::object& callback) {
        return toPython(Watch(callback).interruptingAlgorithms().runAside(
            [&](const Progress& progress) { return sweepStudy(study, folder, progress); }));
    });
    module.def("mission_of_run", [](const std::string& folder, std::size_t row) {
        std::vector<std::string> warnings;
        const std::string file = Watch(py::none()).runHere([&](const Progress& progress) {
            return missionOfRun(folder, row, warnings, progress);
        });
        return py::make_tuple(py::bytes(file), textsOf(warnings));
    });
    module.def("load", [](const std::string& file) {
        return textsOf(Watch(py::none()).runAside([&](const Progress& progress) {
            return loadAlgorithms(file, progress);
        }));
    });
    module.def("algorithms", knownAlgorithms);
    module.def("examples", knownExamples);
}

}  // namespace

py::tuple missionToPython(const Mission& mission) {
    py::list tracks;
    for (const Track& track : mission.tracks)
        tracks.append(py::make_tuple(bytesOf(track.times_s), bytesOf(track.points)));
    py::dict history;
    for (const auto& [key, values] : mission.history) history[textOf(key)] = bytesOf(values);
    return py::make_tuple(toPython(mission.survey), tracks, history);
}

void bindJobs(py::module_& module) {
    bindFiles(module);
    bindMap(module);
    bindPlan(module);
    bindMissions(module);
}

}  // namespace transect::api::python
