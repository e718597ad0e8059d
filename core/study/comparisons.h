#pragma once

#include "core/study/study_tables.h"

namespace transect {

/// A group against its baseline in one figure, seed by seed. It points into the results.
struct Contrast {
    const RunGroup* group = nullptr;
    const RunGroup* baseline = nullptr;
    /// A win is a lesser figure, or for coverage95 one that is nearer to 0.95.
    PairedDifference paired;
    /// Adjusted for all the contrasts that were made with it.
    double p_holm = kNoValue;
};

/// The baseline's group on the same scenario, with the same team and the same shared settings. It
/// may be `group` itself. Null if there is none.
const RunGroup* baselineFor(const StudyResults& results, const RunGroup& group);

/// The study's own choice, or else the figure that the group's goal is judged by.
std::string scoreKeyOf(const StudyResults& results, const RunGroup& group);

/// For each group that has a baseline other than itself. An empty key stands for each group's
/// score.
std::vector<Contrast> contrastsOf(const StudyResults& results, const std::string& key);

/// The scores and the costs that the runs have, and the study's own choice of a score.
std::vector<std::string> comparedFigures(const StudyResults& results);

/// "RMSE", "Log loss"; or the key itself, for an algorithm's own figure.
std::string figureTitle(const std::string& key);
/// Whether it is in the unit of the field.
bool isInFieldUnit(const std::string& key);

}  // namespace transect
