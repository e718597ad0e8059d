#pragma once

#include "app/cli/command.h"
#include "core/workflow/prepared_survey.h"

namespace transect::cli {

class ReadingFlags {
public:
    void declare(Flags& flags);
    ReadingOptions options(const Context& context) const;
    /// The filters, and then the corrections.
    std::vector<Step> steps() const;

    /// A project's surveys, or any other files and folders as one, read as the flags say.
    Scenario surveysOf(const std::vector<std::string>& files, const Context& context) const;
    /// Their samples, of which there must be some. It passes on warnings, and what was left out.
    GatheredSurvey prepare(const Scenario& surveys, const ModelSpec& model, const std::string& name,
                           const Context& context) const;
    /// The tables that have been read so far.
    SampleTables& tables() const { return *tables_; }

private:
    Settings reading() const;

    std::unique_ptr<SampleTables> tables_ = std::make_unique<SampleTables>();
    ReadingOptions options_;
    std::vector<std::string> filters_;
    std::string dates_;
    std::string decimal_;
    std::string unit_;
    std::optional<double> offset_;
    std::string water_level_;
    std::string lag_s_;
    bool match_levels_ = false;
    bool no_clean_ = false;
};

/// What to call several files in a message.
std::string nameOf(const std::vector<std::string>& files);

class ModelFlags {
public:
    void declare(Flags& flags);
    /// The flags that were given replace those of `settings`.
    ModelSpec options(const Context& context, Settings settings = {}) const;
    /// Empty if none was given.
    const std::string& shorelineFile() const { return shoreline_; }

private:
    /// By the parameters' names.
    std::map<std::string, std::string> choices_;
    std::map<std::string, std::optional<double>> numbers_;
    std::map<std::string, bool> switches_;
    std::string shoreline_;
};

}  // namespace transect::cli
