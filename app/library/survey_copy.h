#pragma once

#include "core/workflow/survey_result.h"
#include "transect/work.h"

namespace transect::api {

/// A mapped survey as temporary files, from which `transect-cli map` makes the same map.
class SurveyCopy {
public:
    SurveyCopy(const SurveyResult& survey, const ModelSpec& model);
    SurveyCopy(const SurveyCopy&) = delete;
    SurveyCopy& operator=(const SurveyCopy&) = delete;

    std::string samplesFile() const { return folder_.path / "survey.csv"; }
    const Options& options() const { return options_; }

private:
    struct TemporaryFolder {
        TemporaryFolder();
        ~TemporaryFolder();

        std::filesystem::path path;
    };

    void writeOutline(const SurveyResult& survey);

    TemporaryFolder folder_;
    Options options_;
};

}  // namespace transect::api
