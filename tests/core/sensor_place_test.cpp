#include "core/geo/course.h"
#include "core/io/any_file.h"
#include "core/workflow/gathered_survey.h"
#include "tests/command_line.h"
#include "tests/made_dataflash.h"
#include "tests/made_logs.h"

namespace {

/// At 60° N, on WGS 84.
constexpr Point kMetresPerDegree{55800.0, 111412.3};

Survey gathered(const InputFile& file, const std::vector<Step>& recipe = {}) {
    return gatherSurveys({.fieldwork = {.surveys = {{file.name(), {}, recipe}}}}).survey;
}

/// Of a sample of a boat that goes north along 5° E: metres east and north of the antenna.
Point fromAntenna(const SurveyPoint& sample, double second) {
    const Point shift = sample.position - Point{5, latitudeAt(second)};
    return {shift.x * kMetresPerDegree.x, shift.y * kMetresPerDegree.y};
}

Step sensorAt(double ahead_m, double starboard_m) {
    return {"sensor_offset", {{"ahead_m", ahead_m}, {"starboard_m", starboard_m}}};
}

double leverBed(Point p) {
    return 12 + 4 * std::sin(p.x / 25) + 4 * std::sin(p.y / 25);
}

}  // namespace

class SensorPlaceTest : public QObject, CommandLine {
    Q_OBJECT

private slots:
    void theCourseFollowsATurnAndOutlastsAStop() {
        Random random(1);
        Path track;
        std::vector<Point> truth;
        for (int k = 0; k < 600; ++k) {
            // Round a circle of 30 m, with a rest on the way, and a new fix in every third row.
            const int step = k - std::clamp(k - 200, 0, 150);
            const double angle = 0.01 * (step - step % 3);
            const Point wander{random.uniform(-0.1, 0.1), random.uniform(-0.1, 0.1)};
            track.push_back(k % 3 == 0 ? 30 * direction(angle) + wander : track.back());
            truth.push_back(direction(angle + kPi / 2));
        }
        const std::vector<Point> courses = coursesAlong(track);
        for (std::size_t k = 0; k < track.size(); ++k)
            VERIFY_AT_MOST(distance(courses[k], truth[k]), radians(8));
        QCOMPARE(coursesAlong({{1, 1}, {1, 1}, {1, 1.2}}), std::vector<Point>(3));
        QVERIFY(coursesAlong({}).empty());
    }

    void aSounderAwayFromTheAntennaIsMappedWhereItWas() {
        std::string points = "x,y\n";
        for (int x = -98; x < 100; x += 14) {
            for (int y = -98; y < 100; y += 14) points += fmt::format("{},{}\n", x, y);
        }
        folder_.write("points.csv", points);
        const auto result =
            json(QString("map %1 --sensor-offset-m -3,2 --no-validate --at points.csv -o out.csv")
                     .arg(caseFile("lever.csv").name().c_str()));
        QCOMPARE(result["corrections"]["sensor_offset_m"].get<std::string>(), "-3,2");
        QVERIFY2(result["warnings"].empty(), result["warnings"].dump().c_str());
        const Survey map = readSurvey(InputFile(folder_.path("out.csv")), {.value = "mean"});
        double squares = 0;
        for (const SurveyPoint& at : map.samples)
            squares += square(at.value - leverBed(at.position));
        VERIFY_AT_MOST(std::sqrt(squares / real(map.samples.size())), 0.03);
    }

    void aLagIsEstimatedOnlyOnceTheSensorIsPlaced() {
        const auto lagAfter = [](const std::vector<Step>& recipe) {
            const Scenario lever{
                .fieldwork = {.surveys = {{caseFile("lever.csv").name(), {}, recipe}}}};
            return std::get<double>(gatherSurveys(lever).parts.front().corrections.at("lag_s"));
        };
        // A sounder that is behind the antenna looks like one that is late.
        VERIFY_AT_MOST(1, lagAfter({{"lag"}}));
        QCOMPARE(lagAfter({{"lag"}, sensorAt(-3, 2)}), 0.0);
    }

