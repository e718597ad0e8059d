#include "core/study/study_folder.h"

#include <sys/file.h>

#include <set>

#include "core/algorithms/registry.h"
#include "core/base/digest.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/base/version.h"
#include "core/io/any_file.h"
#include "core/io/output_file.h"
#include "core/io/project/scenario_file.h"
#include "core/mission/scenario_settings.h"
#include "core/workflow/examples.h"
#include "core/workflow/outputs.h"
#include "core/workflow/project.h"

namespace transect {
namespace {

namespace fs = std::filesystem;

constexpr const char* kIndex = "runs/index.json";

void addFile(const InputFile& file, Digest& digest) {
    const auto input = file.stream();
    std::string block(1 << 16, '\0');
    while (input->read(block.data(), std::ssize(block)).gcount() > 0)
        digest.add(std::string_view(block).substr(0, input->gcount()));
}

std::string digestOf(Scenario scenario) {
    Digest digest;
    digest.add(version()).add(scenarioText(scenario));
    scenario.background.clear();
    for (const std::string* name : filesNamedIn(scenario)) {
        const InputFile file(*name, scenario.folder);
        addFile(file, digest);
        for (const InputFile& sidecar : sidecarsOf(file)) addFile(sidecar, digest);
    }
    return digest.text();
}

/// Copies a scenario into the folder, and gives a run with the scenario's own choices.
StudyRun adopt(const std::string& label, const std::function<Scenario()>& read,
               const fs::path& folder) {
    StudyRun run{.scenario = label};
    Scenario scenario;
    try {
        scenario = read();
        // No run depends on these.
        scenario.fieldwork.plan.reset();
        scenario.fieldwork.output = {};
        scenario.fieldwork.missions.clear();
        run.source = digestOf(scenario);
    } catch (const Error& error) {
        run.problem = error.what();
        return run;
    }
    writeScenario(scenario, folder / "scenarios" / (run.source + ".json"));
    const Arguments settings(scenarioParameters(), scenario.settings);
    run.algorithm = scenario.algorithm;
    run.robots = teamSize(scenario);
    run.seed = settings.integer("mission.seed");
    return run;
}

Scenario scenarioOfProblem(const Study::Problem& problem) {
    Scenario scenario = exampleScenario(problem.example);
    Warnings none;
    for (const auto& item : problem.set.items()) {
        const Parameter* setting = findScenarioParameter(item.key());
        applySetting(scenario, setting ? setting->name : item.key(), settingText(item.value()),
                     none);
    }
    return scenario;
}

std::vector<StudyRun> adoptScenarios(const Study& study, const fs::path& folder) {
    std::vector<StudyRun> bases;
    for (const std::string& name : study.examples)
        bases.push_back(adopt(
            name, [&] { return exampleScenario(name); }, folder));
    std::map<std::string, int> namesakes;
    for (const std::string& name : study.scenarios) {
        std::string label = fs::path(name).filename().string();
        if (const int count = ++namesakes[label]; count > 1) label += fmt::format(" ({})", count);
        bases.push_back(adopt(
            label, [&] { return scenarioFrom(InputFile(name, study.folder)); }, folder));
    }
    for (const Study::Problem& problem : study.problems)
        bases.push_back(adopt(
            problem.name, [&] { return scenarioOfProblem(problem); }, folder));
    return bases;
}

std::vector<StudyRun> gridOf(const Study& study, const std::vector<StudyRun>& bases) {
    std::vector<StudyRun> runs;
    for (const StudyRun& base : bases) {
        const std::vector<Study::Contender> own{{base.algorithm}};
        for (const Study::Contender& contender :
             study.algorithms.empty() ? own : study.algorithms) {
            for (const Json& variant : study.variantsOf(contender)) {
                for (const int robots :
                     study.robots.empty() ? std::vector{base.robots} : study.robots) {
                    for (const int seed :
                         study.seeds.empty() ? std::vector{base.seed} : study.seeds) {
                        StudyRun& run = runs.emplace_back(StudyRun{"", base.scenario, base.source,
                                                                   contender.algorithm, robots,
                                                                   seed, variant, base.problem});
                        const std::string code = sourceOf(run.algorithm).version;
                        run.id = Digest().add(run.source).add(run.title()).add(code).text();
                    }
                }
            }
        }
    }
    return runs;
}

Json toJson(const StudyRun& run) {
    return {{"id", run.id},         {"scenario", run.scenario},
            {"source", run.source}, {"algorithm", run.algorithm},
            {"robots", run.robots}, {"seed", run.seed},
            {"set", run.set},       {"problem", run.problem}};
}

/// A digest becomes a file's name, so it must not lead out of the folder.
std::string readDigest(const JsonField& field) {
    std::string text = field.text();
    if (text.find_first_not_of("0123456789abcdef") != std::string::npos)
        field.reject("hexadecimal digits");
    return text;
}

Json readObject(const JsonField& field) {
    if (!field.json().is_object()) field.reject("an object");
    return field.json();
}

StudyRun readRun(const JsonField& field) {
    return {readDigest(field.at("id")),
            field.at("scenario").text(),
            readDigest(field.at("source")),
            field.at("algorithm").text(),
            field.at("robots").integer(1, limits::kRobots),
            field.at("seed").integer(0, 2'000'000'000),
            readObject(field.at("set")),
            field.at("problem").text()};
}

Json toJson(const Curve& curve) {
    Json points = Json::array();
    for (const Point point : curve.points) points.push_back({point.x, point.y});
    return points;
}

Curve readCurve(const JsonField& field) {
    Curve curve;
    for (const JsonField& point : field.items()) {
        const std::vector<JsonField> parts = point.items();
        if (parts.size() != 2) point.reject("a time and a value");
        curve.add(parts[0].number(), parts[1].number());
    }
    return curve;
}

}  // namespace

std::string StudyRun::variant() const {
    std::string text = algorithm;
    for (const auto& item : set.items())
        text += fmt::format(", {} {}", item.key(), settingText(item.value()));
    return text;
}

std::string StudyRun::title() const {
    return fmt::format("{}, {}, {} robot{}, seed {}", scenario, variant(), robots,
                       robots == 1 ? "" : "s", seed);
}

StudyFolder StudyFolder::create(const Study& study, const fs::path& path, Warnings& warnings) {
    // A folder of a newer format is refused before anything in it is touched.
    if (isAt(path)) open(path);
    // In a folder that is not a study's yet, tables of these names are someone's own.
    for (const char* table :
         {"results.csv", "summary.csv", "comparisons.csv", "table.md", "table.tex"}) {
        if (!isAt(path))
            std::ranges::copy(clearToWrite(path / table, {}), std::back_inserter(warnings));
    }
    for (const char* part : {"runs", "scenarios"}) makeFolder(path / part);
    StudyFolder folder;
    folder.path_ = fs::absolute(path);
    folder.study_ = study;
    folder.study_.contest = parseContest(studyJson(study, folder.path_));
    folder.runs_ = gridOf(study, adoptScenarios(study, path));

    Json index{{"format", kStudyFormat}, {"study", studyJson(study, folder.path_)}};
    std::set<std::string> ids;
    for (const StudyRun& run : folder.runs_) {
        if (!ids.insert(run.id).second) fail("the study has one run twice: {}", run.title());
        index["runs"].push_back(toJson(run));
    }
    writeFile(path / kIndex, toCompactText(index));
    for (const Study::Contender& contender : study.algorithms) {
        for (const auto& axis : study.set.items()) {
            if (takesSetting(contender.algorithm, axis.key())) continue;
            warnings.push_back(fmt::format("{} has no {}, so its runs are the same at each value.",
                                           contender.algorithm, axis.key()));
        }
    }
    return folder;
}

StudyFolder StudyFolder::open(const fs::path& path) {
    if (!isAt(path)) fail("{}: this folder holds no study's results", path.string());
    const InputFile file(kIndex, path);
    return within(file.name(), [&] {
        const Json json = readJson(file);
        const JsonField index(json, "");
        index.formatVersion(kStudyFormat);
        StudyFolder folder;
        folder.path_ = fs::absolute(path);
        for (const JsonField& run : index.at("runs").items()) folder.runs_.push_back(readRun(run));
        folder.study_.contest = parseContest(index.at("study").json());
        try {
            folder.study_ = parseStudy(index.at("study").json());
            folder.study_.folder = folder.path_;
        } catch (const Error&) {
            // The results of an algorithm that this program lacks can still be looked at.
        }
        return folder;
    });
}

bool StudyFolder::isAt(const fs::path& path) {
    std::error_code unreadable;
    return fs::exists(path / kIndex, unreadable);
}

Scenario StudyFolder::scenarioOf(const StudyRun& run) const {
    if (!run.problem.empty()) throw Error(run.problem);
    Scenario scenario = readScenario(InputFile(run.source + ".json", path_ / "scenarios"));
    chooseAlgorithm(scenario, run.algorithm);
    scenario.settings["fleet.robots"] = real(run.robots);
    scenario.settings["mission.seed"] = real(run.seed);
    Warnings said_already;
    for (const auto& item : run.set.items()) {
        if (takesSetting(run.algorithm, item.key()))
            applySetting(scenario, item.key(), settingText(item.value()), said_already);
    }
    return scenario;
}

void StudyFolder::save(const RunOutcome& outcome) const {
    writeFile(path_ / "runs" / (outcome.run.id + ".json"),
              toCompactText({{"error", outcome.error},
                             {"figures", outcome.figures},
                             {"name", outcome.quantity.name},
                             {"unit", outcome.quantity.unit},
                             {"own_rmse", toJson(outcome.own_rmse)},
                             {"mean_variance", toJson(outcome.mean_variance)},
                             {"rmse", toJson(outcome.rmse)},
                             {"distance_m", toJson(outcome.distance_m)},
                             {"samples", toJson(outcome.samples)},
                             {"score", outcome.score},
                             {"is_varied", outcome.is_varied},
                             {"warnings", outcome.warnings}}));
}

std::optional<RunOutcome> StudyFolder::load(const StudyRun& run) const {
    try {
        const Json json = readJson(InputFile(run.id + ".json", path_ / "runs"));
        const JsonField root(json, "");
        RunOutcome outcome{run,
                           root.at("error").text(),
                           readObject(root.at("figures")),
                           {root.at("name").text(), root.at("unit").text()},
                           readCurve(root.at("own_rmse")),
                           readCurve(root.at("mean_variance"))};
        for (const JsonField& warning : root.at("warnings").items())
            outcome.warnings.push_back(warning.text());
        // Earlier releases kept none of these.
        if (!root.find("score")) return outcome;
        outcome.rmse = readCurve(root.at("rmse"));
        outcome.distance_m = readCurve(root.at("distance_m"));
        outcome.samples = readCurve(root.at("samples"));
        outcome.score = root.at("score").text();
        outcome.is_varied = root.at("is_varied").flag();
        return outcome;
    } catch (const Error&) {
        return std::nullopt;
    }
}

std::vector<RunOutcome> StudyFolder::outcomes() const {
    std::vector<RunOutcome> list;
    for (const StudyRun& run : runs_) {
        if (std::optional<RunOutcome> outcome = load(run)) list.push_back(std::move(*outcome));
    }
    return list;
}

void StudyFolder::exclusively(const std::function<void()>& work) const {
    const std::unique_ptr<std::FILE, int (*)(std::FILE*)> lock(
        std::fopen((path_ / "runs" / "lock").c_str(), "ae"), std::fclose);
    // Where the file system has no locks, a last merge puts right what a race left out.
    if (lock) flock(fileno(lock.get()), LOCK_EX);
    work();
}

}  // namespace transect
