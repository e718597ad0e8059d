#include <netcdf.h>

#include "core/io/any_file.h"
#include "core/io/geodata/netcdf_file.h"
#include "tests/support.h"

namespace {

/// 1 June 2024, 10:00 UTC.
constexpr double kJuneS = 1717236000;

/// Writes a NetCDF file with the library that defines the format.
class NetCdfWriter {
public:
    struct Variable {
        int file = 0;
        int id = 0;

        Variable with(const char* attribute, const std::string& text) const {
            nc_put_att_text(file, id, attribute, text.size(), text.c_str());
            return *this;
        }
        Variable with(const char* attribute, nc_type type, const std::vector<double>& all) const {
            nc_put_att_double(file, id, attribute, type, all.size(), all.data());
            return *this;
        }
    };

    explicit NetCdfWriter(const std::string& path) { nc_create(path.c_str(), NC_NETCDF4, &file_); }
    ~NetCdfWriter() { nc_close(file_); }
    NetCdfWriter(const NetCdfWriter&) = delete;
    NetCdfWriter& operator=(const NetCdfWriter&) = delete;

    int axis(const char* name, std::size_t size) const {
        int id = 0;
        nc_def_dim(file_, name, size, &id);
        return id;
    }
    Variable add(const char* name, const std::vector<int>& axes, const std::vector<double>& values,
                 nc_type type = NC_DOUBLE) const {
        int id = 0;
        nc_def_var(file_, name, type, static_cast<int>(axes.size()), axes.data(), &id);
        nc_put_var_double(file_, id, values.data());
        return {file_, id};
    }
    void describe(const char* attribute, const std::string& text) const {
        Variable{file_, NC_GLOBAL}.with(attribute, text);
    }

private:
    int file_ = 0;
};

using Filler = std::function<void(const NetCdfWriter& file, const std::vector<int>& axes)>;

/// Four positions, with the variables that `fill` adds.
Survey trackWith(const Filler& fill) {
    const Folder folder;
    {
        const NetCdfWriter file(folder.path("a.nc"));
        const std::vector<int> axes{file.axis("obs", 4)};
        file.add("lon", axes, {5, 5.1, 5.2, 5.3});
        file.add("lat", axes, {60, 60.1, 60.2, 60.3});
        fill(file, axes);
    }
    return readSurvey(InputFile(folder.path("a.nc")));
}

/// The same for a grid of two by two.
InputFile gridWith(const Folder& folder, const Filler& fill) {
    {
        const NetCdfWriter file(folder.path("grid.nc"));
        const std::vector<int> axes{file.axis("lat", 2), file.axis("lon", 2)};
        file.add("lat", {axes[0]}, {60, 61});
        file.add("lon", {axes[1]}, {5, 6});
        fill(file, axes);
    }
    return InputFile(folder.path("grid.nc"));
}

std::vector<double> valuesOf(const Survey& survey) {
    std::vector<double> values;
    for (const SurveyPoint& sample : survey.samples) values.push_back(sample.value);
    return values;
}

}  // namespace

/// NetCDF files are read by the rules of the CF conventions.
class NetCdfTest : public QObject {
    Q_OBJECT

private slots:
    void whatTheFileDisownsIsLeftOut_data() {
        QTest::addColumn<QString>("name");
        QTest::addColumn<int>("count");
        QTest::addColumn<double>("most");
        QTest::addColumn<QString>("skipped");
        QTest::newRow("nothing") << "s.nc" << 40 << 13.9 << "";
        QTest::newRow("axes by standard name") << "degE.nc" << 40 << 13.9 << "";
        QTest::newRow("default fill") << "deffill.nc" << 35 << 13.4 << "5 no value";
        QTest::newRow("valid range") << "valid.nc" << 37 << 13.9 << "3 outside the valid range";
        QTest::newRow("ancillary flags") << "qartod.nc" << 37 << 13.9 << "3 flagged as bad";
    }
    void whatTheFileDisownsIsLeftOut() {
        QFETCH(QString, name);
        QFETCH(int, count);
        QFETCH(double, most);
        QFETCH(QString, skipped);
        const Survey survey = readSurvey(caseFile(name.toStdString()));
        QCOMPARE(std::ssize(survey.samples), count);
        VERIFY_NEAR(spreadOf(valuesOf(survey)).min, 10, 1e-5);
        VERIFY_NEAR(spreadOf(valuesOf(survey)).max, most, 1e-5);
        QCOMPARE(survey.skippedSummary(), skipped.toStdString());
        QCOMPARE(survey.samples[0].time_s, kJuneS);
        QCOMPARE(survey.samples[1].time_s, kJuneS + 1);
        QCOMPARE(survey.samples[1].position, readSurvey(caseFile("s.nc")).samples[1].position);
    }

