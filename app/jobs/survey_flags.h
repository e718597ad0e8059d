#pragma once

#include "app/jobs/model_flags.h"
#include "app/jobs/reading_flags.h"
#include "app/jobs/slice_choice.h"
#include "core/workflow/survey_result.h"

namespace transect {

/// The arguments and the steps that lead from a survey to its model.
class SurveyFlags {
public:
    /// The samples of the files or the project, placed but without a model yet.
    struct Input : SurveyResult {
        ModelSpec model;
        /// All that were read.
        FileList files;
    };

    void declare(Flags& flags);
    /// Only those that apply to samples which come from no file.
    void declareModel(Flags& flags);

    /// `check` is shown the files before any long work. `last_step` ends each recipe.
    Input read(const JobContext& context, const std::function<void(const FileList&)>& check = {},
               const std::optional<Step>& last_step = {}) const;
    /// `shoreline` is in the boundary's coordinates.
    Input take(Survey survey, const std::optional<Outline>& boundary, std::vector<Path> shoreline,
               const JobContext& context) const;

    void fit(Input& input, const JobContext& context) const;

    const std::vector<std::string>& files() const { return files_; }
    std::string name() const { return nameOf(files_); }
    bool choosesSlice() const { return !slice_.when.empty() || slice_.layer_m; }
    bool validates() const { return !no_validate_; }
    SampleTables& tables() const { return reading_.tables(); }

private:
    bool isProject() const;
    FittedSurvey place(const Scenario& surveys, const Survey& survey,
                       const JobContext& context) const;
    /// Gives the scenario the names that a chart and a report show.
    void nameSources(Scenario& surveys) const;

    std::vector<std::string> files_;
    ReadingFlags reading_;
    ModelFlags model_;
    std::string boundary_;
    std::vector<std::string> with_;
    SliceChoice slice_;
    bool exact_ = false;
    bool no_validate_ = false;
};

/// Measures the water of a fitted survey, passes on its warnings, and gives the JSON of `map`.
Json describeSurvey(SurveyResult& input, const JobContext& context);

}  // namespace transect
