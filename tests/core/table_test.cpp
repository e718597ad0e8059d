#include "core/io/any_file.h"
#include "core/io/output_file.h"
#include "core/io/table/csv_writer.h"
#include "tests/support.h"

namespace {

Survey table(std::string_view bytes, const ReadingOptions& options = {}) {
    return readSurvey(Folder().write("log.csv", bytes), options);
}

std::string utf16(std::string_view ascii) {
    std::string bytes = "\xFF\xFE";
    for (const char c : ascii) bytes += {c, '\0'};
    return bytes;
}

/// 21 June 2025, 09:00 UTC.
constexpr double kMorningS = 1750496400;

}  // namespace

class TableTest : public QObject {
    Q_OBJECT

private slots:
    void everyDialectGivesTheSameSamples_data() {
        QTest::addColumn<QByteArray>("bytes");
        const std::string plain = "lat,lon,depth\n45.5,-1.25,3.5\n45.51,-1.26,4\n";
        const std::map<std::string, std::string> dialects{
            {"plain", plain},
            {"byte order mark", "\xEF\xBB\xBF" + plain},
            {"UTF-16", utf16(plain)},
            {"CRLF and capitals", "LON,LAT,DEPTH\r\n-1.25,45.5,3.5\r\n-1.26,45.51,4\r\n"},
            {"decimal commas", "lat;lon;depth\n45,5;-1,25;3,5\n45,51;-1,26;4\n"},
            {"commas beside points", "lat;lon;depth\n45.5;-1.25;3,5\n45.51;-1.26;4\n"},
            {"quoted commas",
             "\"lat\",\"lon\",\"depth\"\n\"45,5\",\"-1,25\",\"3,5\"\n\"45,51\",\"-1,26\",4\n"},
            {"negatives in brackets", "lat,lon,depth\n45.5,(1.25),3.5\n45.51,(1.26),4\n"},
            {"trailing minus", "lat,lon,depth\n45.5,1.25-,3.5\n45.51,1.26-,4\n"},
            {"wide digits", "lat,lon,depth\n45.5,－１．２５,３.５\n45.51,-1.26,4\n"},
            {"tabs", "lat\tlon\tdepth\n45.5\t-1.25\t3.5\n45.51\t-1.26\t4\n"},
            {"spaces", "lat    lon  depth\n45.5  -1.25  3.5\n45.51 -1.26    4\n"},
            {"sep line", "sep=;\nlat;lon;depth\n45.5;-1.25;3.5\n45.51;-1.26;4\n"},
            {"title and summary", "Lake survey\nMean,,3.75\n\n" + plain + "Total,,7.5\n"},
            {"second header", "lat,lon,depth\n45.5,-1.25,3.5\ndepth,lat,lon\n4,45.51,-1.26\n"},
            {"Latin-1 units",
             "Latitude (\xB0),Longitude (\xB0),Depth (m)\n45.5,-1.25,3.5\n45.51,-1.26,4\n"},
            {"degrees and minutes",
             "lat,lon,depth\n45°30.0'N,1°15.0'W,3.5\n45°30.6'N,1°15.6'W,4\n"},
            {"gaps",
             "lat,lon,depth\n45.5,-1.25,3.5\n0,0,9\n45.5,-1.25,NA\n45.5,-1.25,\n45.51,-1.26,4\n"},
            {"plainly named value",
             "lat,lon,depth_raw,depth\n45.5,-1.25,9,3.5\n45.51,-1.26,9,4\n"}};
        for (const auto& [name, bytes] : dialects)
            QTest::newRow(name.c_str()) << QByteArray::fromStdString(bytes);
    }
    void everyDialectGivesTheSameSamples() {
        QFETCH(QByteArray, bytes);
        const Survey survey = table(bytes.toStdString());
        QCOMPARE(survey.crs.name, "EPSG:4326");
        QCOMPARE(survey.samples.size(), 2U);
        VERIFY_AT_MOST(distance(survey.samples[0].position, {-1.25, 45.5}) +
                           distance(survey.samples[1].position, {-1.26, 45.51}),
                       1e-12);
        QCOMPARE(survey.samples[0].value, 3.5);
        QCOMPARE(survey.samples[1].value, 4.0);
    }

    void everySkippedRowIsCountedWithItsReason() {
        const Survey survey = table(
            "lat,lon,depth "
            "(cm)\n45.5,1,3\n0,0,9\n0.0,0.0,9\n45.5,1,NA\n45.5,1,deep\n95,1,2\n45.6,1,4\n");
        QCOMPARE(survey.samples.size(), 2U);
        QCOMPARE(survey.skippedCount(), 5U);
        VERIFY_MENTIONS(survey.skippedSummary(), "2 no fix");
        QCOMPARE(survey.quantity.unit, "cm");
    }

