#pragma once

#include "core/field/field.h"
#include "core/io/geodata/frame.h"
#include "core/io/json_reader.h"
#include "core/model/learned_model.h"

namespace transect {

constexpr int kModelFormat = 1;

/// All that was learned of a field, with what it was learned of.
struct SavedModel {
    /// Its positions are local, and it has no shore and no waterway.
    LearnedModel learned;
    /// In the quantity's unit.
    std::optional<double> shore;
    bool has_open_edges = false;
    bool through_water = false;
    Quantity quantity;
    /// The names that go with the noise's factors.
    std::vector<std::string> sensors;
    Crs crs;
    /// The samples' local bounds, and the middle of those in `crs`.
    Box bounds;
    Point middle;
    /// Of the samples and the settings.
    std::string fingerprint;
};

SavedModel readModelFile(const InputFile& file);
void writeModelFile(const SavedModel& model, const std::filesystem::path& path);

/// Of one kernel, as a saved plan has it too.
Prior readPrior(const JsonField& json);
Json priorJson(const Prior& prior);

}  // namespace transect
