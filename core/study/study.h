#pragma once

#include "core/io/json_reader.h"

namespace transect {

constexpr int kStudyFormat = 1;

/// A grid of missions, as its file describes it. An empty list leaves each scenario's own choice.
struct Study {
    struct Contender {
        std::string algorithm;
        /// Lists of values for this algorithm alone, which take the place of the study's.
        Json set = Json::object();

        bool operator==(const Contender&) const = default;
    };

    /// An example with settings of its own, such as a goal, under a name of its own.
    struct Problem {
        std::string name;
        std::string example;
        /// One value for each of some of the scenario's settings.
        Json set = Json::object();

        bool operator==(const Problem&) const = default;
    };

    /// How the runs are compared.
    struct Contest {
        /// Its `set` has one value for each parameter that is held fixed. Without an algorithm, the
        /// baseline is the lawnmower if the study has it, and else the first algorithm.
        Contender baseline;
        /// The figure for the table. Empty for the one that each scenario's goal is judged by.
        std::string score;
        /// The parameters of the study's own `set`. Runs are paired only if they agree in these.
        std::vector<std::string> shared;
    };

    std::vector<std::string> examples;
    std::vector<std::string> scenarios;
    /// Where relative file names start. Not saved.
    std::filesystem::path folder;
    std::vector<Contender> algorithms;
    std::vector<int> robots;
    std::vector<int> seeds;
    /// A list of values for each parameter.
    Json set = Json::object();
    std::vector<Problem> problems;
    Contest contest;

    /// Every combination of the values for one algorithm, each as an object.
    std::vector<Json> variantsOf(const Contender& contender) const;
    double runCount() const;
};

/// Refuses names that are unknown, values that are listed twice, and too large a grid.
Study parseStudy(const Json& json);
Study readStudy(const InputFile& file);
/// A study's file, or for the name "suite" the standard suite, unless a file has that name.
InputFile studyFileNamed(const std::string& name);
/// That part alone, which needs none of the algorithms to be known.
Study::Contest parseContest(const Json& json);
/// "lawnmower", or "lawnmower spacing_m=20". Throws unless the study has such runs.
void chooseBaseline(Study& study, std::string_view text);

/// File names are rewritten to start from `folder`.
Json studyJson(const Study& study, const std::filesystem::path& folder);
void writeStudy(const Study& study, const std::filesystem::path& path);

/// Whether a JSON file is meant as a study, and not as a scenario or an outline.
bool isStudy(const InputFile& file);

/// A value of `set`, as it would follow the sign in --set.
std::string settingText(const Json& value);

/// Whether `key` names a parameter of the algorithm or of the scenario.
bool takesSetting(const std::string& algorithm, const std::string& key);

}  // namespace transect
