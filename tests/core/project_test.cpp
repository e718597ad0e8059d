#include "core/io/json_reader.h"
#include "core/io/project/scenario_file.h"
#include "core/protocol/nmea.h"
#include "core/workflow/project_plan.h"
#include "core/workflow/project_surveys.h"
#include "core/workflow/replay.h"
#include "tests/command_line.h"

/// Projects without the window: recipes, the file, saved plans and the command line.
class ProjectTest : public QObject, CommandLine {
    Q_OBJECT

    GatheredSurvey gather(const std::string& name, const std::string& text,
                          std::vector<Step> recipe) const {
        const SurveySpec survey{folder_.write(name, text).name(), {}, std::move(recipe)};
        return gatherSurveys({.fieldwork = {.surveys = {survey}}});
    }
    static std::vector<double> valuesOf(const GatheredSurvey& gathered) {
        std::vector<double> values;
        for (const SurveyPoint& sample : gathered.survey.samples) values.push_back(sample.value);
        return values;
    }
    /// A square of 140 m, of which day.csv covers 100 m, with a filter and a stated model.
    Project pond() const {
        writeSurvey("day.csv");
        folder_.write("shore.wkt", "POLYGON ((0 0, 140 0, 140 140, 0 140, 0 0))");
        return openProject(
            folder_.write("pond.json", R"({"format": 2, "area": {"file": "shore.wkt"},
            "fleet": {"robots": 2, "budget_m": 300}, "field": {"from_surveys": true},
            "surveys": [{"file": "day.csv", "recipe": [{"step": "filter", "set": {"max": 1.5}}]}],
            "model": {"kernel": "se", "length_scale": 30, "signal_var": 1, "noise_var": 0.01}})"));
    }
    static Project withPlan(Project project) {
        SampleTables tables;
        const PlanChoices choices{"hex", {}, {{"max_var", 0.2}}, 2, PlanChoices::Start::Surveys};
        project.scenario.fieldwork.plan = planProject(project, choices, tables).saved;
        return project;
    }

private slots:
    void filtersUseTheValueOrAnotherColumn() {
        const GatheredSurvey gathered = gather(
            "a.csv",
            "x,y,depth,confidence\n1,1,3,100\n2,1,,100\n2,1,4,20\n3,1,90,100\n4,1,5,\n5,1,6,95\n",
            {filterStep("", 0, 50), filterStep("confidence", 80, kInfinity)});
        QVERIFY(valuesOf(gathered) == (std::vector<double>{3, 6}));
        QCOMPARE(gathered.survey.skipped.at("filtered out by confidence"), 2U);
        QCOMPARE(gathered.parts[0].notes[0], "Keep where depth is 0 to 50: 1 left out.");
    }

    void filtersTakeTextsAndDates() {
        const std::string table =
            "time,x,y,depth,Bed,read on\n2024-06-30 23:59,1,1,1,mud,2024-09-01\n"
            "2024-07-01 00:00,2,1,2,Sand,2024-08-01\n\n2024-07-31 23:59,3,1,3,rock,2024-09-02\n"
            "2024-08-01 00:00,4,1,4,sand,\n";
        const auto keptBy = [&](const std::string& filter) {
            return valuesOf(gather("a.csv", table, {filterOfText(filter).value_or(Step())}));
        };
        using Values = std::vector<double>;
        QCOMPARE(keptBy("bed=sand"), (Values{2, 4}));
        QCOMPARE(keptBy("5=mud, rock"), (Values{1, 3}));
        QCOMPARE(keptBy("x=3.0"), (Values{3}));
        QCOMPARE(keptBy("time=2024-07-01:2024-07-31"), (Values{2, 3}));
        QCOMPARE(keptBy("time=2024-07-31"), (Values{3}));
        QCOMPARE(keptBy("time=:2024-07-01T00:00"), (Values{1, 2}));
        QCOMPARE(keptBy("time=2024-07-01 02:01+02:00:"), (Values{3, 4}));
        QCOMPARE(keptBy("read on=2024-09-01:"), (Values{1, 3}));
        VERIFY_REFUSED(keptBy("bed=0:1"), "holds no numbers");
        VERIFY_REFUSED(keptBy("bed=2024-07-01:"), "no dates");
        VERIFY_MENTIONS(
            gather("a.csv", table, {textFilterStep("bed", "silt")}).survey.findings.at(0).text,
            "\"mud\"");
        for (const char* spoilt :
             {"5", "3:1", "bed=", "x=1:2:3", "time=2024-02-30:", "time=1/7/2024:"})
            QVERIFY2(!filterOfText(spoilt), spoilt);
    }

