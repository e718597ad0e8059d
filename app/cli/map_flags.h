#pragma once

#include "app/cli/output_flags.h"
#include "app/cli/shared_flags.h"

namespace transect::cli {

/// The arguments and the steps of the commands that make a map from a survey.
class MapFlags {
public:
    void declare(Flags& flags);

    /// The samples of the files or the project, placed but without a model yet.
    struct Input : SurveyResult {
        ModelSpec model;
    };

    /// Checks the outputs first, so that no long work is wasted. `last_step` ends each recipe.
    Input read(const Context& context, const std::optional<Step>& last_step = {}) const;
    /// Predicts where asked, writes every output, and describes the result.
    Json write(Input& input, const Context& context) const;

    std::string name() const { return nameOf(files_); }
    bool validates() const { return !no_validate_; }

private:
    bool isProject() const;
    FittedSurvey place(const Scenario& surveys, const Survey& survey, const Context& context) const;
    /// Gives the scenario the names that a chart and a report show.
    void nameSources(Scenario& surveys) const;

    std::vector<std::string> files_;
    ReadingFlags reading_;
    ModelFlags model_;
    OutputFlags output_;
    std::string boundary_;
    bool exact_ = false;
    bool no_validate_ = false;
};

}  // namespace transect::cli
