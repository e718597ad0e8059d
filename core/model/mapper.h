#pragma once

#include "core/geo/finding.h"
#include "core/model/model_choice.h"

namespace transect {

/// Takes samples, and gives maps of them. Samples are moved by clearing it and adding them again.
class Mapper {
public:
    virtual ~Mapper() = default;

    virtual void add(const Observation& observation, double time_s) = 0;
    /// Forgets the samples, and keeps what it assumes of the field.
    virtual void clear() = 0;
    /// Of the samples so far. Later samples do not change it.
    virtual ModelPtr map(const Progress& progress) = 0;
};

/// A mapper that keeps every sample, and fits them all anew for each map.
class BatchMapper : public Mapper {
public:
    explicit BatchMapper(std::span<const Observation> samples = {})
        : observations_(samples.begin(), samples.end()) {}

    void add(const Observation& observation, double /*time_s*/) final {
        observations_.push_back(observation);
    }
    void clear() final { observations_.clear(); }

    const Observations& observations() const { return observations_; }

private:
    Observations observations_;
};

/// The model of `map`: all that `spec` leaves out is learned from the samples.
class SurveyMapper final : public BatchMapper {
public:
    explicit SurveyMapper(const ModelSpec& spec = {}, std::span<const Observation> samples = {},
                          Surroundings surroundings = {});

    /// Whether the samples lie at two positions or more, without which nothing can be learned.
    bool canLearn() const;
    /// One stationary prior in the samples' own unit, for those who can use no more.
    Prior learnPrior(const Progress& progress) const;
    ModelPtr map(const Progress& progress) override;

    /// Both as of the last map.
    const LearnedModel& learned() const { return learned_; }
    const Findings& findings() const { return findings_; }

private:
    ModelSpec spec_;
    Surroundings surroundings_;
    LearnedModel learned_;
    Findings findings_;
};

/// A model that is stated in advance, as a bound on the variance needs. Its mean is the samples'.
class StatedMapper : public BatchMapper {
public:
    explicit StatedMapper(const Prior& prior) : prior_(prior) {}

    const Prior& prior() const { return prior_; }
    void setPrior(const Prior& prior) { prior_ = prior; }
    ModelPtr map(const Progress& progress) override;

private:
    Prior prior_;
};

}  // namespace transect
