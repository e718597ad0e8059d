#include "core/study/study.h"

#include <set>

#include "core/algorithms/registry.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/io/line_reader.h"
#include "core/io/output_file.h"
#include "core/mission/scenario_settings.h"
#include "core/workflow/examples.h"

namespace transect {
namespace {

/// The items of a list, where one value alone stands for a list of one.
std::vector<JsonField> distinctItems(const std::optional<JsonField>& list) {
    if (!list) return {};
    if (!list->json().is_array()) return {*list};
    if (list->json().empty() || list->json().size() > limits::kStudyRuns)
        list->reject(fmt::format("a list of 1 to {}", formatNumber(real(limits::kStudyRuns))));
    std::vector<JsonField> items = list->items();
    std::set<Json> seen;
    for (const JsonField& item : items) {
        if (!seen.insert(item.json()).second) item.reject("listed only once");
    }
    return items;
}

/// `algorithms` is empty where the scenarios choose them.
Json readSet(const std::optional<JsonField>& field, const std::vector<std::string>& algorithms) {
    Json set = Json::object();
    if (!field) return set;
    for (const auto& member : field->members()) {
        const std::string& key = member.first;
        const JsonField& values = member.second;
        if (key == "robots" || key == "fleet.robots" || key == "seed" || key == "mission.seed")
            fail("{} belongs in the study's own list, \"robots\" or \"seeds\"", values.path());
        const bool known =
            std::ranges::any_of(transect::algorithms(), [&](const AlgorithmInfo& info) {
                return (algorithms.empty() || std::ranges::count(algorithms, info.name) > 0) &&
                       takesSetting(info.name, key);
            });
        if (!known && key != "max_var") {
            fail(
                "{} is not a parameter of the scenario or of {}; transect-cli list NAME gives them",
                inQuotes(values.path()),
                algorithms.empty() ? "any algorithm" : joined(algorithms, " or "));
        }
        for (const JsonField& value : distinctItems(values)) {
            if (value.json().is_structured() || value.json().is_null())
                value.reject("a number, true, false or text");
            set[key].push_back(value.json());
        }
    }
    return set;
}

Study::Contender readContender(const JsonField& field) {
    const bool plain = !field.json().is_object();
    if (!plain) field.allowKeys({"name", "set"});
    const JsonField name = plain ? field : field.at("name");
    const std::string algorithm = name.text();
    within(name.path(), [&] { return &algorithmNamed(algorithm); });
    return {algorithm, readSet(plain ? std::nullopt : field.find("set"), {algorithm})};
}

Json axesOf(const Study& study, const Study::Contender& contender) {
    Json axes = study.set;
    axes.update(contender.set);
    return axes;
}

}  // namespace

std::vector<Json> Study::variantsOf(const Contender& contender) const {
    std::vector<Json> variants(1, Json::object());
    const Json axes = axesOf(*this, contender);
    for (const auto& axis : axes.items()) {
        std::vector<Json> longer;
        for (const Json& variant : variants) {
            for (const Json& value : axis.value()) longer.emplace_back(variant)[axis.key()] = value;
        }
        variants = std::move(longer);
    }
    return variants;
}

double Study::runCount() const {
    double variants = 0;
    for (const Contender& contender : algorithms.empty() ? std::vector<Contender>(1) : algorithms) {
        double product = 1;
        for (const Json& values : axesOf(*this, contender)) product *= real(values.size());
        variants += product;
    }
    return real(examples.size() + scenarios.size()) * variants *
           std::max(1.0, real(robots.size())) * std::max(1.0, real(seeds.size()));
}

Study parseStudy(const Json& json) {
    const JsonField root(json, "");
    root.formatVersion(kStudyFormat);
    root.allowKeys({"format", "examples", "scenarios", "algorithms", "robots", "seeds", "set"});
    Study study;
    for (const JsonField& name : distinctItems(root.find("examples")))
        study.examples.push_back(exampleNames()[name.choice(exampleNames())]);
    for (const JsonField& name : distinctItems(root.find("scenarios")))
        study.scenarios.push_back(name.text());
    if (study.examples.empty() && study.scenarios.empty())
        fail("a study needs at least one of \"examples\" or \"scenarios\"");
    std::vector<std::string> names;
    for (const JsonField& item : distinctItems(root.find("algorithms"))) {
        study.algorithms.push_back(readContender(item));
        names.push_back(study.algorithms.back().algorithm);
    }
    for (const JsonField& count : distinctItems(root.find("robots")))
        study.robots.push_back(count.integer(1, limits::kRobots));
    for (const JsonField& seed : distinctItems(root.find("seeds")))
        study.seeds.push_back(seed.integer(0, 2'000'000'000));
    study.set = readSet(root.find("set"), names);
    if (study.runCount() > real(limits::kStudyRuns)) {
        fail("the study has {} runs, past the limit of {}", formatNumber(study.runCount()),
             formatNumber(real(limits::kStudyRuns)));
    }
    return study;
}

Study readStudy(const InputFile& file) {
    Study study = within(file.name(), [&] { return parseStudy(readJson(file)); });
    study.folder = file.path().parent_path();
    return study;
}

Json studyJson(const Study& study, const std::filesystem::path& folder) {
    namespace fs = std::filesystem;
    Json json{{"format", kStudyFormat}};
    if (!study.examples.empty()) json["examples"] = study.examples;
    for (const std::string& name : study.scenarios) {
        std::error_code unreadable;
        json["scenarios"].push_back(
            fs::proximate(fs::absolute(study.folder / name), folder, unreadable).string());
    }
    for (const Study::Contender& contender : study.algorithms) {
        json["algorithms"].push_back(
            contender.set.empty() ? Json(contender.algorithm)
                                  : Json{{"name", contender.algorithm}, {"set", contender.set}});
    }
    if (!study.robots.empty()) json["robots"] = study.robots;
    if (!study.seeds.empty()) json["seeds"] = study.seeds;
    if (!study.set.empty()) json["set"] = study.set;
    return json;
}

void writeStudy(const Study& study, const std::filesystem::path& path) {
    writeFile(path,
              toReadableText(studyJson(study, std::filesystem::absolute(path).parent_path())));
}

bool isStudy(const InputFile& file) {
    if (file.extension() != ".json" || file.size() > limits::kLineBytes) return false;
    // Broken text is left to the reader of scenarios, which says where it is broken.
    const Json json = Json::parse(readText(file, limits::kJsonBytes), nullptr, false, true);
    return json.contains("format") && (json.contains("examples") || json.contains("scenarios"));
}

std::string settingText(const Json& value) {
    if (value.is_number()) return fmt::format("{}", value.get<double>());
    return value.is_string() ? value.get<std::string>() : toCompactText(value);
}

bool takesSetting(const std::string& algorithm, const std::string& key) {
    return findParameter(algorithmNamed(algorithm).parameters, key) || findScenarioParameter(key);
}

}  // namespace transect
