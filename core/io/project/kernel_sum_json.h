#pragma once

#include "core/io/json_reader.h"
#include "core/model/learned_model.h"

namespace transect {

/// The keys of a saved model that hold its time, its depth and its covariates.
void writeFurtherInputs(const LearnedModel& model, Json& json);
/// The covariates get their names, but no sources.
void readFurtherInputs(const JsonField& json, LearnedModel& model);

}  // namespace transect
