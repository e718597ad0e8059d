#pragma once

#include "app/cli/command.h"
#include "core/io/survey.h"
#include "core/model/learning.h"

namespace transect::cli {

class ReadingFlags {
public:
    void declare(Flags& flags);
    ReadingOptions options(const Context& context) const;

    /// Reads a survey that must have samples, and passes on its warnings and skipped rows.
    Survey read(const std::string& file, const Context& context) const;

private:
    ReadingOptions options_;
    std::vector<std::string> filters_;
    std::string dates_;
    std::string decimal_;
};

class ModelFlags {
public:
    void declare(Flags& flags);
    /// The flags that were given replace those of `settings`.
    ModelSpec options(const Context& context, Settings settings = {}) const;

private:
    /// By the parameters' names.
    std::map<std::string, std::string> choices_;
    std::map<std::string, std::optional<double>> numbers_;
};

}  // namespace transect::cli
