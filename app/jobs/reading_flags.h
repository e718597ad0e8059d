#pragma once

#include "app/jobs/context.h"
#include "core/workflow/prepared_survey.h"

namespace transect {

class ReadingFlags {
public:
    void declare(Flags& flags);
    ReadingOptions options(const JobContext& context) const;
    /// The filters, and then the corrections.
    std::vector<Step> steps() const;

    /// A project's surveys, or any other files and folders as one, read as the flags say.
    Scenario surveysOf(const std::vector<std::string>& files, const JobContext& context) const;
    /// Their samples, of which there must be some. It passes on warnings, and what was left out.
    GatheredSurvey prepare(const Scenario& surveys, const ModelSpec& model, const std::string& name,
                           const JobContext& context) const;
    /// The tables that have been read so far.
    SampleTables& tables() const { return *tables_; }

private:
    Settings reading() const;
    Step waterLevelStep() const;

    std::unique_ptr<SampleTables> tables_ = std::make_unique<SampleTables>();
    ReadingOptions options_;
    std::vector<std::string> filters_;
    std::string dates_;
    std::string decimal_;
    std::string flagged_;
    std::vector<std::string> from_units_;
    std::vector<std::string> signs_;
    std::string unit_;
    std::optional<double> offset_;
    std::string water_level_;
    std::optional<double> datum_;
    std::map<std::string, std::string> level_texts_;
    std::string lag_s_;
    std::vector<double> sensor_offset_m_;
    bool match_levels_ = false;
    bool no_clean_ = false;
};

/// Says what was skipped, and what was cleaned.
void warnOfLosses(const GatheredSurvey& gathered, const std::string& name,
                  const JobContext& context);

/// What to call several files in a message.
std::string nameOf(const std::vector<std::string>& files);

}  // namespace transect
