#pragma once

#include "app/cli/command.h"
#include "core/workflow/gathered_survey.h"

namespace transect::cli {

class ReadingFlags {
public:
    void declare(Flags& flags);
    ReadingOptions options(const Context& context) const;
    std::vector<Step> filters() const;

    /// A project's surveys, or any other file as one, read as the flags say.
    Scenario surveysOf(const std::string& file) const;
    /// Their samples, of which there must be some. It passes on warnings and skipped rows.
    static GatheredSurvey gather(const Scenario& surveys, const std::string& file,
                                 const Context& context);

private:
    Settings reading() const;

    ReadingOptions options_;
    std::vector<std::string> filters_;
    std::string dates_;
    std::string decimal_;
};

class ModelFlags {
public:
    void declare(Flags& flags);
    /// The flags that were given replace those of `settings`.
    ModelSpec options(const Context& context, Settings settings = {}) const;

private:
    /// By the parameters' names.
    std::map<std::string, std::string> choices_;
    std::map<std::string, std::optional<double>> numbers_;
};

}  // namespace transect::cli
