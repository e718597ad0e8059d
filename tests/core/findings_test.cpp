#include "core/workflow/remedies.h"
#include "tests/command_line.h"

/// What Transect says of the data, as data and on the command line.
class FindingsTest : public QObject, CommandLine {
    Q_OBJECT

    static constexpr const char* kQuickMap = "map a.csv --no-validate --cell-m 20 -o a.tif";

private slots:
    void theGravestComeFirstAndNoneTwice() {
        const Finding note{"a", "A note.", Gravity::Note};
        const Finding first{"b", "A warning."};
        const Finding second{"c", "Another."};
        const Finding grave{"d", "A grave one.", Gravity::Grave};
        Findings all{note, first};
        addFindings(all, {first, second, grave});
        QVERIFY(gravestFirst(all) == Findings({grave, first, second, note}));
    }

    void anErrorKeepsItsRemedyWhereverItIsPlaced() {
        const auto refuse = [] { failWith({"crs", "none", "read metres"}, "it is unclear"); };
        QCOMPARE(errorOf([&] { within("a.csv", [&] { within("row 3", refuse); }); }),
                 "a.csv: row 3: it is unclear <crs>");
        QVERIFY(!remedyOf(Error("it is unclear")));
    }

    void theJsonHasAKindAGravityPlacesAndARemedy() {
        writeSurvey("a.csv");
        folder_.write("a.csv", folder_.read("a.csv") + "151,5000,6000,1\n");
        const auto result = json(QString(kQuickMap) + " --no-clean --bounds 0,0,100,100");
        const auto far = result["findings"].at(0);
        QCOMPARE(far["kind"].get<std::string>(), "far_samples");
        QCOMPARE(far["gravity"].get<std::string>(), "warning");
        QCOMPARE(far["places"].dump(), "[[5000.0,6000.0]]");
        QCOMPARE(far["remedy"]["setting"].get<std::string>(), "boundary");
        QCOMPARE(far["text"].get<std::string>().find("--"), std::string::npos);
        VERIFY_MENTIONS(result["warnings"].dump(),
                        "It is at 5000, 6000. To limit the map to an outline, use --boundary.");
    }

    void anErrorNamesItsFlag() {
        folder_.write("a.csv", "x,y,lead,zinc\n1,2,3,4\n5,6,7,8\n");
        const Outcome outcome = run("inspect a.csv --json");
        VERIFY_MENTIONS(outcome.errors, "lead, zinc. To choose one, use --value");
        QCOMPARE(nlohmann::json::parse(outcome.output)["remedy"]["setting"].get<std::string>(),
                 "value");
    }

    void aRemedyChangesOnlyTheSurveyThatItIsFor() {
        const Step saved{"offset", {{"offset", 1.0}}};
        const Scenario before{
            .fieldwork = {.surveys = {{"day/a.csv"}, {"day/b.csv", {}, {saved}}}}};
        const Remedy remedy{.setting = "offset", .value = -1.0, .file = "b.csv"};
        const Fieldwork after = withRemedy(before, remedy, {"depth", "depth"}).fieldwork;
        QVERIFY(after.surveys[0].recipe.empty());
        QVERIFY(after.surveys[1].recipe == std::vector<Step>({{"offset", {{"offset", -1.0}}}}));
        VERIFY_REFUSED(withRemedy(before, {"shore", "low"}, {}), "must be a number");
    }
};

QTEST_GUILESS_MAIN(FindingsTest)
#include "findings_test.moc"
