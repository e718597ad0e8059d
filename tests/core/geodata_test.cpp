#include <gdal.h>
#include <netcdf.h>

#include "core/io/any_file.h"
#include "core/io/geodata/outline_file.h"
#include "core/io/geodata/raster_file.h"
#include "core/workflow/inspect.h"
#include "core/workflow/project.h"
#include "tests/made_layers.h"

namespace {

Json inspect(const InputFile& file, const std::string& value = {}) {
    Findings findings;
    return inspectFile(file, {.value = value}, findings);
}

/// Writes variables of doubles, or of packed shorts, over named dimensions.
class NetCdf {
public:
    explicit NetCdf(const std::string& path) { nc_create(path.c_str(), NC_NETCDF4, &file_); }
    ~NetCdf() { nc_close(file_); }

    int dimension(const char* name, std::size_t size) const {
        int id = 0;
        nc_def_dim(file_, name, size, &id);
        return id;
    }
    void variable(const char* name, const std::vector<int>& dimensions,
                  const std::vector<double>& values, const std::string& units, double scale = 0,
                  double offset = 0) const {
        int id = 0;
        nc_def_var(file_, name, scale == 0 ? NC_DOUBLE : NC_SHORT,
                   static_cast<int>(dimensions.size()), dimensions.data(), &id);
        nc_put_att_text(file_, id, "units", units.size(), units.data());
        if (scale != 0) {
            const double fill = -32767;
            nc_put_att_double(file_, id, "_FillValue", NC_SHORT, 1, &fill);
            nc_put_att_double(file_, id, "scale_factor", NC_DOUBLE, 1, &scale);
            nc_put_att_double(file_, id, "add_offset", NC_DOUBLE, 1, &offset);
        }
        nc_put_var_double(file_, id, values.data());
    }

    /// On the variable that was written last.
    void attribute(const char* name, double value) const {
        int count = 0;
        nc_inq_nvars(file_, &count);
        nc_put_att_double(file_, count - 1, name, NC_DOUBLE, 1, &value);
    }

private:
    int file_ = 0;
};

}  // namespace

class GeodataTest : public QObject {
    Q_OBJECT

private slots:
    void aGeoTiffsSidecarsFollowIt() {
        const Folder folder;
        const Grid grid{{{0, 0}, {2, 2}}, 2, 2};
        const std::vector<double> values{1, 2, 3, 4};
        const auto crsAfterWriting = [&](const Crs& crs) {
            writeGeoTiff(folder.path("map.tif"), grid, crs, {{"mean", "m", &values}});
            return readRaster(InputFile(folder.path("map.tif"))).crs;
        };
        const auto files = [&] {
            return std::ranges::distance(std::filesystem::directory_iterator(folder.path("")));
        };
        // GeoTIFF has no keys for Equal Earth, so GDAL puts it into a sidecar.
        VERIFY_MENTIONS(crsAfterWriting(Crs::parse("+proj=eqearth +lon_0=7 +datum=WGS84")).wkt,
                        "Equal Earth");
        QCOMPARE(files(), 2);
        for (const char* stale : {"map.tif.ovr", "map.tfw"}) folder.write(stale, "old");
        QCOMPARE(crsAfterWriting(Crs::parse("EPSG:32631")).name, "EPSG:32631");
        QCOMPARE(files(), 1);
    }

    void degreesBecomeMetresAcrossTheAntimeridian() {
        const std::vector<Point> ends{{179.99, 0}, {-179.99, 0}};
        const Frame frame = Frame::around(Crs::wgs84(), ends);
        VERIFY_NEAR(distance(frame.toLocal(ends[0]), frame.toLocal(ends[1])),
                    6378137 * radians(0.02), 0.01);
    }

