#pragma once

#include <filesystem>

#include "core/base/parameter.h"
#include "core/field/field.h"
#include "core/geo/region.h"
#include "core/mission/fieldwork.h"

namespace transect {

/// A true field or a density, as a scenario describes it.
struct FieldSpec {
    /// Empty to take them from the file.
    std::string name;
    std::string unit;
    /// A raster, or a survey whose map is taken as the truth, with the band, variable or column.
    std::string raster;
    std::string survey;
    std::string variable;
    std::optional<double> frame_s;
    bool repeat = false;
    double base = 0;
    std::optional<double> min;
    std::optional<double> max;
    int cells = 512;
    std::vector<Shape> shapes;
    /// The map of the project's own surveys is taken as the truth.
    bool from_surveys = false;

    bool operator==(const FieldSpec&) const = default;
};

/// A project as its file describes it. Positions are in the scenario's own coordinates.
struct Scenario {
    std::string name;
    std::string description;
    std::string credit;
    /// Empty for that of the files it names, or else plain metres.
    std::string crs;
    /// Where relative file names start. Not saved.
    std::filesystem::path folder;
    /// The file beside it in which the window has kept what it learned, if there is one. Not saved.
    std::filesystem::path kept_model;

    /// None when only real robots will measure it.
    std::optional<FieldSpec> field;
    std::optional<FieldSpec> density;

    std::string area_file;
    std::string keep_out_file;
    /// A NetCDF file of the water's velocity.
    std::string current_file;
    /// A georeferenced image to show underneath.
    std::string background;
    std::vector<Polygon> boundary;
    std::vector<Ring> keep_outs;
    /// Robots beyond these start near the last.
    std::vector<Point> starts;
    std::optional<Point> depot;
    /// For each robot, those of memberParameters(). Robots beyond these are as the fleet has it.
    std::vector<Settings> members;

    /// Those of scenarioParameters().
    Settings settings;
    std::string algorithm = "informative";
    Settings parameters;

    Fieldwork fieldwork;

    bool operator==(const Scenario&) const = default;
};

/// The settings of the area, fleet, sensor, navigation, radio and mission, as "section.name".
const Parameters& scenarioParameters();

}  // namespace transect
