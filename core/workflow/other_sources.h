#pragma once

#include "core/io/geodata/raster_file.h"
#include "core/workflow/gathered_survey.h"

namespace transect {

/// The rasters and the columns beside a survey's values, as their files have them.
struct OtherSources {
    struct NamedRaster {
        std::string name;
        SourceRaster raster;
    };
    struct Column {
        std::string name;
        /// By the number of the survey that has it.
        std::map<int, Survey> in_surveys;
    };

    std::vector<NamedRaster> rasters;
    std::vector<Column> columns;
    /// A column of depths that is no input of the model.
    std::optional<Column> spare_depths;
};

/// Each name is a raster's file if there is such a file, and else a column.
void chooseOtherSources(Fieldwork& fieldwork, const std::vector<std::string>& names);

/// Whether a file has a column that the project takes as a covariate.
bool isOtherSource(const Survey& survey, const Fieldwork& fieldwork);

/// Those that a project names. Throws if no survey has one of the columns.
std::shared_ptr<const OtherSources> readOtherSources(const Scenario& scenario,
                                                     const GatheredSurvey& gathered,
                                                     SampleTables& tables,
                                                     const Progress& progress);

/// A column's readings in a local frame.
struct ColumnReadings {
    /// For each sample, with NaN where it has none.
    std::vector<double> at_samples;
    /// The rows that have a value in this column, but none of the field's.
    Observations beside_samples;
};

ColumnReadings readingsOf(const OtherSources::Column& column, const GatheredSurvey& gathered,
                          const Frame& frame);

/// Makes them the covariates of a placed survey, and warns if its values vary with a depth that is
/// no input. Throws if a raster misses every sample.
void placeOtherSources(const GatheredSurvey& gathered, FittedSurvey& placed,
                       const Progress& progress);

}  // namespace transect
