#include "core/base/text.h"
#include "core/io/any_file.h"
#include "tests/support.h"

/// The files of probes and geostatistics.
class InstrumentFileTest : public QObject {
    Q_OBJECT

    Folder folder_;

private slots:
    void everyFormatGivesTheSameSamples_data() {
        QTest::addColumn<QString>("name");
        for (const char* name : {"dataflash_text.log", "seabird.cnv", "workbook.xlsx",
                                 "zipped_shapefile.zip", "trajectory.nc"})
            QTest::newRow(name) << name;
    }
    void everyFormatGivesTheSameSamples() {
        QFETCH(QString, name);
        const Survey expected = readSurvey(caseFile("no_prj.shp"), {.crs = "EPSG:4326"});
        const Survey survey = readSurvey(caseFile(name.toStdString()));
        QVERIFY(survey.crs == Crs::wgs84());
        QCOMPARE(survey.samples.size(), 12U);
        for (std::size_t i = 0; i < 12; ++i) {
            VERIFY_AT_MOST(distance(survey.samples[i].position, expected.samples[i].position),
                           1e-7);
            VERIFY_NEAR(survey.samples[i].value, expected.samples[i].value, 1e-6);
        }
    }

    void gslibNamesItsColumns() {
        const Survey survey = readSurvey(caseFile("gslib.dat"));
        QCOMPARE(joined(survey.channels), "Lead in ppm, Zinc in ppm");
        QCOMPARE(survey.quantity.unit, "ppm");
        QCOMPARE(survey.samples.size(), 12U);
        PUBLIC_DATA(path, "surveys/gslib_walker.dat");
        QCOMPARE(readSurvey(InputFile(path)).samples.size(), 470U);
    }

    void aCastIsPlacedByItsHeaderAndGivesItsSurfaceValue() {
        const Survey survey = readSurvey(caseFile("castaway.csv"));
        QCOMPARE(survey.samples.size(), 1U);
        QVERIFY(survey.samples[0].position == (Point{15.1, 58.2}));
        QCOMPARE(survey.samples[0].value, 16.0);
        const Survey seabird =
            readSurvey(folder_.write("a.cnv",
                                     "* Sea-Bird SBE 9 Data File:\n* NMEA Latitude = 39 15.00 N\n* "
                                     "NMEA Longitude = 150 06.00 W\n"
                                     "# nquan = 2\n# name 0 = prDM: Pressure, Digiquartz [db]\n# "
                                     "name 1 = sal00: Salinity, Practical [PSU]\n"
                                     "# bad_flag = -9.990e-29\n*END*\n      1.000 -9.990e-29\n     "
                                     " 2.000     33.100\n     50.000     34.900\n"));
        QCOMPARE(seabird.samples.size(), 1U);
        VERIFY_AT_MOST(distance(seabird.samples[0].position, {-150.1, 39.25}), 1e-9);
        QCOMPARE(seabird.samples[0].value, 33.1);
    }

    void aCastsPressureIsTakenInItsOwnUnit() {
        const auto castIn = [&](const std::string& unit) {
            return readSurvey(
                folder_.write("a.cnv",
                              "* Sea-Bird SBE 9 Data File:\n* NMEA Latitude = 39 15.00 N\n"
                              "* NMEA Longitude = 150 06.00 W\n# nquan = 2\n"
                              "# name 0 = prDE: Pressure, Digiquartz [" +
                                  unit +
                                  "]\n"
                                  "# name 1 = sal00: Salinity, Practical [PSU]\n*END*\n"
                                  "    100.000     33.100\n    200.000     34.900\n"));
        };
        VERIFY_REFUSED(castIn("psi"), "begins 69 m down");
        VERIFY_REFUSED(castIn("counts"), "cannot be a depth");
    }
};

QTEST_GUILESS_MAIN(InstrumentFileTest)
#include "instrument_file_test.moc"
