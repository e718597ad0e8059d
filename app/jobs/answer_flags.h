#pragma once

#include "app/jobs/context.h"

namespace transect {

/// The arguments that ask something of a map: a level, a polygon, a volume, and a signature.
class AnswerFlags {
public:
    void declare(Flags& flags);
    /// Only those for the level that a chance is of.
    void declareThreshold(Flags& flags);
    void declareSignature(Flags& flags);

    /// Throws at values that are out of range, and at files that are not there.
    void check() const;
    bool asksForSums() const;
    FileList files() const { return {within_, logo_}; }
    /// The flags that were given replace what a project has saved.
    Scenario appliedTo(Scenario scenario) const;

private:
    void declare(const Parameters& parameters, Flags& flags);

    /// By the parameters' names.
    std::map<std::string, std::optional<double>> numbers_;
    std::map<std::string, std::string> texts_;
    std::string within_;
    std::string logo_;
};

}  // namespace transect