    void timesAreReadInEveryForm() {
        const auto firstTime = [](const std::string& first, const std::string& second) {
            return table("time,x,y,z\n" + first + ",1,2,3\n" + second + ",2,3,4\n")
                .samples.at(0)
                .time_s;
        };
        QCOMPARE(firstTime("1750496400", "1750496401"), kMorningS);
        QCOMPARE(firstTime("45829.375", "45829.3751"), kMorningS);
        QCOMPARE(firstTime("1750496400000", "1750496401000"), kMorningS);
        QCOMPARE(firstTime("2025-06-21T11:00:00+02:00", "2025-06-21T11:00:01+02:00"), kMorningS);
        QCOMPARE(firstTime("21/06/2025 09:00", "21/06/2025 09:01"), kMorningS);
        QCOMPARE(firstTime("06/21/2025 9:00:00 AM", "06/21/2025 1:00:00 PM"), kMorningS);
    }

    void aTableWithoutAHeaderIsReadWithAWarning() {
        const Survey survey = table(
            "35.1621,139.6051,3.5,14.1,1750496400000\n0.0,0.0,3.6,14.1,1750496401000\n35.1622,139."
            "6052,3.7,14.1,1750496402000\n");
        QCOMPARE(survey.samples.size(), 3U);
        QCOMPARE(survey.samples[0].position, (Point{139.6051, 35.1621}));
        QCOMPARE(survey.samples[0].time_s, kMorningS);
        QVERIFY(!survey.findings.empty());
    }

    void aStrayByteSpoilsNothingElse() {
        QCOMPARE(table("x,y,Température (\xB0"
                       "C)\n1,2,3\n")
                     .quantity.label(),
                 "Température (°C)");
    }

    void aTimestampOutranksJunkDateColumns() {
        const Survey survey = table(
            "Unix Timestamp,Date,Time,Distance (cm),Confidence "
            "(%),Latitude,Longitude\r\n1750496400000,3,7,265,100,19.64,-156.01\r\n1750496401000,3,"
            "7,270,1,19.64,-156.01\r\n");
        QCOMPARE(survey.samples.at(0).time_s, kMorningS);
        QCOMPARE(survey.samples.at(1).value, 270.0);
    }

    void theDatesOutrankTheirHeading() {
        const Survey survey = table(
            "Date "
            "(MM/DD/YYYY),Time,lat,lon,depth\n21/06/2025,09:00:00,45,1,3\n21/06/"
            "2025,09:00:05,45,1,4\n");
        QCOMPARE(survey.samples.at(0).time_s, kMorningS);
        VERIFY_MENTIONS(survey.findings.at(0).text, "day first");
    }

    void anEpsgColumnGivesTheSystem() {
        QCOMPARE(table("easting,northing,depth,epsg\n412000,5072000,3,32631\n").crs.name,
                 "EPSG:32631");
    }

    void severalValuesAreListedNotGuessed() {
        const char* text = "x,y,zinc,lead\n1,2,3,4\n";
        VERIFY_REFUSED(table(text), "zinc, lead");
        QCOMPARE(table(text, {.value = "LEAD"}).samples[0].value, 4.0);
        QCOMPARE(table(text, {.value = "3"}).samples[0].value, 3.0);
        VERIFY_REFUSED(table(text, {.value = "tin"}), "tin");
    }

    void readingsThatTheTableCallsInvalidAreLeftOut() {
        const Survey flagged = readSurvey(caseFile("valid_flag.csv"));
        QCOMPARE(flagged.samples.size(), 547U);
        QCOMPARE(flagged.skippedSummary(), "509 marked invalid by WaterTempValid");
        QVERIFY(std::ranges::min(flagged.samples, {}, &SurveyPoint::value).value > 14);
        const Survey status = readSurvey(caseFile("status.csv"));
        QCOMPARE(status.samples.size(), 679U - 274U);
        QVERIFY(std::ranges::min(status.samples, {}, &SurveyPoint::value).value > 3);
        QCOMPARE(status.findings.at(0).remedy.value_or(Remedy()).setting, "flagged");
        QCOMPARE(readSurvey(caseFile("status.csv"), {.keeps_flagged = true}).samples.size(), 679U);
    }

