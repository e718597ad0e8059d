#pragma once

#include "app/jobs/flags.h"
#include "core/base/progress.h"
#include "core/geo/finding.h"
#include "core/workflow/outputs.h"

/// The jobs that the command line and the library share, with their arguments.
namespace transect {

/// Takes what a job has to say on its way.
class Reporter {
public:
    virtual ~Reporter() = default;

    virtual Progress progress() = 0;
    virtual void tell(const Findings& findings) = 0;

    /// For what is not about the data, and so has only its words.
    void warn(const Warnings& warnings) {
        for (const std::string& warning : warnings) tell({{"other", warning}});
    }
};

struct JobContext {
    Reporter& reporter;
    std::optional<int> seed;
    std::optional<int> threads;

    void declare(Flags& flags) {
        flags.add("--seed", "N", seed, "The seed of everything random.");
        flags.add("--threads", "N", threads, "Use at most this many threads.");
    }

    /// Call it once the inputs have been read, and before anything is written.
    void clearToWrite(const std::vector<std::string>& outputs, const FileList& inputs) const {
        for (const std::string& output : outputs) refuseInput(output, inputs);
        for (const std::string& output : outputs)
            reporter.warn(transect::clearToWrite(output, inputs));
    }
};

}  // namespace transect
