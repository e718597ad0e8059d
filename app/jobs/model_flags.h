#pragma once

#include "app/jobs/context.h"
#include "core/mission/scenario.h"
#include "core/model/model_spec.h"

namespace transect {

class ModelFlags {
public:
    void declare(Flags& flags);
    /// The flags that were given replace the project's settings and its saved model.
    ModelSpec options(const JobContext& context, Scenario project = {}) const;
    /// Empty if none was given.
    const std::string& modelFile() const { return model_file_; }
    /// Empty if none was given.
    const std::string& shorelineFile() const { return shoreline_; }

private:
    /// By the parameters' names.
    std::map<std::string, std::string> choices_;
    std::map<std::string, std::optional<double>> numbers_;
    std::map<std::string, bool> switches_;
    std::string shoreline_;
    std::string model_file_;
};

}  // namespace transect
