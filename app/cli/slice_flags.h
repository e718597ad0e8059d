#pragma once

#include "app/cli/command.h"
#include "core/workflow/survey_map.h"

namespace transect::cli {

/// The arguments that turn a map's outputs into a series of moments, or into a vertical section.
class SliceFlags {
public:
    void declare(Flags& flags);

    bool areGiven() const { return every_s_ || !section_.empty(); }
    /// Those that an output may then have. Throws if the arguments do not go together.
    std::vector<std::string> extensions() const;
    void write(const FittedSurvey& survey, const MapChoices& choices,
               const std::vector<std::string>& outputs, const Context& context, Json& result) const;

private:
    std::optional<double> every_s_;
    std::vector<double> section_;
};

}  // namespace transect::cli