    void theUserMayOverruleTheFlags() {
        for (const char* name : {"valid.nc", "qartod.nc"})
            QCOMPARE(readSurvey(caseFile(name), {.keeps_flagged = true}).samples.size(), 40U);
    }

    void everyMissingValueCounts() {
        const Survey survey = trackWith([](const auto& file, const auto& axes) {
            file.add("t", axes, {-99.9, 7, 88, 8}, NC_FLOAT)
                .with("missing_value", NC_DOUBLE, {88, -99.9});
        });
        QCOMPARE(valuesOf(survey), (std::vector<double>{7, 8}));
    }

    void aPackedVariablesRangeIsInTheTypeThatItHas() {
        const auto keptWith = [](nc_type type, const std::vector<double>& range) {
            return valuesOf(trackWith([&](const auto& file, const auto& axes) {
                file.add("t", axes, {-40, 0, 20, 60}, NC_SHORT)
                    .with("scale_factor", NC_DOUBLE, {-0.5})
                    .with("valid_range", type, range);
            }));
        };
        QCOMPARE(keptWith(NC_SHORT, {0, 20}), (std::vector<double>{0, -10}));
        QCOMPARE(keptWith(NC_DOUBLE, {0, 20}), (std::vector<double>{20, 0}));
    }

    void flagsGoByTheirMeanings() {
        const auto keptWith = [](const char* list, const std::vector<double>& codes,
                                 const std::string& meanings) {
            return valuesOf(trackWith([&](const auto& file, const auto& axes) {
                file.add("value", axes, {10, 11, 13, 14}).with("ancillary_variables", "n state");
                file.add("n", axes, {3, 3, 4, 4});
                file.add("state", axes, {0, 1, 3, 4}, NC_SHORT)
                    .with(list, NC_SHORT, codes)
                    .with("flag_meanings", meanings);
            }));
        };
        QCOMPARE(keptWith("flag_values", {0, 1, 3, 4}, "bad_data not_good no_error best_quality"),
                 (std::vector<double>{13, 14}));
        QCOMPARE(keptWith("flag_masks", {1, 2, 4}, "pump_on sensor_fault night"),
                 (std::vector<double>{10, 11, 14}));
    }

    void aBadPositionSpoilsItsReading() {
        const Survey survey = trackWith([](const auto& file, const auto& axes) {
            file.add("t", axes, {1, 2, 3, 4});
            file.add("POSITION_QC", axes, {1, 4, 1, 2}, NC_BYTE);
        });
        QCOMPARE(valuesOf(survey), (std::vector<double>{1, 3, 4}));
    }

    /// The answers are those of the Python package cftime.
    void timesAreReadInEveryCalendar_data() {
        QTest::addColumn<QString>("unit");
        QTest::addColumn<QString>("calendar");
        QTest::addColumn<double>("number");
        QTest::addColumn<double>("utc_s");
        const std::vector<std::tuple<const char*, const char*, double, double>> rows{
            {"hours since 1-1-1 00:00:0.0", "standard", 17736514, 1715680800},
            {"days since -4713-01-01 12:00:00", "", 2460463, 1717243200},
            {"minutes since 2024-06-01T12:00:00+02:00", "gregorian", 30, 1717237800},
            {"days since 0001-01-01", "proleptic_gregorian", 739037.5, 1717243200},
            {"days since 1500-02-29", "julian", 191000, 1676505600},
            {"days since 1850-01-01", "noleap", 63661.25, 1717221600},
            {"days since 2000-01-01", "all_leap", 8936, 1717200000},
            {"days since 1970-02-30 06:00", "360_day", 19531, 1717221600},
            {"months since 2000-01-01", "360_day", 293, 1717200000},
            // These need no other program.
            {"microseconds since 1970-01-01 UTC", "", 1e6 * kJuneS, kJuneS},
            {"h since 2024-06-01T00:00:00Z", "", 10, kJuneS},
            {"hrs since 01-JUN-2024 00:00:00", "", 10, kJuneS},
            {"d after 2024-5-31 4:0:0 -6", "", 1, kJuneS}};
        for (const auto& [unit, calendar, number, utc_s] : rows)
            QTest::newRow(unit) << unit << calendar << number << utc_s;
    }
    void timesAreReadInEveryCalendar() {
        QFETCH(QString, unit);
        QFETCH(QString, calendar);
        QFETCH(double, number);
        QFETCH(double, utc_s);
        const Survey survey = trackWith([&](const auto& file, const auto& axes) {
            file.add("t", axes, {1, 2, 3, 4});
            file.add("when", axes, std::vector(4, number))
                .with("units", unit.toStdString())
                .with("calendar", calendar.toStdString());
        });
        VERIFY_NEAR(survey.samples.at(0).time_s, utc_s, 1e-3);
        QVERIFY(survey.findings.empty());
    }

