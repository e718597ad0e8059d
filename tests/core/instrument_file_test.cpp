#include <cpl_vsi.h>
#include <netcdf.h>

#include "core/base/text.h"
#include "core/io/any_file.h"
#include "tests/support.h"

namespace {

/// Writes a NetCDF file with the library that defines the format.
class NetCdfWriter {
public:
    explicit NetCdfWriter(const std::string& path) { nc_create(path.c_str(), NC_NETCDF4, &file_); }
    ~NetCdfWriter() { nc_close(file_); }
    NetCdfWriter(const NetCdfWriter&) = delete;
    NetCdfWriter& operator=(const NetCdfWriter&) = delete;

    int axis(const char* name, std::size_t size) const {
        int id = 0;
        nc_def_dim(file_, name, size, &id);
        return id;
    }
    void add(const char* name, const std::vector<int>& axes, const std::vector<double>& values,
             const char* attribute = "comment", const std::string& text = {}) const {
        int id = 0;
        nc_def_var(file_, name, NC_DOUBLE, static_cast<int>(axes.size()), axes.data(), &id);
        nc_put_att_text(file_, id, attribute, text.size(), text.c_str());
        nc_put_var_double(file_, id, values.data());
    }

private:
    int file_ = 0;
};

std::string sheet(const std::string& name, const std::vector<std::vector<std::string>>& rows) {
    std::string xml = "<table:table table:name='" + name + "'>";
    for (const auto& row : rows) {
        xml += "<table:table-row>";
        for (const std::string& cell : row)
            xml += parseNumber(cell)
                       ? "<table:table-cell office:value-type='float' office:value='" + cell + "'/>"
                       : "<table:table-cell office:value-type='string'><text:p>" + cell +
                             "</text:p></table:table-cell>";
        xml += "</table:table-row>";
    }
    return xml + "</table:table>";
}

}  // namespace

/// Workbooks, and the files of probes, floats and geostatistics.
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

    void aWorkbookOffersItsSheets() {
        const std::string path = folder_.path("a.ods");
        const std::string content =
            "<?xml version='1.0' encoding='UTF-8'?><office:document-content xmlns:office='o' "
            "xmlns:table='t' xmlns:text='x'><office:body><office:spreadsheet>" +
            sheet("May", {{"lat", "lon", "depth"}, {"60.5", "5.25", "3.5"}, {"60.6", "5.5", "4"}}) +
            sheet("June", {{"lat", "lon", "depth"}, {"60.5", "5.25", "7.25"}}) +
            "</office:spreadsheet></office:body></office:document-content>";
        VSILFILE* entry = VSIFOpenL(("/vsizip/" + path + "/content.xml").c_str(), "wb");
        QVERIFY(entry);
        VSIFWriteL(content.data(), 1, content.size(), entry);
        VSIFCloseL(entry);
        const InputFile file(path);
        for (const char* june : {"June", "2"})
            QCOMPARE(readSurvey(file, {.sheet = june}).samples.at(0).value, 7.25);
        QCOMPARE(joined(readSurvey(file, {.sheet = "May"}).sheets), "May, June");
        VERIFY_REFUSED(readSurvey(file, {.sheet = "July"}), "May, June");
    }

    void profilesGiveTheirSurfaceValuesInEitherLayout() {
        {
            const NetCdfWriter padded(folder_.path("padded.nc"));
            const int profile = padded.axis("profile", 2);
            const int level = padded.axis("level", 3);
            const NetCdfWriter ragged(folder_.path("ragged.nc"));
            const int cast = ragged.axis("profile", 2);
            const int reading = ragged.axis("obs", 5);
            for (const auto& [file, axis] : {std::pair(&padded, profile), {&ragged, cast}}) {
                file->add("lon", {axis}, {5, 6});
                file->add("lat", {axis}, {60, 61});
            }
            padded.add("depth", {profile, level}, {30, 10, 1, 2, 40, kNoValue});
            padded.add("salinity", {profile, level}, {35, 34, 31, 32, 35, kNoValue});
            ragged.add("row_size", {cast}, {3, 2}, "sample_dimension", "obs");
            ragged.add("depth", {reading}, {30, 10, 1, 2, 40});
            ragged.add("salinity", {reading}, {35, 34, 31, 32, 35});
        }
        for (const char* name : {"padded.nc", "ragged.nc"}) {
            const Survey survey = readSurvey(InputFile(folder_.path(name)));
            QCOMPARE(survey.samples.size(), 2U);
            QCOMPARE(survey.samples[0].value, 31.0);
            QCOMPARE(survey.samples[1].value, 32.0);
            QVERIFY(survey.samples[1].position == (Point{6, 61}));
        }
    }
};

QTEST_GUILESS_MAIN(InstrumentFileTest)
#include "instrument_file_test.moc"
