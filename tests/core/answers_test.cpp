#include "core/workflow/answers/answers.h"

#include <QImage>
#include <QXmlStreamReader>

#include "core/io/project/scenario_file.h"
#include "core/workflow/answers/chance.h"
#include "tests/command_line.h"
#include "tests/made_surveys.h"

namespace {

// A round bowl, whose depth is a paraboloid.
constexpr double kRadiusM = 100;
constexpr double kDeepestM = 7.5;
constexpr double kFootM = 0.3048;

double bowl(Point p) {
    return kDeepestM * (1 - square(norm(p) / kRadiusM));
}

double areaBelow(double depth_m) {
    return kPi * square(kRadiusM) * std::max(0.0, 1 - depth_m / kDeepestM);
}

double volumeBelow(double depth_m) {
    return areaBelow(depth_m) * (kDeepestM - depth_m) / 2;
}

/// All the text of an SVG file, with a space between its pieces.
std::string wordsOf(const std::string& svg) {
    QXmlStreamReader xml(QByteArray::fromStdString(svg));
    QString words;
    while (!xml.atEnd()) {
        if (xml.readNext() == QXmlStreamReader::StartElement && xml.name() == u"text")
            words += xml.readElementText() + " ";
    }
    return words.simplified().toStdString();
}

bool holds(const nlohmann::json& json, const std::string& name, const std::string& unit,
           double truth) {
    return json.at(name + "_low_" + unit) <= truth && truth <= json.at(name + "_high_" + unit);
}

}  // namespace

/// How much, where and what changed, and the charts that say so.
class AnswersTest : public QObject, CommandLine {
    Q_OBJECT

    static constexpr const char* kInBowl =
        " --crs none --boundary bowl.wkt --shore 0 --no-validate ";

    /// Lanes 14 m apart, at a bearing.
    void sound(const std::string& name, const std::function<double(Point)>& bed, double angle_deg,
               const std::string& heading = "depth_m", Point centre = {}) const {
        Random random(static_cast<std::uint64_t>(angle_deg) + 1);
        std::vector<RawSample> soundings;
        for (int lane = -7; lane <= 6; ++lane) {
            for (int step = -20; step <= 20; ++step) {
                const Point p = rotated({14.0 * lane + 7, (lane % 2 == 0 ? 5.0 : -5.0) * step},
                                        radians(angle_deg));
                if (norm(p) < 0.95 * kRadiusM)
                    soundings.push_back({centre + p, bed(p) + 0.03 * random.normal(),
                                         1.7e9 + real(soundings.size())});
            }
        }
        folder_.write(name, tableOf(soundings, heading));
    }
    nlohmann::json ofBowl(const QString& options) const {
        return json("map bowl.csv --model model.json" + (kInBowl + options));
    }
    std::vector<std::vector<double>> rowsOf(const std::string& name) const {
        std::vector<std::vector<double>> rows;
        const std::string text = folder_.read(name);
        for (const std::string_view line : split(trimmed(text), '\n')) {
            rows.emplace_back();
            for (const std::string_view cell : split(line, ','))
                rows.back().push_back(parseNumber(trimmed(cell)).value_or(kNoValue));
        }
        return {rows.begin() + 1, rows.end()};
    }

private slots:
    void initTestCase() {
        std::vector<std::string> corners;
        for (int degree = 0; degree <= 360; degree += 2) {
            const Point p = kRadiusM * direction(radians(degree % 360));
            corners.push_back(fmt::format("{} {}", p.x, p.y));
        }
        folder_.write("bowl.wkt", "POLYGON ((" + joined(corners) + "))");
        folder_.write("east.wkt", "POLYGON ((0 -200, 200 -200, 200 200, 0 200, 0 -200))");
        sound("bowl.csv", bowl, 0);
        json(QString("map bowl.csv --save-model model.json") + kInBowl);
    }

    void rankedValuesSumAsALoopDoes() {
        Random random(1);
        std::vector<double> values;
        for (int i = 0; i < 200; ++i) values.push_back(std::round(3 * random.normal()));
        const RankedValues ranked(values);
        for (const double level : {-20.0, -2.0, 0.0, 0.5, 20.0}) {
            for (const bool is_above : {true, false}) {
                double count = 0;
                double excess = 0;
                for (const double value : values) {
                    const double beyond = is_above ? value - level : level - value;
                    count += beyond > 0 ? 1 : 0;
                    excess += std::max(0.0, beyond);
                }
                VERIFY_NEAR(ranked.shareBeyond({level, is_above}), count / 200, 1e-12);
                VERIFY_NEAR(ranked.meanExcess({level, is_above}), excess / 200, 1e-12);
            }
        }
    }