    void aStartThatIsNoDateIsNotMadeOne() {
        for (const char* unit : {"minutes since launch", "minutes since 01-02-2024"}) {
            const Survey survey = trackWith([&](const auto& file, const auto& axes) {
                file.add("t", axes, {1, 2, 3, 4});
                file.add("when", axes, {0, 1, 2, 3}).with("units", unit);
            });
            QCOMPARE(survey.samples.at(2).time_s, 120.0);
            QCOMPARE(survey.findings.at(0).kind, "time_undated");
        }
    }

    void projectedAxesAreFoundByTheirStandardNames() {
        const Folder folder;
        {
            const NetCdfWriter file(folder.path("a.nc"));
            file.describe("featureType", "point");
            const std::vector<int> axes{file.axis("obs", 2)};
            file.add("b", axes, {6650, 6651})
                .with("standard_name", "projection_y_coordinate")
                .with("units", "kilometres");
            file.add("a", axes, {500, 501})
                .with("standard_name", "projection_x_coordinate")
                .with("units", "kilometres");
            file.add("t", axes, {1, 2});
        }
        const Survey survey = readSurvey(InputFile(folder.path("a.nc")), {.crs = "EPSG:32632"});
        QCOMPARE(survey.samples.at(1).position, (Point{501'000, 6'651'000}));
        QCOMPARE(survey.crs.name, "EPSG:32632");
    }

    void aGridHeedsItsRangeAndItsFlags() {
        const Folder folder;
        const InputFile grid = gridWith(folder, [](const auto& file, const auto& axes) {
            file.add("t", axes, {99, 5, 6, 7}).with("valid_max", NC_DOUBLE, {40});
            file.add("t_qc", axes, {1, 4, 1, 1}, NC_BYTE);
        });
        const Spread kept = spreadOf(readNetCdf(grid, "").frames.at(0));
        QCOMPARE(kept.count, 2U);
        QCOMPARE(kept.min, 6.0);
        QCOMPARE(kept.max, 7.0);
    }

    void currentsAreConvertedToMetresASecond() {
        const auto speedIn = [](const std::string& unit) {
            const Folder folder;
            const InputFile grid = gridWith(folder, [&](const auto& file, const auto& axes) {
                file.add("u", axes, {2, 2, 2, 2}).with("units", unit);
                file.add("v", axes, {0, 0, 0, 0}).with("units", unit);
            });
            return readNetCdfVelocity(grid).components.frames.at(0).at(0);
        };
        for (const char* knots : {"knots", "kt", "kn"})
            VERIFY_NEAR(speedIn(knots), 2 * 1852.0 / 3600, 1e-6);
        VERIFY_NEAR(speedIn("mm s-1"), 0.002, 1e-12);
        VERIFY_NEAR(speedIn("CM/S"), 0.02, 1e-12);
        QCOMPARE(speedIn("ms-1"), 2.0);
        VERIFY_REFUSED(speedIn("m3 s-1"), "no unit of speed");
    }

    void profilesGiveTheirSurfaceValuesInEitherLayout() {
        const Folder folder;
        {
            const NetCdfWriter padded(folder.path("padded.nc"));
            const int profile = padded.axis("profile", 2);
            const int level = padded.axis("level", 3);
            const NetCdfWriter ragged(folder.path("ragged.nc"));
            const int cast = ragged.axis("profile", 2);
            const int reading = ragged.axis("obs", 5);
            for (const auto& [file, axis] : {std::pair(&padded, profile), {&ragged, cast}}) {
                file->add("lon", {axis}, {5, 6});
                file->add("lat", {axis}, {60, 61});
            }
            padded.add("depth", {profile, level}, {30, 10, 1, 2, 40, kNoValue});
            padded.add("salinity", {profile, level}, {35, 34, 31, 32, 35, kNoValue});
            ragged.add("row_size", {cast}, {3, 2}).with("sample_dimension", "obs");
            ragged.add("depth", {reading}, {30, 10, 1, 2, 40});
            ragged.add("salinity", {reading}, {35, 34, 31, 32, 35});
        }
        for (const char* name : {"padded.nc", "ragged.nc"}) {
            const Survey survey = readSurvey(InputFile(folder.path(name)));
            QCOMPARE(valuesOf(survey), (std::vector<double>{31, 32}));
            QVERIFY(survey.samples[1].position == (Point{6, 61}));
        }
    }
};

QTEST_GUILESS_MAIN(NetCdfTest)
#include "netcdf_test.moc"