    void aHeadingIsUsedWhereItFitsTheCourse() {
        const auto lastPlace = [&](double heading) {
            std::string text = "time,x,y,depth,heading\n";
            for (int k = 0; k <= 20; ++k) text += fmt::format("{0},{0},0,4,{1}\n", k, heading);
            return gathered(folder_.write("a.csv", text), {sensorAt(2, 0)}).samples.back().position;
        };
        // The boat goes east, with its bow 30° into a current from the north.
        VERIFY_AT_MOST(distance(lastPlace(60), {20 + std::sqrt(3), 1}), 1e-9);
        // In radians, it would point north.
        VERIFY_AT_MOST(distance(lastPlace(1.05), {22, 0}), 1e-9);
    }

    void aDataFlashLogPlacesItsOwnSounder_data() {
        QTest::addColumn<QString>("antenna");
        QTest::newRow("new names") << "GPS1_POS_X";
        QTest::newRow("old names") << "GPS_POS1_X";
    }
    void aDataFlashLogPlacesItsOwnSounder() {
        QFETCH(QString, antenna);
        DataFlashWriter log = boatLog();
        log.add("PARM", {0, 1}, antenna.toStdString());
        log.add("PARM", {0, 4}, "RNGFND1_POS_X");
        log.add("PARM", {0, -2}, "RNGFND2_POS_X");
        log.add("PARM", {0, 0.5}, "RNGFND2_POS_Y");
        for (int k = 0; k < 10; ++k) {
            log.add("GPS", {1e6 * k, 0, 3, latitudeAt(k), 5});
            log.add("ATT", {1e6 * k, 30});
            log.add("DPTH", {1e6 * k, 1, 4});
        }
        const Point bow = direction(radians(60));
        const Point starboard = direction(radians(-30));
        for (const std::string& form : log.bothForms()) {
            const InputFile file = folder_.write("a.log", form);
            const Survey survey = gathered(file);
            VERIFY_MENTIONS(findingOf(survey.findings, "sensor_placed").text, "3 m behind");
            VERIFY_AT_MOST(distance(fromAntenna(survey.samples[5], 5), -3 * bow + 0.5 * starboard),
                           0.02);
            // What the user says replaces it.
            VERIFY_AT_MOST(
                distance(fromAntenna(gathered(file, {sensorAt(1, 0)}).samples[5], 5), bow), 0.02);
            VERIFY_AT_MOST(norm(fromAntenna(gathered(file, {sensorAt(0, 0)}).samples[5], 5)), 0.02);
        }
    }

    void aTelemetryLogsPositionsAllowForTheAntennaAlready() {
        std::string bytes;
        const std::map<std::string, double> parameters{
            {"GPS1_POS_X", 1}, {"RNGFND1_POS_X", -2}, {"RNGFND1_POS_Y", 0.5}};
        for (const auto& [name, value] : parameters) {
            mavlink::Message message(mavlink::Id::ParamValue, {{"param_value", value}});
            message.setText("param_id", name);
            message.system = message.component = 1;
            bytes += bytesOf(__builtin_bswap64(nanoseconds(0, 0) / 1000)) + message.frame();
        }
        const Survey survey = gathered(folder_.write("a.tlog", bytes + telemetryLog()));
        VERIFY_AT_MOST(distance(fromAntenna(survey.samples[5], 5.5), {0.5, -2}), 0.03);
    }

    void betterPositionsOfTheAntennaKeepTheSensorsPlace() {
        std::string believed = "time,x,y,depth\n";
        std::string better = "time,x,y\n";
        for (int k = 0; k <= 20; ++k) {
            believed += fmt::format("{0},{0},0,4\n", k);
            better += fmt::format("{0},{0},10\n", k);
        }
        const Step positions{.kind = "positions", .file = folder_.write("b.csv", better).name()};
        const Survey survey =
            gathered(folder_.write("a.csv", believed), {positions, sensorAt(-3, 2)});
        VERIFY_AT_MOST(distance(survey.samples[10].position, {7, 8}), 1e-9);
    }
};

QTEST_GUILESS_MAIN(SensorPlaceTest)
#include "sensor_place_test.moc"
