#pragma once

#include "app/jobs/model_flags.h"
#include "app/jobs/reading_flags.h"
#include "core/io/plans/plan_files.h"
#include "core/workflow/planning.h"

namespace transect {

struct MadePlan {
    /// Adds the files' names to `result`.
    void write(const std::filesystem::path& output, Json& result, const JobContext& context) const;

    Project project;
    PlanRequest request;
    Plan plan;
    AutopilotLimits limits;
    FileList inputs;
    /// False if it only routes sites, in open water.
    bool has_area = false;
};

/// The arguments and the steps that lead to a plan.
class PlanFlags {
public:
    /// What takes the place of files.
    struct Given {
        std::optional<Outline> area;
        std::vector<Path> shoreline;
        std::optional<Survey> earlier;
    };

    void declare(Flags& flags);
    /// `outputs` are checked before any long work, and decide the usual clearance.
    MadePlan make(const std::vector<std::string>& outputs, const Given& given,
                  const JobContext& context);

private:
    std::string usualMethod(bool has_earlier) const;
    Settings readSettings();
    Project loadArea(const Given& given, const std::optional<Survey>& sites, bool is_for_autopilot,
                     const JobContext& context) const;
    Scenario openWater(const Survey& sites) const;
    void addSites(const Survey& sites, const Frame& frame, PlanRequest& request) const;
    void learnModel(const Scenario& pilot, const Given& given, MadePlan& made,
                    const JobContext& context) const;

    std::string area_;
    std::string sites_;
    /// Empty for the one that suits.
    std::string method_;
    ModelFlags model_;
    std::vector<std::string> from_;
    ReadingFlags reading_;
    std::optional<double> max_var_;
    std::optional<double> max_error_;
    std::optional<int> robots_;
    std::vector<double> depot_;
    std::optional<double> speed_mps_;
    std::optional<double> sample_time_s_;
    std::optional<double> clearance_m_;
    std::string keep_out_;
    std::string current_;
    std::optional<double> turn_radius_m_;
    Settings scenario_settings_;
    std::vector<std::pair<std::string, std::string>> member_settings_;
    std::optional<double> budget_m_;
    std::optional<double> hours_;
    std::optional<double> range_m_;
    std::optional<int> most_waypoints_;
    std::optional<int> most_fence_points_;
    std::vector<std::string> settings_;
};

}  // namespace transect
