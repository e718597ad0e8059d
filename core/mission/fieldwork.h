#pragma once

#include "core/base/parameter.h"
#include "core/geo/region.h"
#include "core/gp/model.h"
#include "core/route/waypoint.h"

/// What a project holds besides its area and its simulation, as plain data.
namespace transect {

/// One step of a survey's recipe. Its kind says which of the members it uses.
struct Step {
    std::string kind;
    Settings settings;
    /// The one channel whose map it is for. Empty for all.
    std::string only_for;
    /// A channel that it looks at. Empty for the one that is mapped.
    std::string channel;
    std::string file;
    /// Rows, each with the value that it had, so that a file that has changed is noticed.
    std::map<std::size_t, double> rows;

    /// Whether it is of that kind, and applies to that channel.
    bool is(const std::string& of_kind, const std::string& mapped) const {
        return kind == of_kind && (only_for.empty() || only_for == mapped);
    }
    bool operator==(const Step&) const = default;
};

/// A file of samples, how to read it, and what to do with them.
struct SurveySpec {
    std::string file;
    /// Text, under the names of the reading flags, such as value, x and crs.
    Settings reading;
    std::vector<Step> recipe;

    bool operator==(const SurveySpec&) const = default;
};

/// What the user asked of a plan.
struct PlanChoices {
    enum class Start { Nothing, Surveys, Mission };

    std::string method;
    Settings parameters;
    /// max_var, and those of the model's parameters that differ from the project's.
    Settings model;
    double clearance_m = 0;
    Start start = Start::Nothing;
    /// For a start from a mission: its file, and how far it had got.
    std::string mission;
    double mission_time_s = 0;

    bool operator==(const PlanChoices&) const = default;
};

/// A plan as it was made, in the project's own coordinates.
struct PlanDrawing {
    struct Tour {
        int robot = 0;
        int sites = 0;
        Route route;
    };

    Prior prior;
    double max_var = 0;
    bool on_the_move = false;
    Observations sites;
    std::vector<Disk> disks;
    std::vector<Tour> tours;
};

struct SavedPlan {
    PlanChoices choices;
    /// Shared, since every entry of the undo history holds it.
    std::shared_ptr<const PlanDrawing> drawing;

    bool operator==(const SavedPlan&) const = default;
};

/// How the surveys' map is exported. What is left out is chosen to suit.
struct MapOutput {
    std::optional<double> cell_m;
    std::optional<double> contour_interval;
    /// Empty for the project's own.
    std::string crs;
    /// Those of askedParameters().
    Settings asked;
    /// A picture for charts and reports.
    std::string logo;
    /// The polygon that answers are limited to: a file, or corners in the project's coordinates.
    std::string within_file;
    Ring within;
    /// The files of the surveys that a change lies between. Empty unless one is asked for.
    std::vector<std::string> before;
    std::vector<std::string> after;

    bool operator==(const MapOutput&) const = default;
};

struct Fieldwork {
    /// They are mapped as one.
    std::vector<SurveySpec> surveys;
    /// The channel to map. Empty for the one that the first survey is read with.
    std::string channel;
    /// Those of modelParameters().
    Settings model;
    /// A saved model, which is used in place of learning. Empty for none.
    std::string model_file;
    /// The other sources that may explain the field: rasters' files, and the surveys' columns.
    std::vector<std::string> with_rasters;
    std::vector<std::string> with_columns;
    /// The parts of the outline that are shore, in the project's coordinates. Empty for all of it.
    std::vector<Path> shoreline;
    /// Whether each file, day and robot is shifted to agree with the first.
    bool match_levels = false;
    /// The area is only a box around the samples, until the user gives an outline.
    bool has_stand_in_area = false;
    MapOutput output;
    std::optional<SavedPlan> plan;
    std::vector<std::string> missions;

    bool empty() const { return *this == Fieldwork(); }
    bool operator==(const Fieldwork&) const = default;
};

}  // namespace transect
