#include "core/base/text.h"
#include "core/io/any_file.h"
#include "tests/support.h"

/// Files that could pass for something else are read rightly, asked about, or refused.
class MisreadingTest : public QObject {
    Q_OBJECT

    Survey table(std::string_view text) const { return readSurvey(folder_.write("a.csv", text)); }
    static Spread valuesOf(const Survey& survey) {
        std::vector<double> values;
        for (const SurveyPoint& sample : survey.samples) values.push_back(sample.value);
        return spreadOf(values);
    }

    Folder folder_;

private slots:
    void aForeignFileIsRefusedForWhatItIs() {
        VERIFY_REFUSED(table("%PDF-1.4\n1 2 3\n4 5 6\n"), "a PDF document");
        VERIFY_REFUSED(table("EM38MK2 W207\n1 2 3\n"), "EM38");
        VERIFY_REFUSED(table("<!DOCTYPE html>\n1,2,3\n"), "a web page");
        Random random(1);
        std::string noise;
        while (noise.size() < 3000) noise += static_cast<char>(floorToInt(random.uniform(1, 127)));
        VERIFY_REFUSED(table(noise), "binary");
    }

    void degreesWithNoSystemGetOneQuestionInEveryFormat() {
        const std::string question = "give its system as none <crs>";
        VERIFY_REFUSED(readSurvey(caseFile("no_prj.shp")), question);
        VERIFY_REFUSED(table("x,y,depth\n15.1004,58.2002,2\n15.1008,58.2005,3\n15.1001,58.2,3\n"),
                       question);
        VERIFY_REFUSED(readSurvey(folder_.write("a.wkt",
                                                "POINT Z (15.1004 58.2002 2)\nPOINT Z (15.1008 "
                                                "58.2005 3)\nPOINT Z (15.1001 58.2 3)\n")),
                       question);
        QVERIFY(readSurvey(caseFile("no_prj.shp"), {.crs = "EPSG:4326"}).crs == Crs::wgs84());
        QVERIFY(readSurvey(caseFile("no_prj.shp"), {.crs = "none"}).crs.empty());
    }

    void aCounterOrAClockIsNoCoordinate() {
        const Survey points = readSurvey(caseFile("pnezd.csv"));
        QVERIFY(points.samples.at(0).position == (Point{734100.55, 4831200.12}));
        QCOMPARE(valuesOf(points).min, 210.4);
        QCOMPARE(valuesOf(points).max, 213.5);
        std::string timed;
        for (int i = 0; i < 12; ++i)
            timed += fmt::format("{},{},{},{}\n", 1700000000 + 5 * i, 300.5 + 7 * (i % 4),
                                 650.25 + 9 * (i % 3), 2 + 0.1 * (i % 5));
        QVERIFY(table(timed).samples.at(0).position == (Point{300.5, 650.25}));
    }

    void exchangedAxesAreSaidToBe() {
        VERIFY_REFUSED(readSurvey(caseFile("swapped.csv")), "look exchanged");
        VERIFY_REFUSED(readSurvey(caseFile("nez.xyz"), {.crs = "EPSG:32618"}), "look exchanged");
        QCOMPARE(readSurvey(caseFile("nez.xyz"), {.x = "2", .y = "1", .crs = "EPSG:32618"})
                     .samples.size(),
                 12U);
        QCOMPARE(readSurvey(caseFile("swapped.csv"), {.x = "lat", .y = "lon"}).samples.size(), 12U);
    }

    void aNoDataMarkerCountsOnlyApartFromTheData() {
        QCOMPARE(readSurvey(caseFile("minus999.xyz")).samples.size(), 12U);
        QCOMPARE(table("x,y,depth\n100,200,4\n110,200,-999\n120,200,5\n").samples.size(), 2U);
    }

    void unitsInCellsLeaveTheDepthTheValue() {
        const Survey survey = readSurvey(caseFile("units_in_cells.csv"));
        QCOMPARE(valuesOf(survey).min, 3.37);
        QCOMPARE(valuesOf(survey).max, 11.97);
    }

    void aLineThatCountsTheRowsIsNoHeader() {
        const Survey survey = readSurvey(caseFile("count_line.dat"));
        QCOMPARE(survey.samples.size(), 12U);
        QVERIFY(survey.samples[0].position == (Point{115.1, 8.2}));
    }

    void readingsWithNoFixArePlacedByTheirTime() {
        QCOMPARE(readSurvey(caseFile("deeper.csv")).samples.size(), 36U);
        const Survey survey =
            table("time,lat,lon,depth\n0,60,5,1\n0.5,,,2\n2,60.0004,5,3\n4,60.0008,5,4\n5,0,0,5\n");
        QCOMPARE(survey.samples.size(), 4U);
        VERIFY_AT_MOST(distance(survey.samples[1].position, {5, 60.0001}), 1e-9);
        // Bottles that were filled an hour apart lie on no line between each other.
        QCOMPARE(table("time,lat,lon,depth\n0,60,5,1\n3600,,,2\n7200,60.1,5,3\n").samples.size(),
                 2U);
    }

    void aFileThatWasSavedAgainGivesTheSameSamples() {
        const auto textOf = [](const char* name) {
            return QString::fromStdString(caseFile(name).head(1 << 16));
        };
        const auto countIn = [&](const QString& text) {
            return table(text.toStdString()).samples.size();
        };
        QCOMPARE(countIn(textOf("deeper.csv").replace("\n", ",\n")), 36U);
        QCOMPARE(
            countIn('"' +
                    textOf("castaway.csv").trimmed().replace(",", "\",\"").replace("\n", "\"\n\"") +
                    '"'),
            1U);
        QCOMPARE(table(textOf("dataflash_text.log").replace(" ", "\u00A0").toStdString())
                     .samples.at(0)
                     .value,
                 2.0);
        std::string utf16 = "\xFF\xFE";
        for (const char letter : caseFile("gslib.dat").head(1 << 16)) utf16 += {letter, '\0'};
        QCOMPARE(table(utf16).samples.size(), 12U);
    }

    void aRealSoilMetersLogIsRefused() {
        PUBLIC_DATA(path, "logs/em38.N38");
        VERIFY_REFUSED(readSurvey(InputFile(path)), "EM38 soil meter");
    }
};

QTEST_GUILESS_MAIN(MisreadingTest)
#include "misreading_test.moc"