    void outlinesKeepTheirHolesAndParts() {
        const Folder folder;
        const Json wkt =
            inspect(folder.write("a.wkt",
                                 "MULTIPOLYGON Z (((0 0 1,10 0 1,10 10 1,0 10 1,0 0 1),(2 2 1,4 2 "
                                 "1,4 4 1,2 2 1)),((20 0 1,21 0 1,21 1 1,20 1 1,20 0 1)))"));
        QCOMPARE(wkt["area_m2"].get<double>(), 99.0);
        QCOMPARE(wkt["holes"].get<int>(), 1);
        const double square_m2 = 111.3195 * 110.5743;
        const Json feature = inspect(folder.write(
            "a.geojson",
            R"({"type": "Feature", "name": "é", "geometry": {"type": "Polygon", "coordinates": [[[0,0],[0.001,0],[0.001,0.001],[0,0.001],[0,0]]]}})"));
        VERIFY_NEAR(feature["area_m2"].get<double>(), square_m2, 1);
        const Json kml =
            inspect(folder.write("a.kml",
                                 "<kml "
                                 "xmlns='http://www.opengis.net/kml/"
                                 "2.2'><Document><Placemark><Polygon><outerBoundaryIs><LinearRing><"
                                 "coordinates>0,0 0.001,0 0.001,0.001 0,0.001 "
                                 "0,0</coordinates></LinearRing></outerBoundaryIs></Polygon></"
                                 "Placemark></Document></kml>"));
        VERIFY_NEAR(kml["area_m2"].get<double>(), square_m2, 1);
    }

    void shapefilesAndGeoPackagesKeepTheirSystem() {
        const Folder folder;
        const auto converted = [&](const std::string& name, const std::string& geometry) {
            return inspect(madeLayer(folder, name, geometry));
        };
        for (const std::string extension : {".shp", ".gpkg"}) {
            const Json area = converted(
                "area" + extension,
                R"({"type": "Polygon", "coordinates": [[[410000,5083000,1],[410100,5083000,1],[410100,5083050,1],[410000,5083000,1]]]})");
            QCOMPARE(area["crs"].get<std::string>(), "EPSG:26920");
            QCOMPARE(area["area_m2"].get<double>(), 2500.0);
            QCOMPARE(
                converted("points" + extension,
                          R"({"type": "Point", "coordinates": [410000, 5083000]})")["value"]["max"]
                    .get<double>(),
                1.5);
        }
    }

    void aSelfCrossingOutlineIsMendedAloud() {
        Findings findings;
        QCOMPARE(
            placeOutline(readOutline(Folder().write("a.wkt", "POLYGON((0 0,10 10,10 0,0 10,0 0))")),
                         {}, findings)
                .area(),
            50.0);
        QCOMPARE(findings.size(), 1U);
    }

