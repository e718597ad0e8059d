#pragma once

#include "core/io/geodata/outline_file.h"
#include "core/io/json_reader.h"
#include "core/io/survey.h"
#include "core/model/model_spec.h"
#include "core/model/tracks.h"
#include "core/model/validation.h"

namespace transect {

Observations localObservations(const Survey& survey, const Frame& frame);
/// In a frame of their own. Each robot of each file is a sensor.
std::vector<RawSample> readingsOf(const Survey& survey);
std::vector<Path> localLines(std::vector<Path> lines, const Frame& frame);
/// For what a model has found, whose places are in the local frame.
void addLocalFindings(Findings& to, Findings local, const Frame& frame);

/// A survey in metres, with its model.
struct FittedSurvey {
    Frame frame;
    Quantity quantity;
    Observations observations;
    /// Where the map has data. Empty if no outline was given.
    Region boundary;
    Surroundings surroundings;
    LearnedModel learned;
    ModelPtr model;
    bool exact = false;
    std::optional<CrossValidation> validation;
    Findings findings;
    /// The names of the robots of all its files, by the samples' numbers for them.
    std::vector<std::string> sensors;
    /// As it was given.
    std::optional<double> shore;
    /// Of all that the model was learned from.
    std::string fingerprint;

    /// `model`, unless that has been corrected by a series, which gives only marginals.
    PosteriorPtr posterior(const Progress& progress = {}) const;
    Prediction predict(const Inputs& inputs, const Progress& progress = {}) const;
    /// The moment and the depth that its map is of. Each is NaN if the field does not vary with it.
    Slice slice() const;
    /// The same survey, mapped at another moment or depth.
    FittedSurvey at(const Slice& slice) const;
    bool isOfDirections() const { return learned.transform.kind() == Transform::Kind::Angle; }
    Prior typicalPrior() const { return learned.typicalPrior(observations); }
};

/// Places a survey and its boundary in one frame. It has no model yet.
FittedSurvey placeSurvey(const Survey& survey, const std::optional<Outline>& boundary);

/// One wild fix would stretch a map without a boundary over mostly nothing.
void warnOfStrays(const std::vector<Point>& positions, const Frame& frame, Findings& findings);

/// `spec`, with the transform that a share or a direction calls for, unless it names one.
ModelSpec suitedTo(ModelSpec spec, const Quantity& quantity, const Spread& values);

/// Learns and fits the model of a placed survey.
void fitSurvey(FittedSurvey& survey, const ModelSpec& options, bool validate,
               const Progress& progress = {});

Json describePrior(const Prior& prior);
/// The "model" and "cross_validation" of `transect-cli map --json`.
Json describeFit(const FittedSurvey& survey);

}  // namespace transect
