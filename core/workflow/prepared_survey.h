#pragma once

#include "core/workflow/gathered_survey.h"

namespace transect {

/// A project's surveys, ready to be mapped: gathered, cleaned if the model asks for that, and with
/// their levels matched if the project does. It warns of shoals, and of errors of the track.
GatheredSurvey prepareSurveys(const Scenario& scenario, const ModelSpec& model,
                              SampleTables& tables, const Progress& progress = {});
/// For surveys that are wanted only once.
GatheredSurvey prepareSurveys(const Scenario& scenario, const ModelSpec& model,
                              const Progress& progress = {});

/// For surveys that have been gathered already.
GatheredSurvey prepareGathered(GatheredSurvey gathered, const Scenario& scenario,
                               const ModelSpec& model, SampleTables& tables,
                               const Progress& progress = {});

/// For samples that come from no file.
GatheredSurvey prepareSurvey(Survey survey, const ModelSpec& model, const Progress& progress = {});

/// "12 zero dropout; 3 spike". Empty if nothing was cleaned.
std::string cleanedSummary(const GatheredSurvey& gathered);
/// A table of the readings that were cleaned, with their reasons.
void writeCleaned(const GatheredSurvey& gathered, const std::filesystem::path& path);
/// The "cleaned", "corrections", "shoals" and "doubts" of `transect-cli map --json`.
Json describePreparation(const GatheredSurvey& gathered);

}  // namespace transect