    void aChanceIsTheShareOfTheDrawsBeyondTheLevel() {
        FittedSurvey survey{.observations = scatteredSamples(30, 100)};
        for (Observation& sample : survey.observations) sample.value = std::exp(sample.value);
        fitSurvey(survey, {.transform = TransformChoice::Log}, false);
        const std::vector<Point> points{{10, 10}, {50, 40}, {90, 95}, {140, 20}};
        const Posterior::Draws draws = drawsOf(survey, points, 4000, 1);
        const Chances chances(survey, {points});
        for (const Threshold threshold :
             {Threshold{1.2, true}, {0.5, false}, {-3, true}, {-3, false}}) {
            for (std::size_t i = 0; i < points.size(); ++i) {
                const auto beyond =
                    std::ranges::count_if(draws, [&](const std::vector<double>& draw) {
                        return (draw[i] > threshold.level) == threshold.is_above;
                    });
                VERIFY_NEAR(chances.of(threshold)[i], real(beyond) / 4000, 0.03);
            }
        }
    }

    void theAreaBeyondALevelIsThatOfTheBowl() {
        const auto above = ofBowl("--above 4 --cell-m 2 --intervals -o map.csv")["threshold"];
        VERIFY_NEAR(above["area_m2"].get<double>(), areaBelow(4), 0.01 * areaBelow(4));
        QVERIFY(above["area_low_m2"] < above["area_m2"] &&
                above["area_m2"] < above["area_high_m2"]);
        QVERIFY(folder_.read("map.csv").starts_with("x,y,mean,variance,low,high,chance\n"));
        double summed_m2 = 0;
        for (const std::vector<double>& row : rowsOf("map.csv")) summed_m2 += 4 * row[6];
        VERIFY_NEAR(summed_m2, areaBelow(4), 0.01 * areaBelow(4));
        const auto below = ofBowl("--below 4")["threshold"];
        VERIFY_NEAR(below["area_m2"].get<double>() + above["area_m2"].get<double>(),
                    above["of_m2"].get<double>(), 1);
    }

    void aPolygonLimitsEveryAnswer() {
        const auto half = ofBowl("--above 4 --within east.wkt");
        VERIFY_NEAR(half["threshold"]["area_m2"].get<double>(), areaBelow(4) / 2,
                    0.01 * areaBelow(4));
        VERIFY_NEAR(half["volume_m3"].get<double>(), volumeBelow(0) / 2, 0.01 * volumeBelow(0));
        VERIFY_NEAR(half["within"]["mean"].get<double>(), kDeepestM / 2, 0.04);
        VERIFY_MENTIONS(half["warnings"].dump(), "of the polygon lies outside the mapped area");
    }

