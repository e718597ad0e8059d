#include <QProcess>
#include <QThread>

#include <set>

#include "core/base/parallel.h"
#include "core/base/text.h"
#include "core/io/output_file.h"
#include "core/model/goals/goal.h"
#include "core/study/comparisons.h"
#include "core/study/paper_table.h"
#include "core/study/slurm.h"
#include "core/study/study_tables.h"
#include "core/study/sweep.h"
#include "core/workflow/replay.h"
#include "core/workflow/simulation.h"
#include "tests/support.h"

namespace {

/// Written with ' for ".
std::string jsonText(std::string text) {
    std::ranges::replace(text, '\'', '"');
    return text;
}

std::string pond(double height) {
    return jsonText(
        fmt::format("{{'format': 1, 'area': {{'boundary': [[0, 0], [60, 0], [60, 40], [0, 40]]}}, "
                    "'sensor': {{'period_s': 3}},"
                    "'field': {{'cells': 32, 'shapes': [{{'type': 'blob', 'at': [20, 20], 'value': "
                    "{}, 'radius_m': 15}}]}}}}",
                    height));
}

Study studyOf(const std::string& members) {
    return parseStudy(parseJson(jsonText("{'format': 1, " + members + "}")));
}

constexpr const char* kGrid =
    "'scenarios': ['pond.json'], 'algorithms': ['lawnmower', {'name': 'random', 'set': "
    "{'waypoints': [3]}}],"
    "'seeds': [1, 2], 'set': {'budget_m': [100, 150], 'max_basis': 20}";

}  // namespace

class StudyTest : public QObject {
    Q_OBJECT

    StudyFolder create(const std::string& members, const std::string& output) const {
        Study study = studyOf(members);
        study.folder = folder_.path("");
        Warnings warnings;
        return StudyFolder::create(study, folder_.path(output), warnings);
    }

    /// Each row as an object, without the one column that is a clock's.
    std::vector<std::map<std::string, std::string>> rowsOf(const std::string& name) const {
        const std::string text = folder_.read(name);
        const std::vector<std::string_view> lines = split(trimmed(text), '\n');
        const std::vector<std::string_view> headings = split(lines.front(), ',');
        std::vector<std::map<std::string, std::string>> rows(lines.size() - 1);
        for (std::size_t row = 0; row < rows.size(); ++row) {
            for (std::size_t i = 0; i < headings.size(); ++i)
                rows[row][std::string(headings[i])] = split(lines[row + 1], ',').at(i);
            rows[row].erase("compute_s");
        }
        return rows;
    }

    Folder folder_;

private slots:
    void initTestCase() {
        folder_.write("pond.json", pond(3));
        const StudyFolder whole = create(kGrid, "whole");
        withThreads(1, [&] { sweep(whole); });
    }

    void anIntervalIsStudents() {
        // s = √2.5, and the tables give t = 2.776 for four degrees of freedom.
        const Average average = averageOf(std::array{1.0, 2.0, kNoValue, 3.0, 4.0, 5.0});
        QCOMPARE(average.count, 5U);
        VERIFY_NEAR(average.high, 3 + 2.776 * std::sqrt(2.5 / 5), 1e-3);
        VERIFY_NEAR(average.low, 3 - 2.776 * std::sqrt(2.5 / 5), 1e-3);
        QVERIFY(std::isnan(averageOf(std::array{1.0}).low));
    }

    void pairedDifferencesAreThoseOfStudentsSleepData() {
        // The textbook's answers are t = −4.062, p = 0.002833, and an interval of −2.460 to −0.700.
        const PairedDifference paired = pairedDifference(
            std::array{0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0, 9.0},
            std::array{1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4, kNoValue});
        QCOMPARE(paired.difference.count, 10U);
        VERIFY_NEAR(paired.difference.low, -2.460, 1e-3);
        VERIFY_NEAR(paired.difference.high, -0.700, 1e-3);
        VERIFY_NEAR(paired.p, 0.002833, 1e-6);
        QCOMPARE(paired.win_rate, 0.95);
        QCOMPARE(differenceText(paired.difference), "−1.58 [−2.46, −0.70]");
        QCOMPARE(pairedDifference(std::array{1.0, 2.0}, std::array{1.0, 2.0}).p, 1.0);
    }

    void holmsAdjustmentStepsDown() {
        const std::vector<double> adjusted =
            adjustedByHolm(std::array{0.01, 0.04, kNoValue, 0.03, 0.005});
        QVERIFY(std::isnan(adjusted[2]));
        const std::vector<double> tested{adjusted[0], adjusted[1], adjusted[3], adjusted[4]};
        VERIFY_AT_MOST(largestDifference(tested, std::array{0.03, 0.06, 0.06, 0.02}), 1e-12);
    }

