#include "core/study/study.h"

#include <set>

#include "core/algorithms/registry.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/io/line_reader.h"
#include "core/io/output_file.h"
#include "core/mission/scenario_settings.h"
#include "core/workflow/examples.h"
#include "core/workflow/team.h"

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

Json readSingleValues(const std::optional<JsonField>& field) {
    Json set = Json::object();
    if (!field) return set;
    for (const auto& [key, value] : field->members()) {
        if (value.json().is_structured() || value.json().is_null())
            value.reject("one number, true, false or text");
        set[key] = value.json();
    }
    return set;
}

Study::Problem readProblem(const JsonField& field) {
    field.allowKeys({"name", "example", "set"});
    Study::Problem problem{field.at("name").text(),
                           exampleNames()[field.at("example").choice(exampleNames())],
                           readSingleValues(field.find("set"))};
    for (const auto& item : problem.set.items()) {
        if (!findScenarioParameter(item.key()) && !isMemberSetting(item.key()))
            fail("{}.set.{} is not a setting of a scenario", field.path(), item.key());
    }
    return problem;
}

void addLoadedAlgorithms(Study& study) {
    for (const std::string& name : algorithmNames()) {
        const AlgorithmSource source = sourceOf(name);
        const bool is_built_in = source.file.empty() && source.version.empty();
        if (!is_built_in &&
            std::ranges::count(study.algorithms, name, &Study::Contender::algorithm) == 0)
            study.algorithms.push_back({name});
    }
}

void checkBaseline(const Study& study) {
    const Study::Contender& baseline = study.contest.baseline;
    if (baseline.algorithm.empty()) return;
    const auto fits = [&](const Json& variant) {
        for (const auto& item : baseline.set.items()) {
            const Json value = variant.value(item.key(), Json());
            if (settingText(value) != settingText(item.value())) return false;
        }
        return true;
    };
    for (const Study::Contender& contender : study.algorithms) {
        if (contender.algorithm == baseline.algorithm &&
            std::ranges::any_of(study.variantsOf(contender), fits))
            return;
    }
    fail("the baseline is {}{}, but must be one of the study's algorithms, with values that it has",
         inQuotes(baseline.algorithm),
         baseline.set.empty() ? "" : " with " + toCompactText(baseline.set));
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
    return real(examples.size() + scenarios.size() + problems.size()) * variants *
           std::max(1.0, real(robots.size())) * std::max(1.0, real(seeds.size()));
}

Study parseStudy(const Json& json) {
    const JsonField root(json, "");
    root.formatVersion(kStudyFormat);
    root.allowKeys({"format", "examples", "scenarios", "algorithms", "robots", "seeds", "set",
                    "problems", "baseline", "score", "with_loaded"});
    Study study;
    for (const JsonField& name : distinctItems(root.find("examples")))
        study.examples.push_back(exampleNames()[name.choice(exampleNames())]);
    for (const JsonField& name : distinctItems(root.find("scenarios")))
        study.scenarios.push_back(name.text());
    for (const JsonField& item : distinctItems(root.find("problems"))) {
        study.problems.push_back(readProblem(item));
        const std::string& name = study.problems.back().name;
        if (std::ranges::count(study.problems, name, &Study::Problem::name) > 1 ||
            std::ranges::count(study.examples, name) > 0)
            item.at("name").reject("a name that no other problem or example of the study has");
    }
    if (study.examples.empty() && study.scenarios.empty() && study.problems.empty())
        fail("a study needs at least one of \"examples\" or \"scenarios\"");
    for (const JsonField& item : distinctItems(root.find("algorithms")))
        study.algorithms.push_back(readContender(item));
    if (const auto with_loaded = root.find("with_loaded"); with_loaded && with_loaded->flag())
        addLoadedAlgorithms(study);
    std::vector<std::string> names;
    for (const Study::Contender& contender : study.algorithms) names.push_back(contender.algorithm);
    for (const JsonField& count : distinctItems(root.find("robots")))
        study.robots.push_back(count.integer(1, limits::kRobots));
    for (const JsonField& seed : distinctItems(root.find("seeds")))
        study.seeds.push_back(seed.integer(0, 2'000'000'000));
    study.set = readSet(root.find("set"), names);
    if (study.runCount() > real(limits::kStudyRuns)) {
        fail("the study has {} runs, past the limit of {}", formatNumber(study.runCount()),
             formatNumber(real(limits::kStudyRuns)));
    }
    study.contest = parseContest(json);
    checkBaseline(study);
    return study;
}

Study::Contest parseContest(const Json& json) {
    const JsonField root(json, "");
    Study::Contest contest;
    if (const auto baseline = root.find("baseline")) {
        const bool plain = !baseline->json().is_object();
        if (!plain) baseline->allowKeys({"name", "set"});
        contest.baseline = {plain ? baseline->text() : baseline->at("name").text(),
                            readSingleValues(plain ? std::nullopt : baseline->find("set"))};
    }
    if (const auto score = root.find("score")) contest.score = score->text();
    if (const auto set = root.find("set")) {
        for (const auto& member : set->members()) contest.shared.push_back(member.first);
    }
    return contest;
}

void chooseBaseline(Study& study, std::string_view text) {
    Study::Contender baseline;
    for (const std::string_view word : split(text, ' ')) {
        if (word.empty()) continue;
        if (baseline.algorithm.empty()) {
            baseline.algorithm = word;
            continue;
        }
        const auto [key, value] = splitSetting(word);
        const std::optional<double> number = parseNumber(value);
        baseline.set[key] = number ? Json(*number) : Json(value);
    }
    study.contest.baseline = baseline;
    checkBaseline(study);
}

InputFile studyFileNamed(const std::string& name) {
    std::error_code unreadable;
    const bool is_suite = name == "suite" && !std::filesystem::is_regular_file(name, unreadable);
    return InputFile(is_suite ? "example:suite.json" : name);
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
    for (const Study::Problem& problem : study.problems)
        json["problems"].push_back(
            {{"name", problem.name}, {"example", problem.example}, {"set", problem.set}});
    const Study::Contender& baseline = study.contest.baseline;
    if (!baseline.algorithm.empty())
        json["baseline"] = baseline.set.empty()
                               ? Json(baseline.algorithm)
                               : Json{{"name", baseline.algorithm}, {"set", baseline.set}};
    if (!study.contest.score.empty()) json["score"] = study.contest.score;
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
    return json.contains("format") &&
           (json.contains("examples") || json.contains("scenarios") || json.contains("problems"));
}

std::string settingText(const Json& value) {
    if (value.is_number()) return fmt::format("{}", value.get<double>());
    return value.is_string() ? value.get<std::string>() : toCompactText(value);
}

bool takesSetting(const std::string& algorithm, const std::string& key) {
    return findParameter(algorithmNamed(algorithm).parameters, key) || findScenarioParameter(key) ||
           isMemberSetting(key);
}

}  // namespace transect
