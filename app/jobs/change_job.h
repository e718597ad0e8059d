#pragma once

#include "app/jobs/answer_flags.h"
#include "app/jobs/survey_flags.h"

namespace transect {

/// Maps the change between the two files or folders of `flags`, or within its one project, and
/// passes on its warnings. `check` is shown the files before any long work.
SurveyFlags::Input readChange(const SurveyFlags& flags, const AnswerFlags& asked,
                              std::optional<double> reach_m, const JobContext& context,
                              const std::function<void(const FileList&)>& check = {});

/// What `change --json` says of the two surveys.
Json describeCompared(const SurveyResult& change);

}  // namespace transect