    void aPlansFencesAreLatitudeFirst() {
        const Json plan = inspect(Folder().write(
            "a.plan",
            R"({"fileType": "Plan", "mission": {"items": []}, "geoFence": {"circles": [], "polygons": [
            {"inclusion": true, "polygon": [[50, 4], [50, 4.01], [50.01, 4.01], [50.01, 4]]},
            {"inclusion": false, "polygon": [[50.004, 4.004], [50.004, 4.006], [50.006, 4.005]]}]}})"));
        QCOMPARE(plan["bounds"][0].get<double>(), 4.0);
        QCOMPARE(plan["holes"].get<int>(), 1);
    }

    void noDataCellsAreLand() {
        const Folder folder;
        const Project project =
            openProject(folder.write("a.asc",
                                     "ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize "
                                     "10\nNODATA_value -9\n1 2 -9\n4 5 6\n"));
        VERIFY_NEAR(project.world->setup.area.area(), 500, 60);
        QVERIFY(!project.world->setup.area.contains({27, 17}));
        QCOMPARE(project.world->truth->at({5, 15}, 0), 1.0);
    }

    void aGeoTiffIsNorthUpForOtherReaders() {
        const Folder folder;
        const std::vector<double> values{1, 2, kNoValue, 4};
        writeGeoTiff(folder.path("a.tif"), {{{500000, 10}, {500020, 16}}, 2, 2},
                     Crs::parse("EPSG:32631"), {{"mean", "m", &values}});
        const std::unique_ptr<void, void (*)(void*)> dataset(
            GDALOpen(folder.path("a.tif").c_str(), GA_ReadOnly),
            [](void* open) { GDALClose(open); });
        std::array<double, 6> transform{};
        GDALGetGeoTransform(dataset.get(), transform.data());
        QCOMPARE(transform, (std::array<double, 6>{500000, 10, 0, 16, 0, -3}));
        const SourceRaster again = readRaster(InputFile(folder.path("a.tif")));
        QCOMPARE(again.crs.name, "EPSG:32631");
        QVERIFY(std::isnan(again.frames[0][0]));
        QCOMPARE(again.frames[0][1], 4.0);
    }

    void netCdfIsUnpackedWithItsTimesAndLongitudes() {
        const Folder folder;
        {
            const NetCdf file(folder.path("a.nc"));
            const std::vector<int> axes{file.dimension("time", 2), file.dimension("lat", 2),
                                        file.dimension("lon", 2)};
            file.variable("time", {axes[0]}, {0, 6}, "hours since 2020-01-01");
            file.variable("lat", {axes[1]}, {10, 11}, "degrees_north");
            file.variable("lon", {axes[2]}, {200, 201}, "degrees_east");
            file.variable("sst", axes, {0, 10, 20, -32767, 30, 30, 30, -32767}, "degC", 0.1, 20);
        }
        const Json raster = inspect(InputFile(folder.path("a.nc")));
        QCOMPARE(raster["frame_s"].get<double>(), 21600.0);
        QCOMPARE(raster["value"]["min"].get<double>(), 20.0);
        QCOMPARE(raster["value"]["max"].get<double>(), 23.0);
        const Project project = openProject(InputFile(folder.path("a.nc")));
        VERIFY_NEAR(project.world->truth->at(project.frame().toLocal(Point{-160, 10}), 0), 20, 0.1);
    }

    void aMissingValueMayHaveAnotherTypeThanItsVariable() {
        const Folder folder;
        {
            const NetCdf file(folder.path("a.nc"));
            const std::vector<int> axes{file.dimension("lat", 2), file.dimension("lon", 2)};
            file.variable("lat", {axes[0]}, {10, 11}, "degrees_north");
            file.variable("lon", {axes[1]}, {20, 21}, "degrees_east");
            file.variable("sst", axes, {0, 10, -999, -32767}, "degC", 0.1, 20);
            file.attribute("missing_value", -999);
        }
        QCOMPARE(inspect(InputFile(folder.path("a.nc")))["value"]["min"].get<double>(), 20.0);
    }

    void romsGivesItsSurfaceWithLandMasked() {
        const Folder folder;
        {
            const NetCdf file(folder.path("a.nc"));
            const std::vector<int> axes{file.dimension("ocean_time", 1), file.dimension("s_rho", 2),
                                        file.dimension("eta_rho", 2), file.dimension("xi_rho", 2)};
            const std::vector<int> plane{axes[2], axes[3]};
            file.variable("ocean_time", {axes[0]}, {0}, "seconds since 1970-01-01");
            file.variable("s_rho", {axes[1]}, {-0.9, -0.1}, "");
            file.variable("lon_rho", plane, {12, 12.1, 11.95, 12.05}, "degree_east");
            file.variable("lat_rho", plane, {67, 67.02, 67.04, 67.06}, "degree_north");
            file.variable("mask_rho", plane, {-100, -100, -100, 100}, "", -0.005, 0.5);
            file.variable("salt", axes, {-900, -900, -900, 0, -600, -700, -800, 0}, "", -0.01, 24);
        }
        const Json raster = inspect(InputFile(folder.path("a.nc")), "salt");
        QCOMPARE(raster["no_data_cells"].get<int>(), 1);
        QCOMPARE(raster["value"]["min"].get<double>(), 30.0);
        QCOMPARE(raster["value"]["max"].get<double>(), 32.0);
    }

    void aFileCannotSendTheReaderElsewhere() {
        const Folder folder;
        folder.write("b.asc", "ncols 1\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n1\n");
        VERIFY_REFUSED(
            readRaster(folder.write("a.tif",
                                    "<VRTDataset rasterXSize='1' rasterYSize='1'><VRTRasterBand "
                                    "band='1'><SimpleSource><SourceFilename "
                                    "relativeToVRT='1'>b.asc</SourceFilename></SimpleSource></"
                                    "VRTRasterBand></VRTDataset>")),
            "a.tif");
    }

    void publicOutlinesAndRastersHaveTheirCounts() {
        PUBLIC_DATA(folder, "");
        const auto count = [&](const char* name, const char* key) {
            return inspect(InputFile(folder + name))[key].get<int>();
        };
        QCOMPARE(count("boundaries/millinocket.geojson", "holes"), 74);
        QCOMPARE(count("boundaries/vassiviere.geojson", "holes"), 8);
        QCOMPARE(count("boundaries/longlake_water.shp", "holes"), 6);
        QCOMPARE(count("rasters/longlake_depth.tif", "no_data_cells"), 6584);
        QCOMPARE(count("rasters/roms_nordic4km.nc", "no_data_cells"), 185);
        QCOMPARE(count("rasters/roms_arctic20.nc", "frames"), 5);
    }
};

QTEST_GUILESS_MAIN(GeodataTest)
#include "geodata_test.moc"
