#pragma once

#include "app/cli/command.h"
#include "app/cli/slice_flags.h"
#include "app/jobs/answer_flags.h"
#include "app/jobs/grid_flags.h"
#include "widgets/chart/deliverables.h"

namespace transect::cli {

/// The arguments that say which files are made of a survey's map, and how they look.
class OutputFlags {
public:
    /// Unless it `needs_file`, the figures alone are worth asking for.
    explicit OutputFlags(bool needs_file = true) : needs_file_(needs_file) {}

    void declare(Flags& flags);

    /// Throws at a file that cannot be written, or at a choice that is out of range.
    void check(const FileList& inputs) const;
    /// Writes every file, and describes them in `result`.
    void write(const SurveyResult& survey, const Context& context, Json& result) const;

    bool hasReport() const { return !report_.empty(); }
    /// Throws at a file that can only be made of one survey.
    void checkForChange() const;
    const GridFlags& grid() const { return grid_; }
    const AnswerFlags& asked() const { return asked_; }

private:
    std::vector<std::string> outputExtensions() const;
    MapChoices mapChoices(const MapOutput& saved) const;
    ChartChoices chartChoices(const Scenario& scenario) const;
    void writePoints(const SurveyResult& survey, const Questions& questions, const Context& context,
                     Json& result) const;

    bool needs_file_;
    GridFlags grid_;
    SliceFlags slices_;
    AnswerFlags asked_;
    std::vector<std::string> levels_;
    std::vector<std::string> chances_;
    std::optional<double> contour_interval_;
    std::string at_;
    std::string cleaned_;
    std::string saved_model_;
    std::string title_;
    std::string paper_ = "a4";
    std::optional<double> dpi_;
    std::string base_map_;
    std::string tiles_;
    std::string tile_credit_;
    std::string report_;
    std::vector<std::string> outputs_;
};

}  // namespace transect::cli