    void aPointFilesAttributesAreFilteredAndItsFlagsHeeded() {
        const auto point = [](int depth, const char* bed, const char* status) {
            return fmt::format(
                R"({{"type": "Feature", "properties": {{"depth": {0}, "bed": "{1}", "status": "{2}"}},
                    "geometry": {{"type": "Point", "coordinates": [5, 6{0}]}}}})",
                depth, bed, status);
        };
        const std::string points =
            fmt::format(R"({{"type": "FeatureCollection", "features": [{}, {}, {}]}})",
                        point(1, "mud", "A"), point(2, "sand", "A"), point(3, "sand", "V"));
        QCOMPARE(valuesOf(gather("a.geojson", points, {textFilterStep("bed", "sand")})),
                 std::vector<double>{2});
    }

    void theCommandLineKeepsAMonthOrAText() {
        const QString monthly = "inspect " + QString::fromStdString(caseFile("monthly.csv").name());
        QCOMPARE(json(monthly + " --keep time=0:")["samples"].get<int>(), 300);
        QCOMPARE(json(monthly + " --keep time=2024-07-01:2024-07-31")["samples"].get<int>(), 25);
        // The dates are in the survey's own zone, in which the first sample is at 09:00.
        QCOMPARE(
            json(monthly + " --zone +05:00 --keep time=:2024-01-15T09:05")["samples"].get<int>(),
            1);
        const QString flagged =
            "inspect " + QString::fromStdString(caseFile("valid_flag.csv").name());
        QCOMPARE(json(flagged + " --flagged keep --keep WaterTempValid=T")["samples"].get<int>(),
                 547);
        QCOMPARE(json(flagged + " --flagged keep --keep WaterTempValid=F")["samples"].get<int>(),
                 509);
    }

    void aLogIsFilteredByTheLatestReadingOfAnotherChannel() {
        std::string log;
        for (int second = 0; second < 9; ++second) {
            log += nmea::sentence(fmt::format(
                "GPGGA,12000{}.00,5000.00{},N,00400.000,E,1,9,1,0,M,0,M,,", second, second));
            if (second % 3 == 0)
                log += nmea::sentence(fmt::format("YXMTW,{},C", second == 3 ? 30 : 10));
            if (second < 8) log += nmea::sentence(fmt::format("SDDPT,{},0", second + 1));
        }
        const GatheredSurvey gathered = gather("a.nmea", log, {filterStep("temperature", 0, 20)});
        QVERIFY(valuesOf(gathered) == (std::vector<double>{1, 2, 3, 7, 8}));
    }

    void anExclusionSparesARowThatHasChanged() {
        std::vector<Step> recipe;
        setExcluded(recipe, "depth", {.value = 40, .row = 1}, true);
        QVERIFY(valuesOf(gather("b.csv", "x,y,depth\n1,1,3\n2,1,40\n3,1,5\n", recipe)) ==
                (std::vector<double>{3, 5}));
        const GatheredSurvey shifted = gather("b.csv", "x,y,depth\n2,1,40\n3,1,5\n", recipe);
        QCOMPARE(shifted.survey.samples.size(), 2U);
        VERIFY_MENTIONS(shifted.survey.findings.back().text, "b.csv has changed");
        setExcluded(recipe, "depth", {.row = 1}, false);
        QVERIFY(recipe.empty());
    }

    void onlySurveysOfOneQuantityAreMappedTogether() {
        Scenario scenario;
        for (const auto& [name, text] : {std::pair{"1.csv", "x,y,Depth (m)\n1,1,3\n"},
                                         {"2.csv", "x,y,salinity,depth_m\n2,1,30,4\n"},
                                         {"3.csv", "x,y,salinity\n3,1,31\n"},
                                         {"4.csv", "x,y,Depth (dbar)\n4,1,16\n"}})
            scenario.fieldwork.surveys.push_back({folder_.write(name, text).name()});
        const GatheredSurvey depths = gatherSurveys(scenario);
        QVERIFY(valuesOf(depths) == (std::vector<double>{3, 4}));
        VERIFY_MENTIONS(depths.survey.findings.back().text, "4.csv has no Depth (m) in m");
        QCOMPARE(depths.survey.robots.at(depths.survey.samples[1].robot), "2");
        chooseChannel(scenario, "salinity");
        QVERIFY(valuesOf(gatherSurveys(scenario)) == (std::vector<double>{30, 31}));
    }

    void feetBesideMetresAreConvertedEvenAfterASurveyWithoutAUnit() {
        Scenario scenario;
        for (const auto& [name, text] : {std::pair{"bare.csv", "x,y,depth\n1,1,3\n"},
                                         {"metres.csv", "x,y,Depth (m)\n2,1,4\n"},
                                         {"feet.csv", "x,y,Depth (ft)\n3,1,16\n"}})
            scenario.fieldwork.surveys.push_back({folder_.write(name, text).name()});
        const GatheredSurvey depths = gatherSurveys(scenario);
        VERIFY_AT_MOST(largestDifference(valuesOf(depths), std::vector{3.0, 4.0, 4.8768}), 1e-9);
        VERIFY_MENTIONS(depths.survey.findings.back().text, "feet.csv is converted from ft to m");
    }

    void aProjectIsWrittenWholeAndAPlainScenarioAsFormat1() {
        Scenario scenario = withPlan(pond()).scenario;
        setExcluded(scenario.fieldwork.surveys[0].recipe, "depth", {.value = 0.1 + 0.2, .row = 7},
                    true);
        scenario.fieldwork.missions = {"monday.transect"};
        const Scenario read = parseScenario(scenarioText(scenario));
        QVERIFY(read.fieldwork.surveys == scenario.fieldwork.surveys);
        QVERIFY(read.fieldwork.plan->choices == scenario.fieldwork.plan->choices);
        QCOMPARE(scenarioText(read), scenarioText(scenario));
        VERIFY_MENTIONS(scenarioText(Scenario()), R"("format": 1)");
    }

    void filesOfFormatTwoOpenWhole() {
        const Project project = openProject(InputFile(TRANSECT_TEST_DATA "/format2.json"));
        const GatheredSurvey gathered = gatherSurveys(project.scenario);
        QVERIFY(valuesOf(gathered) == (std::vector<double>{2, 2.5, 3.2, 3.6}));
        QCOMPARE(gathered.survey.samples[0].position.x, 6.0);
        VERIFY_NEAR(project.world->truth->at({22, 20}, 0), 3.6, 0.1);
        SampleTables tables;
        const Plan plan = restorePlan(project, tables).plan;
        QVERIFY(plan.certified && plan.tours.size() == 2 && plan.placement.sites.size() == 6);
        VERIFY_NEAR(plan.lengthM(), 266.669, 1e-3);

        const SampleTable mission(
            InputFile(project.scenario.fieldwork.missions.at(0), project.scenario.folder), {});
        QCOMPARE(mission.channel().samples.size(), 6U);
        QCOMPARE(mission.channel().robots.at(0), "Heron");
        VERIFY_NEAR(mission.channel().samples[0].utc_s, 1797833087.339, 1e-2);
        QCOMPARE(mission.channel("speed").samples.size(), 5U);
    }

    void projectsOfFormatThreeOpenWhole() {
        for (const char* name : {"change.json", "column.json", "soil.json", "team.json"}) {
            const InputFile file(name, TRANSECT_TEST_DATA "/format3");
            const Project project = openProject(file, SurveyedField::Later);
            Json saved_again = parseJson(scenarioText(project.scenario));
            saved_again["format"] = 3;
            QCOMPARE(toCompactText(Json::diff(readJson(file), saved_again)), "[]");
        }
        const Project project =
            openProject(InputFile(TRANSECT_TEST_DATA "/format3/change.json"), SurveyedField::Later);
        SampleTables tables;
        const Plan lines = restorePlan(project, tables).plan;
        VERIFY_NEAR(lines.lengthM(), 300, 15);
        VERIFY_AT_MOST(lines.forecast.value().error_after, lines.forecast.value().error_before);
    }

    void aMissionOfReleaseThreeHasItsGoalItsFailureAndItsRadio() {
        const Replay replay{InputFile(TRANSECT_TEST_DATA "/format3/team.transect")};
        const Setup& setup = replay.project().world->setup;
        QVERIFY(setup.goal.name == "contour" && setup.goal.level == 5.0);
        QVERIFY(setup.speedOf(0) == 3 && setup.noiseOf(1) == 0.3 && setup.berths.size() == 3);
        const Snapshot end = replay.end();
        QCOMPARE(end.samples.size(), 24U);
        QVERIFY(!replay.at(15).hasFailed(2) && end.hasFailed(2) && !end.hasFailed(1));
        QCOMPARE(end.map->overlay.heard_s.size(), 3U);
        // The budget is spent through the water, which flows.
        const Pose& last = end.robots[0].track.back();
        QVERIFY(last.spent_m > 0 && last.spent_m != last.distance_m);
        // The seed has drawn the field, and must draw the same again.
        for (const Sample& sample : end.samples)
            VERIFY_NEAR(sample.value,
                        replay.project().world->truth->at(sample.position, sample.time_s),
                        3 * setup.noiseOf(sample.robot));
    }

    void faultsInAProjectAreNamed() {
        const auto load = [](const std::string& keys) {
            loadProject(parseScenario(
                R"({"format": 2, "area": {"boundary": [[0,0],[9,0],[0,9]]}, )" + keys + "}"));
        };
        VERIFY_REFUSED(load(R"("surveys": [{"file": "a", "recipe": [{"step": "smooth"}]}])"),
                       "surveys[0]: there is no step");
        VERIFY_REFUSED(
            load(
                R"("surveys": [{"file": "a", "recipe": [{"step": "filter", "set": {"least": 1}}]}])"),
            "least");
        VERIFY_REFUSED(load(R"("surveys": [{"file": "a", "reading": {"dates": "ymd"}}])"), "dates");
        VERIFY_REFUSED(load(R"("model": {"length_scale": -1})"), "length_scale");
        VERIFY_REFUSED(load(R"("plan": {"method": "hex"})"), "plan.clearance_m");
    }

    void aSavedPlanIsProvedAfreshAndMustStillFit() {
        Scenario scenario = withPlan(pond()).scenario;
        SampleTables tables;
        QVERIFY(restorePlan(loadProject(scenario), tables).plan.certified);
        scenario.fieldwork.surveys[0].recipe.push_back(filterStep("x", 50, kInfinity));
        QVERIFY(!restorePlan(loadProject(scenario), tables).plan.certified);
        folder_.write("shore.wkt", "POLYGON ((0 0, 140 0, 0 140, 0 0))");
        VERIFY_REFUSED(restorePlan(loadProject(scenario), tables), "no longer fits");
    }

    void theCommandLineTakesAProjectForASurveyOrAScenario() {
        pond();
        const QString model = " --kernel se --length-scale 30 --signal-var 1 --noise-var 0.01";
        json("map pond.json -o project.csv");
        const auto samples =
            json("map day.csv --keep :1.5 --boundary shore.wkt -o flags.csv" + model)["samples"];
        QVERIFY(samples < 150);
        QVERIFY(folder_.read("project.csv") == folder_.read("flags.csv"));
        QVERIFY(json("inspect pond.json")["surveys"][0]["samples"] == samples);
        QVERIFY(json("correct pond.json --offset-m 1,0 -o moved.csv")["moved"] == samples);

        json("plan pond.json --from pond.json --method hex --max-var 0.2 -o a.csv");
        json(
            "plan shore.wkt --robots 2 --from day.csv --keep :1.5 --method hex --max-var 0.2 -o "
            "b.csv" +
            model);
        QVERIFY(folder_.read("a.csv") == folder_.read("b.csv"));
        QVERIFY(json("run pond.json --algorithm lawnmower")["samples"] > 0);
        VERIFY_MENTIONS(run("map pond.json -o day.csv").errors, "also an input");
    }
};

QTEST_GUILESS_MAIN(ProjectTest)
#include "project_test.moc"
