#pragma once

#include "app/cli/shared_flags.h"
#include "core/workflow/survey_map.h"

namespace transect::cli {

/// The arguments and the steps of the commands that make a map from a survey.
class MapFlags {
public:
    void declare(Flags& flags);

    /// Checks the outputs first, so that no long work is wasted. `inputs` are any that the
    /// command has besides.
    Survey readSurvey(const Context& context, FileList inputs = {}) const;
    FittedSurvey place(const Survey& survey, const Context& context) const;
    /// Predicts where asked, writes every output, and describes the result.
    Json write(const Survey& survey, const FittedSurvey& fitted, const Context& context) const;

    ModelSpec modelSpec(const Context& context) const;
    const ReadingFlags& reading() const { return reading_; }
    const std::string& file() const { return file_; }
    bool validates() const { return !no_validate_; }

private:
    std::vector<Point> readTargets(const Crs& crs) const;

    std::string file_;
    ReadingFlags reading_;
    ModelFlags model_;
    std::string boundary_;
    std::vector<double> bounds_;
    std::optional<double> cell_m_;
    std::optional<double> contour_interval_;
    std::string at_;
    bool exact_ = false;
    bool no_validate_ = false;
    std::vector<std::string> outputs_;
};

}  // namespace transect::cli
