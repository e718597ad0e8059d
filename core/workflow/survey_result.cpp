#include "core/workflow/survey_result.h"

namespace transect {

Findings SurveyResult::findings() const {
    Findings all = gathered.survey.findings;
    for (Finding& finding : all) reproject(finding.places, gathered.survey.crs, fitted.frame.crs());
    addFindings(all, fitted.findings);
    for (Finding& finding : all) finding.places = fitted.frame.toLocal(std::move(finding.places));
    return gravestFirst(std::move(all));
}

}  // namespace transect
