#pragma once

#include "core/workflow/gathered_survey.h"

namespace transect {

/// A reading of a survey, whether it is in the map or not.
struct Sounding {
    /// A doubted one is in the map, though the model of its neighbours contradicts it.
    enum class State : std::uint8_t { Plain, Doubted, Restored, Excluded, Cleaned };

    /// In the local frame.
    Point position;
    double value = 0;
    double time_s = kNoValue;
    double value_as_read = 0;
    std::size_t row = 0;
    int source = 0;
    int robot = 0;
    State state = State::Plain;
    Fault fault = Fault::None;

    bool isMarked() const { return state != State::Plain; }
    bool isLeftOut() const { return state == State::Excluded || state == State::Cleaned; }
    /// Why it is marked.
    std::string_view reason() const;
};

/// In the order of their files and rows.
using Soundings = std::vector<Sounding>;
/// Indices of soundings.
using Selection = std::vector<std::size_t>;

/// `doubted` are indices of the gathered samples.
Soundings soundingsOf(const GatheredSurvey& gathered, const Frame& frame,
                      const std::vector<std::size_t>& doubted = {});

/// One of the soundings that are marked for the same reason, and how many there are.
struct MarkCount {
    Sounding example;
    std::size_t count = 0;

    std::string label() const;
};

std::vector<MarkCount> marksIn(const Soundings& soundings);

/// The project with these soundings left out of its map, or put back into it.
Scenario withSoundings(Scenario scenario, const GatheredSurvey& gathered,
                       const Soundings& soundings, bool are_excluded);

}  // namespace transect
