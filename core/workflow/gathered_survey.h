#pragma once

#include "core/mission/scenario.h"
#include "core/model/cleaning/cleaning.h"
#include "core/workflow/recipe/recipe.h"
#include "core/workflow/survey_fit.h"

namespace transect {

struct OtherSources;

/// A project's surveys after their recipes, as one. Every map, replay and plan starts from this.
struct GatheredSurvey {
    /// What became of one of them.
    struct Part {
        /// Empty if it lacks the channel that is mapped, and so is left out.
        std::string channel;
        std::vector<std::string> channels;
        /// Before its recipe, and after it.
        std::size_t samples_read = 0;
        std::size_t samples = 0;
        /// What each step of its recipe did.
        std::vector<std::string> notes;
        /// The number that its first robot has among those of all the surveys.
        int first_robot = 0;
        /// As a Worksheet has them.
        Settings corrections;
        /// The unit that its file states, or that the user has. Empty if neither does.
        std::string unit;
    };
    struct Cleaned {
        SurveyPoint sample;
        Fault fault = Fault::None;
        double chance_false = 1;
    };
    /// Readings in a row that may be false, or may be a real feature.
    struct DoubtfulStretch {
        std::vector<SurveyPoint> samples;
        /// The one that leaves the field furthest, and the field there.
        SurveyPoint peak;
        double around = 0;
        double chance_real = 0;
        /// A rise of the bed, which would be a danger to boats.
        bool is_shoal = false;
        bool is_left_out = false;
        double reach_m = 0;
    };
    /// What was added to the readings of one file, day and robot.
    struct Level {
        std::string outing;
        double shift = 0;
    };

    /// In the coordinates of the first.
    Survey survey;
    std::vector<Part> parts;
    std::vector<SurveyPoint> excluded;
    /// These three are set by prepareSurveys().
    std::vector<Cleaned> cleaned;
    std::vector<DoubtfulStretch> doubts;
    std::vector<Level> levels;

    /// What else its files hold that may explain the field. It may be null.
    std::shared_ptr<const OtherSources> others;

    /// Set if a recipe corrects positions.
    std::optional<CorrectionMethod> correction;
    /// Where each sample was before that.
    std::vector<Point> believed;

    void warn(Finding finding) { survey.findings.push_back(std::move(finding)); }
    /// `believed` in a local frame.
    std::vector<Point> believedIn(const Frame& frame) const;
};

/// The result may have no samples. Throws if the scenario has no surveys.
GatheredSurvey gatherSurveys(const Scenario& scenario, SampleTables& tables,
                             const Progress& progress = {});
/// For surveys that are wanted only once.
GatheredSurvey gatherSurveys(const Scenario& scenario, const Progress& progress = {});

/// Of a survey's channels, the one that a name from another file means. Empty if there is none.
std::string channelLike(const Survey& survey, const std::string& name);

/// Fits the model of gathered samples that have been placed. If their positions were corrected, so
/// is the model, by the method that the recipe asks for, and that correction is returned.
std::optional<CorrectedModel> fitGathered(FittedSurvey& placed, const GatheredSurvey& gathered,
                                          const ModelSpec& model, CorrectionOptions options,
                                          bool validate, const Progress& progress = {});

}  // namespace transect