    void runsArePairedWithTheBaselineAtTheSameSettings() {
        StudyResults results = StudyResults::of(StudyFolder::open(folder_.path("whole")));
        const std::vector<Contrast> contrasts = contrastsOf(results, "rmse");
        QCOMPARE(contrasts.size(), 2U);
        for (const Contrast& contrast : contrasts) {
            QCOMPARE(contrast.baseline->settings.algorithm, "lawnmower");
            QVERIFY(contrast.baseline->settings.set["budget_m"] ==
                    contrast.group->settings.set["budget_m"]);
            VERIFY_NEAR(
                contrast.paired.difference.mean,
                contrast.group->average("rmse").mean - contrast.baseline->average("rmse").mean,
                1e-12);
        }
        VERIFY_MENTIONS(folder_.read("whole/table.md"), "every seed has the same true field");
        // A baseline that holds a setting fixed stands for all its values.
        results.contest.baseline = {"random", {{"budget_m", 100}}};
        QCOMPARE(contrastsOf(results, "rmse").size(), 3U);
        VERIFY_REFUSED(studyOf(std::string(kGrid) + ", 'baseline': 'rag'"), "the baseline is");
        VERIFY_REFUSED(studyOf(std::string(kGrid) +
                               ", 'baseline': {'name': 'random', 'set': {'budget_m': 5}}"),
                       "values that it has");
    }

    void aTablesTextStaysText() {
        const PaperTable table{"50 % of a_b", {"x|y"}, 1, 0, {{{R"(\input{a} & <b> [c](d))"}}}};
        VERIFY_MENTIONS(table.latex(), R"(\caption{50\,\% of a\_b})");
        VERIFY_MENTIONS(table.latex(), R"(\textbackslash{}input\{a\} \& $<$b$>$ {[}c{]}(d) \\)");
        VERIFY_MENTIONS(table.markdown(), R"(| x\|y |)");
        VERIFY_MENTIONS(table.markdown(), R"(| \\input{a} &amp; &lt;b> [c]\(d) |)");
    }

    void theSuitesProblemsAllLoad() {
        const Study suite = readStudy(studyFileNamed("suite"));
        QCOMPARE(parseStudy(studyJson(suite, {})).problems, suite.problems);
        Warnings warnings;
        const StudyFolder made = StudyFolder::create(suite, folder_.path("suite"), warnings);
        std::set<std::string> met;
        for (const StudyRun& run : made.runs()) {
            if (run.seed == 1 && run.algorithm == "refine")
                met.insert(loadProject(made.scenarioOf(run)).world->setup.goal.name);
        }
        QCOMPARE(met.size(), goals().size());
        QVERIFY(warnings.empty());
    }

    void aRowIsTheSameMissionRunAlone() {
        const auto rows = rowsOf("whole/results.csv");
        QCOMPARE(rows.size(), 8U);
        Scenario scenario = scenarioFrom(InputFile(folder_.path("pond.json")));
        chooseAlgorithm(scenario, "random");
        Warnings warnings;
        for (const char* setting : {"budget_m=150", "max_basis=20", "waypoints=3", "seed=2"})
            applySetting(scenario, setting, warnings);
        const Json alone = summarise(simulateToEnd(loadProject(scenario), {})->snapshot());
        for (const char* key : {"initial_rmse", "rmse", "own_rmse", "distance_m", "samples"})
            QCOMPARE(parseNumber(rows.back().at(key)).value(), alone[key].get<double>());
        QCOMPARE(rows.back().at("waypoints"), "3");
        QCOMPARE(rows.front().at("waypoints"), "");

        const auto summary = rowsOf("whole/summary.csv").at(1);
        QCOMPARE(summary.at("metric"), "rmse");
        QCOMPARE(*parseNumber(summary.at("mean")),
                 (*parseNumber(rows[0].at("rmse")) + *parseNumber(rows[1].at("rmse"))) / 2);

        const StudyFolder opened = StudyFolder::open(folder_.path("whole"));
        const Replay replay{InputFile(missionOf(opened, opened.runs().back(), warnings))};
        QVERIFY(warnings.empty());
        QCOMPARE(replay.end().metrics.back().rmse, alone["rmse"].get<double>());
    }

    void aFailureInOneTaskLeavesNoOtherHalfDone() {
        std::atomic<bool> begun = false;
        std::atomic<int> sum = 0;
        const auto task = [&](std::size_t i) {
            if (i == 0) {
                for (int waited = 0; !begun && waited < 200; ++waited) QThread::msleep(5);
                fail("the first task gives up");
            }
            begun = true;
            QThread::msleep(100);
            parallelFor(100, [&](std::size_t) { ++sum; });
        };
        QCOMPARE(errorOf([&] { parallelFor(2, task); }), "the first task gives up");
        QCOMPARE(sum.load(), begun ? 100 : 0);
    }

