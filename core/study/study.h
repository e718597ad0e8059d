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

    std::vector<std::string> examples;
    std::vector<std::string> scenarios;
    /// Where relative file names start. Not saved.
    std::filesystem::path folder;
    std::vector<Contender> algorithms;
    std::vector<int> robots;
    std::vector<int> seeds;
    /// A list of values for each parameter.
    Json set = Json::object();

    /// Every combination of the values for one algorithm, each as an object.
    std::vector<Json> variantsOf(const Contender& contender) const;
    double runCount() const;
};

/// Refuses names that are unknown, values that are listed twice, and too large a grid.
Study parseStudy(const Json& json);
Study readStudy(const InputFile& file);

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
