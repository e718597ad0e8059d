#include "core/base/text.h"
#include "core/io/any_file.h"
#include "core/protocol/nmea.h"
#include "core/workflow/position_match.h"
#include "tests/support.h"

class FormatTest : public QObject {
    Q_OBJECT

    Folder folder_;

private slots:
    void theManualListsEveryFormat() {
        std::string table;
        for (const Format& format : formats())
            table += fmt::format("| {} | {} |\n", format.title, joined(format.extensions, " "));
        const std::string manual =
            InputFile(TRANSECT_TEST_DATA "/../../docs/formats.md").head(1 << 20);
        QVERIFY2(manual.find("|---|---|\n" + table + "\n") != std::string::npos, table.c_str());
    }

    void aFileIsKnownByItsBytesBeforeItsName() {
        QCOMPARE(formatOf(folder_.write("day.txt", nmea::sentence("SDDPT,4.5,0.0"))).title,
                 "NMEA 0183 log");
        QCOMPARE(formatOf(folder_.write("day.json", R"({"features": []})")).title, "GeoJSON");
        QCOMPARE(formatOf(folder_.write("day.dat", "1 2 3\n")).title, "Table");
        VERIFY_REFUSED(readSurvey(folder_.write("day.bag", "1 2 3\n")), "not a .bag file");
    }

    void aNoDataMarkerIsNoDepthInAnyFormat_data() {
        QTest::addColumn<QString>("name");
        QTest::addColumn<QString>("text");
        const QString feature = R"({"type": "Feature", "properties": {"depth": %1},
            "geometry": {"type": "Point", "coordinates": [5, 60]}})";
        const QString point =
            R"(<trkpt lat="60" lon="5"><extensions><depth>%1</depth></extensions></trkpt>)";
        QTest::newRow("table") << "a.csv"
                               << "lon,lat,depth\n5,60,4\n5,60,-9999\n";
        QTest::newRow("GeoJSON") << "a.geojson"
                                 << R"({"type": "FeatureCollection", "features": [)" +
                                        feature.arg(4) + "," + feature.arg(-9999) + "]}";
        QTest::newRow("WKT") << "a.wkt"
                             << "POINT Z (500 600 4)\nPOINT Z (500 700 -9999)\n";
        QTest::newRow("GPX") << "a.gpx"
                             << "<gpx><trk><trkseg>" + point.arg(4) + point.arg(-9999) +
                                    "</trkseg></trk></gpx>";
    }
    void aNoDataMarkerIsNoDepthInAnyFormat() {
        QFETCH(QString, name);
        QFETCH(QString, text);
        const Survey survey = readSurvey(folder_.write(name.toStdString(), text.toStdString()));
        QCOMPARE(survey.samples.size(), 1U);
        QCOMPARE(survey.skipped.at("no-data marker"), 1U);
    }

    void betterPositionsFindTheirRobotByItsName() {
        const Survey survey = readSurvey(folder_.write(
            "team.csv",
            "time,robot,x,y,depth\n1,anna,0,0,3\n1,bo,0,500,4\n2,anna,10,0,3\n2,bo,10,500,4\n"));
        const auto matchWith = [&](const char* rows) {
            const InputFile better =
                folder_.write("better.csv", std::string("time,robot,x,y\n") + rows);
            Findings none;
            return matchPositions(survey, readSurvey(better, {.positions_only = true}), Frame(),
                                  none);
        };
        QCOMPARE(matchWith("1,Bo,1,500\n2,Bo,11,500\n1,Anna,1,0\n2,Anna,11,0\n"),
                 (Path{{1, 0}, {1, 500}, {11, 0}, {11, 500}}));
        // The other boat stays where it was.
        QCOMPARE(matchWith("1,bo,1,500\n2,bo,11,500\n"),
                 (Path{{0, 0}, {1, 500}, {10, 0}, {11, 500}}));
        VERIFY_REFUSED(matchWith("1,1,1,500\n2,1,11,500\n1,2,1,0\n2,2,11,0\n"), "anna, bo");
    }
};

QTEST_GUILESS_MAIN(FormatTest)
#include "format_test.moc"