    void anInterruptedStudyGoesOn() {
        const StudyFolder folder = create(kGrid, "cut");
        const Progress impatient([](std::string_view, double share) { return share < 0.4; });
        QVERIFY_THROWS_EXCEPTION(Cancelled, sweep(folder, {}, impatient));
        const std::vector<RunOutcome> kept = folder.outcomes();
        QVERIFY(kept.size() >= 4 && kept.size() < 8);
        QCOMPARE(rowsOf("cut/results.csv").size(), kept.size());
        // As a crash of the machine could leave it.
        folder_.write("cut/runs/" + kept.front().run.id + ".json", "{");
        QCOMPARE(sweep(create(kGrid, "cut")).resumed, kept.size() - 1);
        QCOMPARE(rowsOf("cut/results.csv"), rowsOf("whole/results.csv"));
    }

    void slurmsJobsSideBySideGiveTheSameTable() {
        const std::string study =
            folder_.write("it's a $tudy.json", jsonText(fmt::format("{{'format': 1, {}}}", kGrid)))
                .name();
        const QString jobs = folder_.path("jobs").c_str();
        QCOMPARE(QProcess::execute(TRANSECT_CLI,
                                   {"sweep", study.c_str(), "--slurm", "--tasks", "3", "-o", jobs}),
                 0);
        VERIFY_MENTIONS(folder_.read("jobs/array.sbatch"), "#SBATCH --array=0-2\n");
        std::array<QProcess, 3> tasks;
        for (std::size_t i = 0; i < tasks.size(); ++i)
            tasks[i].start(
                "env", {QString("SLURM_ARRAY_TASK_ID=%1").arg(i), "sh", jobs + "/array.sbatch"});
        for (QProcess& task : tasks) QVERIFY(task.waitForFinished(-1) && task.exitCode() == 0);
        QCOMPARE(rowsOf("jobs/results.csv"), rowsOf("whole/results.csv"));
        std::filesystem::remove_all(folder_.path("jobs/figures"));
        QCOMPARE(QProcess::execute("sh", {jobs + "/merge.sbatch"}), 0);
        QVERIFY(folder_.read("jobs/figures/pond_json-rmse.pdf").starts_with("%PDF"));
    }

    void aFailedRunStopsNoOtherAndAChangedScenarioRunsAgain() {
        const std::string members =
            "'scenarios': ['=gone.json', 'edited.json'], 'algorithms': ['lawnmower'], 'set': "
            "{'spacing_m': [-1, 30]}";
        folder_.write("edited.json", pond(3));
        const StudyFolder folder = create(members, "mixed");
        const StudyResults first = sweep(folder).results;
        QCOMPARE(first.failed(), 3U);
        VERIFY_MENTIONS(first.outcomes[0].error, "gone.json");
        VERIFY_MENTIONS(first.outcomes[2].error, "spacing_m");
        VERIFY_MENTIONS(folder_.read("mixed/results.csv"), "\n\"'=gone.json\",");
        QCOMPARE(sweep(create(members, "mixed")).resumed, 1U);

        folder_.write("edited.json", pond(30));
        QCOMPARE(sweep(create(members, "mixed")).resumed, 0U);
        const StudyResults second = StudyResults::of(StudyFolder::open(folder_.path("mixed")));
        VERIFY_NEAR(figureOf(second.outcomes[3], "initial_rmse") /
                        figureOf(first.outcomes[3], "initial_rmse"),
                    10, 0.1);
    }

    void aChangedSidecarRunsAgainAndAReplayOfChangedDataSaysSo() {
        const auto writeGrid = [&](int peak) {
            folder_.write("bed.asc", fmt::format("ncols 3\nnrows 2\nxllcorner 500000\nyllcorner "
                                                 "5000000\ncellsize 20\n1 2 3\n2 {} 1\n",
                                                 peak));
        };
        const std::string members =
            "'scenarios': ['bed.asc'], 'algorithms': ['lawnmower'], 'set': {'budget_m': 80}";
        writeGrid(5);
        sweep(create(members, "bed"));
        QCOMPARE(sweep(create(members, "bed")).resumed, 1U);
        folder_.write("bed.prj", "Projection UTM\nZone 10\nDatum WGS84\nUnits METERS\n");
        const StudyFolder folder = create(members, "bed");
        QCOMPARE(sweep(folder).resumed, 0U);

        writeGrid(9);
        Warnings warnings;
        missionOf(folder, folder.runs().front(), warnings);
        VERIFY_MENTIONS(joined(warnings, ""), "does not end as that run did");
    }