    void aFlagIsReadByItsHeadingAndItsCodes() {
        // The values that are kept, of a 1 with the first code and a 2 with the second.
        const std::vector<std::array<const char*, 4>> cases{{"valid", "1", "0", "1"},
                                                            {"is_valid", "no", "Yes", "2"},
                                                            {"Temp OK", "TRUE", "FALSE", "1"},
                                                            {"invalid", "1", "0", "2"},
                                                            {"GPS status", "A", "V", "1"},
                                                            {"status", "V", "I", "1"},
                                                            {"status", "OK", "No bottom", "1"},
                                                            {"quality", "bad", "good", "2"},
                                                            {"temp_qc_agg", "1", "4", "1"},
                                                            {"QC", "P", "F", "1"},
                                                            {"status", "0", "1", "12"},
                                                            {"flag", "T", "F", "12"},
                                                            {"fix quality", "1", "4", "12"},
                                                            {"status", "V", "V", "12"},
                                                            {"status", "ok", "no error", "12"},
                                                            {"salinity_valid", "T", "F", "12"},
                                                            {"pump status", "ok", "fault", "12"},
                                                            {"water quality", "good", "bad", "12"}};
        for (const auto& [heading, first, second, kept] : cases) {
            const Survey survey = table(fmt::format(
                "x,y,water temperature,{}\n1,1,1,{}\n2,2,2,{}\n", heading, first, second));
            std::string values;
            for (const SurveyPoint& sample : survey.samples)
                values += fmt::format("{}", sample.value);
            QCOMPARE(heading + (": " + values), heading + (": " + std::string(kept)));
        }
    }

    void aStatusThatOnlyEverHasOneValueIsPointedOut() {
        std::string text = "x,y,depth,status\n";
        for (int i = 1; i <= 12; ++i)
            text += fmt::format("{0},{0},{1},{2}\n", i, i % 2 == 0 ? 0.5 : i, i % 2 == 0 ? 2 : 0);
        const Survey survey = table(text);
        QCOMPARE(survey.samples.size(), 12U);
        QCOMPARE(toText(survey.findings.at(0).remedy.value_or(Remedy()).value), "status=0");
    }

    void whatIsMeasuredOfABoatIsNotItsName() {
        const auto withColumn = [](const std::string& heading, const char* first,
                                   const char* second) {
            return table(fmt::format("x,y,depth,{}\n1,1,3,{}\n2,2,4,{}\n", heading, first, second));
        };
        for (const char* heading : {"Vehicle Speed (kn)", "boat_speed", "robot_heading"}) {
            const Survey survey = withColumn(heading, "1", "2");
            QVERIFY(survey.robots.empty());
            QCOMPARE(survey.channels, (std::vector<std::string>{"depth", heading}));
        }
        QVERIFY(withColumn("vehicle", "1.25", "1.5").robots.empty());
        QVERIFY(withColumn("vehicle mode", "auto", "hold").robots.empty());
        for (const char* heading : {"robot", "Boat name", "vehicle_id"})
            QCOMPARE(withColumn(heading, "7", "9").robots, (std::vector<std::string>{"7", "9"}));
        QCOMPARE(table("x,y,boat_speed\n1,1,1.5\n").samples.at(0).value, 1.5);
    }

    void columnsNeedNoHeadings() {
        const Survey survey = readSurvey(caseFile("unnamed_columns.csv"));
        QCOMPARE(survey.samples.size(), 12U);
        QCOMPARE(survey.samples[0].position, (Point{35.7, 16.4}));
        QCOMPARE(survey.samples[0].value, 6.49);
        QCOMPARE(readSurvey(caseFile("unnamed_columns.csv"), {.value = "5"}).samples[0].value,
                 24.0);
        // A stray separator still moves a row's cells under the wrong headings.
        QCOMPARE(table("x,y,tin,\n1,2,3,\n1,2,3,5,\n").skippedSummary(),
                 "1 more cells than the header");
    }

    void eachAxisHasItsOwnNotation() {
        const auto firstPlace = [](const std::string& text) {
            return table(text).samples.at(0).position;
        };
        const Point mixed = readSurvey(caseFile("two_notations.csv")).samples.at(0).position;
        VERIFY_AT_MOST(distance(mixed, {16.350708, 48 + 12.0754 / 60}), 1e-9);
        VERIFY_AT_MOST(distance(firstPlace("lat,lon,z\n5130.0,00015.0,1\n"), {0.25, 51.5}), 1e-9);
        VERIFY_AT_MOST(
            distance(firstPlace("lat,lon,z\n5130.0,15.0,1\n5130.2,15.3,1\n"), {0.25, 51.5}), 1e-9);
        VERIFY_AT_MOST(distance(firstPlace("lat,lon,z\n4130.0,-70.75,1\n"), {-70.75, 41.5}), 1e-9);
        VERIFY_AT_MOST(distance(firstPlace("lat,lon,z\n61.5,1015.0,1\n"), {10.25, 61.5}), 1e-9);
        VERIFY_REFUSED(table("lat,lon,z\n4812.07,16.350708,1\n"), "_ddmm or _deg");
        VERIFY_REFUSED(table("lat,lon,z\n4812.010,16.351,1\n4812.090,16.352,1\n"), "_ddmm or _deg");
    }

