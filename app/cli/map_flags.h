#pragma once

#include "app/cli/shared_flags.h"
#include "core/workflow/survey_map.h"

namespace transect::cli {

/// The arguments and the steps of the commands that make a map from a survey.
class MapFlags {
public:
    void declare(Flags& flags);

    /// The samples of the file or the project, placed but without a model yet.
    struct Input {
        GatheredSurvey gathered;
        FittedSurvey placed;
        ModelSpec model;
    };

    /// Checks the outputs first, so that no long work is wasted. `last_step` ends each recipe.
    Input read(const Context& context, const std::optional<Step>& last_step = {}) const;
    /// Predicts where asked, writes every output, and describes the result.
    Json write(const Input& input, const Context& context) const;

    const std::string& file() const { return file_; }
    bool validates() const { return !no_validate_; }

private:
    FittedSurvey place(const Scenario& surveys, const Survey& survey, const Context& context) const;
    std::vector<Point> readTargets(const Crs& crs) const;

    std::string file_;
    ReadingFlags reading_;
    ModelFlags model_;
    std::string boundary_;
    std::vector<double> bounds_;
    std::optional<double> cell_m_;
    std::optional<double> contour_interval_;
    std::optional<double> reach_m_;
    bool intervals_ = false;
    std::string at_;
    std::string cleaned_;
    bool exact_ = false;
    bool no_validate_ = false;
    std::vector<std::string> outputs_;
};

}  // namespace transect::cli