    void eachRunHasItsOwnWarnings() {
        // A keep-out parts two basins, and the second robot starts in the far one.
        folder_.write(
            "basins.json",
            jsonText("{'format': 1, 'field': {'cells': 16}, 'fleet': {'starts': [[10, 10], [40, "
                     "10]], 'budget_m': 30}, 'area': {'boundary': [[0, 0], [50, 0], [50, 20], [0, "
                     "20]], 'keep_outs': [[[20, -5], [30, -5], [30, 25], [20, 25]]]}}"));
        const StudyResults results =
            sweep(create(
                      "'scenarios': ['basins.json'], 'algorithms': ['lawnmower'], 'robots': [1, 2]",
                      "basins"))
                .results;
        QCOMPARE(results.failed(), 0U);
        VERIFY_MENTIONS(joined(results.outcomes[0].warnings, ""), "cannot be reached");
        QCOMPARE(joined(results.outcomes[1].warnings, "").find("cannot be reached"),
                 std::string::npos);
    }

    void everyRunWarnsOfAMendedOutline() {
        folder_.write("bow.json",
                      jsonText("{'format': 1, 'field': {'cells': 16}, 'fleet': {'budget_m': 30}, "
                               "'area': {'boundary': [[0, 0], [50, 50], [50, 0], [0, 50]]}}"));
        const StudyResults results =
            sweep(create("'scenarios': ['bow.json'], 'seeds': [1, 2, 3, 4, 5, 6]", "bow")).results;
        QCOMPARE(results.outcomes.size(), 6U);
        for (const RunOutcome& outcome : results.outcomes)
            VERIFY_MENTIONS(joined(outcome.warnings, ""), "area.boundary");
    }

    void scenariosOfLikeNamesKeepTheirOwnFigures() {
        for (const char* name : {"a-b.json", "a b.json"}) folder_.write(name, pond(3));
        const std::string study =
            folder_
                .write("alike.json", jsonText("{'format': 1, 'scenarios': ['a-b.json', 'a "
                                              "b.json'], 'set': {'budget_m': 40}}"))
                .name();
        QCOMPARE(QProcess::execute(TRANSECT_CLI,
                                   {"sweep", study.c_str(), "-o", folder_.path("alike").c_str()}),
                 0);
        for (const std::string stem : {"a_b_json", "a_b_json_"})
            QVERIFY(std::filesystem::exists(folder_.path("alike/figures/" + stem + "-rmse.pdf")));
    }

    void slipsAreRefusedBeforeAnyRun() {
        VERIFY_REFUSED(studyOf("'seeds': [1]"), "at least one");
        VERIFY_REFUSED(studyOf("'examples': ['sf1'], 'algorithms': ['rga']"), "algorithms[0]");
        VERIFY_REFUSED(studyOf("'examples': ['sf1'], 'seeds': [1, 2, 1]"), "seeds[2]");
        VERIFY_REFUSED(studyOf("'examples': ['sf1'], 'robots': []"), "robots");
        VERIFY_REFUSED(
            studyOf("'examples': ['sf1'], 'algorithms': ['rag'], 'set': {'spacing_m': [1]}"),
            "set.spacing_m");
        VERIFY_REFUSED(studyOf("'examples': ['sf1'], 'set': {'seed': [1]}"), "seeds");
        VERIFY_REFUSED(parseStudy(parseJson(jsonText("{'format': 2, 'cases': []}"))), "newer");
        for (const char* shard : {"2/2", "-1/2", "0.5/2", "1", "0/0"})
            QVERIFY(!Shard::parse(shard));
    }

    void aStudyOfFormatOneOpensWhole() {
        QCOMPARE(readStudy(InputFile("format1-study.json", TRANSECT_TEST_DATA)).runCount(), 4.0);
        const StudyFolder folder = StudyFolder::open(TRANSECT_TEST_DATA "/format1-results");
        QCOMPARE(folder.study().runCount(), 4.0);
        const StudyResults results = StudyResults::of(folder);
        QCOMPARE(results.groups.size(), 2U);
        QCOMPARE(results.groups[1].settings.variant(), "lawnmower, budget_m 80, spacing_m 25");
        QCOMPARE(results.groups[1].average("distance_m").mean, 160.0);
        QCOMPARE(results.outcomes[3].own_rmse.at(kInfinity),
                 figureOf(results.outcomes[3], "own_rmse"));
        QCOMPARE(folder.scenarioOf(folder.runs()[3]).name, "Format 1");
    }
};

QTEST_GUILESS_MAIN(StudyTest)
#include "study_test.moc"