    void aWaterColumnHasTheVolumeBeyondALevel() {
        // Oxygen is under 4 below a plane that dips from 6 m in the west to 8 m in the east.
        Random random(1);
        std::string casts = "x,y,depth,oxygen\n";
        for (int cast = 0; cast < 16; ++cast) {
            const Point p{cast % 4 * 100.0 / 3, std::floor(cast / 4.0) * 100 / 3};
            for (int depth_m = 0; depth_m <= 10; ++depth_m)
                casts += fmt::format(
                    "{},{},{},{}\n", p.x, p.y, depth_m,
                    4 + 3 * std::tanh((6 + p.x / 50 - depth_m) / 3) + 0.03 * random.normal());
        }
        folder_.write("casts.csv", casts);
        folder_.write("square.wkt", "POLYGON ((0 0, 100 0, 100 100, 0 100, 0 0))");
        const auto low = json(
            "map casts.csv --crs none --value oxygen --z depth --boundary square.wkt --below 4 "
            "--layer-m 7 --no-validate")["threshold"];
        VERIFY_NEAR(low["of_m3"].get<double>(), 100'000, 1);
        VERIFY_NEAR(low["volume_m3"].get<double>(), 30'000, 600);
        VERIFY_NEAR(low["area_m2"].get<double>(), 5000, 300);
    }

    void aChangingFieldHasTheAreaOverTime() {
        // The front where it is 20 moves east, from 20 m to 80 m.
        Random random(1);
        std::string readings = "time,x,y,temperature\n";
        for (int step = 0; step <= 300; ++step) {
            const Point p = randomPoint(random, 100);
            readings += fmt::format(
                "{},{},{},{}\n", 12 * step, p.x, p.y,
                20 + 2 * std::tanh((20 + 0.2 * step - p.x) / 30) + 0.02 * random.normal());
        }
        folder_.write("front.csv", readings);
        folder_.write("square.wkt", "POLYGON ((0 0, 100 0, 100 100, 0 100, 0 0))");
        const auto warm = json(
            "map front.csv --crs none --boundary square.wkt --above 20 --no-validate")["threshold"];
        QCOMPARE(warm.at("over_time").size(), 13U);
        for (const auto& moment : warm["over_time"])
            VERIFY_NEAR(moment["area_m2"].get<double>(),
                        2000 + moment["time_s"].get<double>() * 6000 / 3600, 300);
        QVERIFY(warm["over_time"].back()["area_m2"] == warm["area_m2"]);
    }

    void theStorageTableIsByElevationInMetresOrFeet() {
        const auto whole = ofBowl("--pool 120.2 --level-step 0.5 --levels metres.csv");
        QVERIFY(folder_.read("metres.csv")
                    .starts_with("elevation_m,area_m2,area_low_m2,area_high_m2,volume_m3,"));
        const auto rows = rowsOf("metres.csv");
        QCOMPARE(rows.size(), 17U);
        QCOMPARE(rows.front()[0], 112.5);
        QCOMPARE(rows.back()[0], 120.2);
        QCOMPARE(rows.back()[4], whole["volume_m3"].get<double>());
        for (const std::vector<double>& row : rows) {
            VERIFY_NEAR(row[1], areaBelow(120.2 - row[0]), 0.015 * areaBelow(0));
            VERIFY_NEAR(row[4], volumeBelow(120.2 - row[0]), 0.01 * volumeBelow(0));
            QVERIFY(row[5] <= row[4] && row[4] <= row[6]);
        }
        const auto in_feet =
            ofBowl("--pool 400 --level-step 2 --volume-unit acre-ft --levels metres.csv");
        // Its own table is replaced without a copy.
        QVERIFY(in_feet["warnings"].empty());
        QCOMPARE(in_feet["storage"].size(), 14U);
        for (const auto& row : in_feet["storage"]) {
            const double depth_m = kFootM * (400 - row["elevation_ft"].get<double>());
            VERIFY_NEAR(1233.48 * row["volume_acre_ft"].get<double>(), volumeBelow(depth_m),
                        0.01 * volumeBelow(0));
            VERIFY_NEAR(4046.86 * row["area_acres"].get<double>(), areaBelow(depth_m),
                        0.015 * areaBelow(0));
        }
    }

    void statedErrorsWidenAVolumesInterval() {
        const double of_map_m3 = ofBowl("--pool 0")["volume_sd_m3"];
        const auto wider = ofBowl("--pool 0 --draft-sd-m 0.03 --level-sd-m 0.04");
        const double expected_m3 = std::hypot(of_map_m3, 0.05 * areaBelow(0));
        VERIFY_NEAR(wider["volume_sd_m3"].get<double>(), expected_m3, 2);
        const auto& top = wider["storage"].back();
        VERIFY_NEAR(top["volume_high_m3"].get<double>() - top["volume_m3"].get<double>(),
                    1.96 * expected_m3, 5);
    }

    void aLensOfSiltIsFoundBetweenOtherLanes() {
        constexpr double kLensRadiusM = 50;
        constexpr double kThickestM = 1;
        const auto lens = [](Point p) {
            return kThickestM * std::max(0.0, 1 - square(distance(p, {20, 0}) / kLensRadiusM));
        };
        sound(
            "silted.csv", [&](Point p) { return bowl(p) - lens(p); }, 60);
        const auto change =
            json(QString("change bowl.csv silted.csv --cell-m 8 --draws 300 --below -0.5 -o "
                         "change.csv -o change.svg --report change.pdf") +
                 kInBowl);
        const double lens_m3 = kPi * square(kLensRadiusM) * kThickestM / 2;
        QVERIFY2(holds(change, "net", "m3", -lens_m3), change.dump().c_str());
        VERIFY_AT_MOST(change["net_sd_m3"].get<double>(), 0.1 * lens_m3);
        VERIFY_NEAR(change["gain_m3"].get<double>() - change["loss_m3"].get<double>(),
                    change["net_m3"].get<double>(), 1e-6);
        VERIFY_NEAR(change["significant_share"].get<double>(), 0.25, 0.08);
        VERIFY_NEAR(change["threshold"]["area_m2"].get<double>(), kPi * square(kLensRadiusM) / 2,
                    300);
        QVERIFY(!change["shifted"].get<bool>());

        // The draws come by another way than the mean and the variance, and must agree with them.
        std::vector<double> ratios;
        QVERIFY(
            folder_.read("change.csv").starts_with("x,y,mean,variance,significant,chance,draw_1,"));
        for (const std::vector<double>& row : rowsOf("change.csv")) {
            const Spread drawn = spreadOf(std::span(row).subspan(6));
            VERIFY_NEAR(drawn.mean, row[2], 0.3 * std::sqrt(row[3]));
            VERIFY_NEAR(row[2], -lens({row[0], row[1]}), 0.2);
            ratios.push_back(drawn.variance / row[3]);
        }
        VERIFY_NEAR(median(ratios), 1, 0.15);
        for (const char* words : {"Change in depth (m)", "Net fill", "No significant change"})
            VERIFY_MENTIONS(wordsOf(folder_.read("change.svg")), words);
    }

    void aRoughBedThatStayedTheSameShowsNoChange() {
        const auto rough = [](Point p) {
            return bowl(p) * (1 + 0.1 * std::sin(p.x / 5) * std::cos(p.y / 6));
        };
        sound("first.csv", rough, 0);
        // In feet and negative, which must not pass for a change either.
        sound(
            "second.csv", [&](Point p) { return -rough(p) / kFootM; }, 35, "depth_ft");
        const auto change = json(QString("change first.csv second.csv") + kInBowl);
        VERIFY_AT_MOST(change["significant_share"].get<double>(), 0.05);
        QVERIFY2(holds(change, "net", "m3", 0), change.dump().c_str());
    }

    void aShiftOfTheWholeIsReportedAndNotMatchedAway() {
        sound(
            "risen.csv", [](Point p) { return bowl(p) + 0.4; }, 90);
        const auto change =
            json("change bowl.csv risen.csv --crs none --no-validate --level-sd-m 0.02");
        QVERIFY(change["shifted"].get<bool>());
        VERIFY_NEAR(change["shift"].get<double>(), 0.4, 0.02);
        VERIFY_NEAR(change["net_sd_m3"].get<double>() / change["area_m2"].get<double>(),
                    std::sqrt(2) * 0.02, 0.006);
        VERIFY_MENTIONS(change["warnings"].dump(), "deeper as a whole");
        QVERIFY(change["warnings"].dump().find("match") == std::string::npos);
    }

    void whatCannotBeAnsweredIsRefusedWithTheCause() {
        sound("far.csv", bowl, 0, "depth_m", {5000, 0});
        sound(
            "feet.csv", [](Point p) { return bowl(p) / kFootM; }, 90, "depth");
        sound(
            "ppm.csv", [](Point p) { return 5 + bowl(p); }, 0, "lead");
        sound(
            "ppb.csv", [](Point p) { return 1000 * (5 + bowl(p)); }, 90, "lead");
        folder_.write("elsewhere.wkt", "POLYGON ((900 0, 990 0, 990 90, 900 0))");
        folder_.write("logo.png", "no picture");
        const QString of_bowl = QString("map bowl.csv --model model.json") + kInBowl;
        const std::vector<std::pair<QString, const char*>> cases{
            {"change bowl.csv far.csv --crs none --no-validate", "do not overlap"},
            {"change bowl.csv feet.csv --crs none", "probably in feet"},
            {"change ppm.csv ppb.csv --crs none", "their units may differ"},
            {"change bowl.csv ./bowl.csv", "the same readings"},
            {"change bowl.csv", "BEFORE and AFTER"},
            {"change bowl.csv far.csv --levels a.csv", "for one survey"},
            {"map bowl.csv --above 1 --below 2", "not as both"},
            {"map ppm.csv --crs none --no-validate --levels a.csv", "not of lead"},
            {of_bowl + "--within elsewhere.wkt", "lies outside the mapped area"},
            {of_bowl + "--level-step 0.00001", "use a larger one"},
            {of_bowl + "--levels bowl.csv", "also an input"},
            {of_bowl + "--chance a.png", "needs a level"},
            {of_bowl + "--quantity \"Depth (ft)\" -o a.svg", "a name converts nothing"},
            {of_bowl + "--logo logo.png -o a.svg", "cannot be read as a picture"}};
        for (const auto& [arguments, words] : cases) {
            const Outcome outcome = run(arguments);
            VERIFY_MENTIONS(outcome.errors, words);
            QVERIFY(outcome.status != 0);
        }
    }

    void aChartInFeetIsInFeetThroughoutAndIsSigned() {
        QImage logo(60, 20, QImage::Format_RGB32);
        logo.fill(Qt::red);
        logo.save(folder_.path("mark.png").c_str());
        ofBowl(
            "--volume-unit acre-ft --client \"<i>Water Board\" --surveyor \"Survey Ltd\" "
            "--chart-datum NAVD88 "
            "--date 2025-05-01 --logo mark.png -o feet.svg");
        const std::string words = wordsOf(folder_.read("feet.svg"));
        for (const char* expected :
             {"Depth (ft)", "Greatest depth 24.", "acre-ft", "7.76 acres", "every 2 ft",
              "Client <i>Water Board", "Survey Ltd", "NAVD88", "2025-05-01"})
            VERIFY_MENTIONS(wordsOf(folder_.read("feet.svg")), expected);
        for (const char* metric : {" m ", "m³", " ha "})
            QVERIFY2(words.find(metric) == std::string::npos, words.c_str());
    }

    void aChartOfAFewSoilSamplesShowsItsWeakness() {
        folder_.write("soil.csv",
                      "x,y,ph\n0,0,6.1\n90,10,6.5\n40,50,6.05\n10,95,6.45\n95,90,6.2\n60,20,6."
                      "33\n20,60,6.6\n");
        const auto soil = json("map soil.csv --crs none --quantity Acidity -o soil.svg");
        const std::string words = wordsOf(folder_.read("soil.svg"));
        for (const char* expected : {"Acidity", "6.33", "6.05"})
            VERIFY_MENTIONS(wordsOf(folder_.read("soil.svg")), expected);
        QVERIFY(words.find("navigation") == std::string::npos);
        const double interval = std::stod(words.substr(words.find("every ") + 6));
        VERIFY_AT_MOST(soil["cross_validation"]["rmse"].get<double>(), interval);
    }

    void aDeepestPointThatNobodySoundedIsNotLabelled() {
        std::vector<RawSample> soundings;
        for (const double radius_m : {50.0, 65.0, 80.0, 104.0}) {
            for (int degree = 0; degree<360; degree += radius_m> kRadiusM ? 120 : 12) {
                const Point p = radius_m * direction(radians(degree));
                soundings.push_back({p, std::max(0.3, bowl(p)), 1.7e9 + real(soundings.size())});
            }
        }
        folder_.write("rings.csv", tableOf(soundings));
        json(QString("map rings.csv --no-clean -o rings.svg") + kInBowl);
        const std::string words = wordsOf(folder_.read("rings.svg"));
        QVERIFY(words.find("Greatest depth") == std::string::npos);
        // Three of them lie on land.
        for (const char* expected : {"Deepest sounding 5.6 m", "Soundings 90 "})
            VERIFY_MENTIONS(wordsOf(folder_.read("rings.svg")), expected);
    }

    void aProjectKeepsWhatIsAskedOfIt() {
        Scenario scenario{.folder = folder_.path(""), .area_file = "bowl.wkt"};
        scenario.fieldwork.surveys = {{"bowl.csv"}};
        scenario.fieldwork.output = {.asked = {{"above", 4.0}, {"client", std::string("Board")}},
                                     .within = {{0, -200}, {200, -200}, {200, 200}, {0, 200}}};
        writeScenario(scenario, folder_.path("project.json"));
        QVERIFY(readScenario(InputFile(folder_.path("project.json"))).fieldwork.output ==
                scenario.fieldwork.output);
        const auto answers = json("map project.json --no-validate -o project.tif");
        VERIFY_NEAR(answers["threshold"]["area_m2"].get<double>(), areaBelow(4) / 2,
                    0.01 * areaBelow(4));
    }
};

QTEST_GUILESS_MAIN(AnswersTest)
#include "answers_test.moc"