    void tablesSideBySideAreJoinedByName() {
        const Survey survey = readSurvey(caseFile("side_by_side.csv"));
        const std::vector<Point> wells{{10, 10}, {90, 15}, {50, 50}, {15, 85}, {85, 90}};
        QCOMPARE(survey.samples.size(), 10U);
        for (std::size_t i = 0; i < 10; ++i) QCOMPARE(survey.samples[i].position, wells[i / 2]);
        QCOMPARE(survey.samples[9].value, 2.0);
        const Survey no_gap =
            table("site,x,y,site,tin\n1,5,6,2,30\n2,7,8,1,40\n,,,3,50\n", {.value = "tin"});
        QCOMPARE(no_gap.samples.at(0).position, (Point{7, 8}));
        QCOMPARE(no_gap.skippedSummary(), "1 no position");
        QCOMPARE(table("x,y,,tin\n5,6,,30\n7,8,,40\n").samples.at(1).position, (Point{7, 8}));
        VERIFY_REFUSED(table("x,y,,no,tin\n5,6,,1,30\n,,,2,40\n"), "side by side");
    }

    void timesMayBeMinutesAndSeconds() {
        const auto timesOf = [](const std::string& heading, const std::vector<std::string>& cells) {
            std::string text = heading + ",x,y,z\n";
            for (const std::string& cell : cells) text += cell + ",1,2,3\n";
            std::vector<double> times;
            for (const SurveyPoint& sample : table(text).samples) times.push_back(sample.time_s);
            return times;
        };
        using Times = std::vector<double>;
        QCOMPARE(timesOf("time", {"12:34.5", "12:35.0"}), (Times{754.5, 755}));
        QCOMPARE(timesOf("time", {"59:59.5", "00:00.5"}), (Times{3599.5, 3600.5}));
        QCOMPARE(timesOf("time", {"75:10", "101:11"}), (Times{4510, 6071}));
        QCOMPARE(timesOf("time", {"0:00", "59:59", "1:00:01"}), (Times{0, 3599, 3601}));
        QCOMPARE(timesOf("time (mm:ss)", {"12:00", "12:01"}), (Times{720, 721}));
        QCOMPARE(timesOf("time", {"12:00", "12:01"}), (Times{43200, 43260}));
        QCOMPARE(timesOf("time (hh:mm)", {"00:00", "00:01"}), (Times{0, 60}));
        QCOMPARE(timesOf("time", {"23:00:00", "26:00:00"}), (Times{82800, 93600}));
        QCOMPARE(timesOf("date,time", {"2025-06-21 00:00:00,09:00:00"}), Times{kMorningS});
        QCOMPARE(timesOf("date,time", {"2025-06-21 09:00,2025-06-21 09:00"}), Times{kMorningS});
    }

    void publicSurveysHaveTheirCounts() {
        PUBLIC_DATA(folder, "surveys/");
        const std::vector<std::tuple<std::string, std::string, std::size_t>> files{
            {"deeper_aburatsubo.csv", "", 19383},   {"ping_kona.csv", "", 1758},
            {"vassiviere_soundings.csv", "", 8118}, {"meuse.csv", "om", 153},
            {"sonde_export.csv", "Sal psu", 8},     {"longlake_depth_points.shp", "", 64}};
        for (const auto& [name, value, count] : files)
            QCOMPARE(readSurvey(InputFile(folder + name), {.value = value}).samples.size(), count);
    }

    void writtenTextIsNeverAFormula() {
        std::ostringstream out;
        CsvWriter(out, {"=cmd()", "a,b"}).row({0.1, -2});
        QCOMPARE(out.str(), "\"'=cmd()\",\"a,b\"\n0.1,-2\n");
    }

    void aFailedWriteLeavesTheOldFile() {
        const Folder folder;
        folder.write("map.csv", "old");
        VERIFY_REFUSED(
            writeFile(folder.path("map.csv"),
                      [](std::ostream& out) { (out << "new").setstate(std::ios::badbit); }),
            "map.csv");
        QCOMPARE(folder.read("map.csv"), "old");
        VERIFY_REFUSED(writeFile(folder.path("missing/map.csv"), "new"), "missing");
    }
};

QTEST_GUILESS_MAIN(TableTest)
#include "table_test.moc"
