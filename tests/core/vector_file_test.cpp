// Outlines as people draw them, charts as samples, and the limits of vector files.
#include <cpl_vsi.h>

#include "core/base/bytes.h"
#include "core/base/limits.h"
#include "core/io/any_file.h"
#include "core/io/geodata/line_file.h"
#include "core/io/geodata/outline_file.h"
#include "core/workflow/project.h"
#include "tests/command_line.h"
#include "tests/made_layers.h"

namespace {

/// Of the bowl in the cases, which is 150 m in radius and 8 m deep.
constexpr double kBowlM3 = kPi * 150 * 150 * 8 / 2;

struct Water {
    Region region;
    Findings findings;
};

Water waterIn(const InputFile& file) {
    const Outline outline = readOutline(file);
    Water water;
    water.region =
        placeOutline(outline, Frame::around(outline.crs, outline.vertices()), water.findings);
    return water;
}

/// The vertices of a square, in WKT.
std::string squareRing(int west, int south, int side) {
    return fmt::format("({0} {1}, {2} {1}, {2} {3}, {0} {3}, {0} {1})", west, south, west + side,
                       south + side);
}

std::string squareLine(int west, int south, int side) {
    return "LINESTRING " + squareRing(west, south, side) + "\n";
}

std::string squarePolygon(int west, int south, int side) {
    return "POLYGON (" + squareRing(west, south, side) + ")\n";
}

std::string repeated(const std::string& text, std::size_t times) {
    std::string all;
    for (std::size_t i = 0; i < times; ++i) all += text;
    return all;
}

std::string kmlLine(const std::string& name, const std::string& coordinates) {
    return fmt::format(
        "<Placemark><name>{}</name><LineString><coordinates>{}</coordinates></LineString>"
        "</Placemark>",
        name, coordinates);
}

std::string kml(const std::string& body) {
    return "<kml xmlns='http://www.opengis.net/kml/2.2'><Document>" + body + "</Document></kml>";
}

std::string features(const std::string& list) {
    return R"({"type": "FeatureCollection", "features": [)" + list + "]}";
}

std::string feature(const std::string& properties, const std::string& type,
                    const std::string& coordinates) {
    return fmt::format(
        R"({{"type": "Feature", "properties": {{{}}}, "geometry": {{"type": "{}", "coordinates": {}}}}})",
        properties, type, coordinates);
}

QString pathOf(const std::string& name) {
    return caseFile(name).name().c_str();
}

}  // namespace

class VectorFileTest : public QObject, CommandLine {
    Q_OBJECT

    InputFile zipped(const std::string& archive, const std::string& name,
                     const std::string& bytes) const {
        VSILFILE* entry =
            VSIFOpenL(("/vsizip/" + folder_.path(archive) + "/" + name).c_str(), "wb");
        VSIFWriteL(bytes.data(), 1, bytes.size(), entry);
        VSIFCloseL(entry);
        return InputFile(folder_.path(archive));
    }

private slots:
    void islandsAreLandHoweverTheyAreDrawn() {
        const std::string one_tag = caseFile("holes_one_tag.kml").head(1 << 20);
        for (const InputFile& file : {caseFile("holes_one_tag.kml"), caseFile("islands_apart.kml"),
                                      zipped("lake.kmz", "doc.kml", one_tag)}) {
            const Water water = waterIn(file);
            QCOMPARE(water.region.holeCount(), 2U);
            VERIFY_NEAR(water.region.area(), 64925, 2);
        }
        QCOMPARE(findingOf(waterIn(caseFile("islands_apart.kml")).findings, "islands_found")
                     .places.size(),
                 2U);
    }

    void shapesInsideOthersTakeTurnsAsLandAndWater_data() {
        QTest::addColumn<QString>("text");
        QTest::addColumn<double>("area_m2");
        const auto row = [](const char* name, const std::string& text, double area_m2) {
            QTest::newRow(name) << QString(text.c_str()) << area_m2;
        };
        const std::string lake = squarePolygon(1000, 1000, 1000);
        const std::string holed =
            "POLYGON (" + squareRing(1000, 1000, 1000) + "," + squareRing(1100, 1100, 400) + ")";
        row("paths", squareLine(1100, 1100, 400) + squareLine(1000, 1000, 1000), 840'000);
        row("an open path",
            lake + "LINESTRING (1100 1100, 1500 1100, 1500 1500, 1100 1500, 1100 1120)", 840'000);
        row("a pond", lake + squarePolygon(1100, 1100, 400) + squarePolygon(1200, 1200, 100),
            850'000);
        row("a pond in a hole", holed + squarePolygon(1200, 1200, 100), 850'000);
        row("a hole that is drawn again", holed + squarePolygon(1100, 1100, 400), 840'000);
        row("a shore that is drawn twice",
            lake + squareLine(1000, 1000, 1000) + squareLine(1100, 1100, 400), 840'000);
        row("an overlap", lake + squarePolygon(1900, 1200, 200), 1'020'000);
        row("two lakes", lake + squarePolygon(3000, 1000, 100), 1'010'000);
        row("a track", lake + "LINESTRING (1100 1100, 1900 1900, 1900 1100, 1100 1900, 1100 1110)",
            1'000'000);
        row("a shore in pieces",
            "LINESTRING (1000 1000, 2000 1000, 2000 2000) LINESTRING (1000 1500, 1000 1000) "
            "LINESTRING (1000 1510, 1000 2000, 2000 2000)",
            1'000'000);
    }
    void shapesInsideOthersTakeTurnsAsLandAndWater() {
        QFETCH(QString, text);
        QFETCH(double, area_m2);
        const InputFile file = folder_.write("a.wkt", text.toStdString());
        QCOMPARE(kindOf(file), FileKind::Outline);
        QCOMPARE(waterIn(file).region.area(), area_m2);
    }

    void aKeepOutInsideAnotherOpensNoWay() {
        const Outline places = readKeepOuts(folder_.write(
            "a.wkt", squarePolygon(1000, 1000, 1000) + squarePolygon(1100, 1100, 400)));
        Findings none;
        QCOMPARE(placeOutline(places, {}, none).area(), 1e6);
    }

    void aShoreThatIsLeftOpenIsClosedAloud() {
        QCOMPARE(kindOf(caseFile("shore_open_path.kml")), FileKind::Outline);
        const Water water = waterIn(caseFile("shore_open_path.kml"));
        VERIFY_NEAR(water.region.area(), 70557, 2);
        VERIFY_MENTIONS(findingOf(water.findings, "outline_closed").text, "15.7 m");
        VERIFY_REFUSED(
            readOutline(folder_.write("a.wkt", "LINESTRING (1000 0, 1000 300, 1400 300, 1400 0)")),
            "is open, with its ends 400 m apart");
    }

    void aVehicleMustBeInsideEveryInclusionFence() {
        const auto planWith = [&](double second_west) {
            const auto fence = [](double west) {
                return fmt::format(
                    R"({{"inclusion": true, "polygon": [[0.001, {0}], [0.001, {1}], [0.002, {1}], [0.002, {0}]]}})",
                    west, west + 0.002);
            };
            return folder_.write("a.plan", R"({"geoFence": {"polygons": [)" + fence(10) + "," +
                                               fence(second_west) + "]}}");
        };
        VERIFY_NEAR(waterIn(planWith(10.001)).region.area(), 111.3195 * 110.5743, 1);
        VERIFY_REFUSED(waterIn(planWith(10.003)), "inclusion fences");
    }

    void contoursAndGridsGiveTheBowlsVolume_data() {
        QTest::addColumn<QString>("survey");
        QTest::addColumn<QString>("shore");
        QTest::addColumn<int>("samples");
        QTest::newRow("contours") << pathOf("contour_lines.geojson") << pathOf("bowl.geojson")
                                  << 350;
        QTest::newRow("grid") << pathOf("inner_grid.tif") << pathOf("inner_shore.geojson") << 1804;
    }
    void contoursAndGridsGiveTheBowlsVolume() {
        QFETCH(QString, survey);
        QFETCH(QString, shore);
        QFETCH(int, samples);
        const auto result =
            json(QString("map %1 --boundary %2 --shore 0 --cell-m 5 --no-validate -o out.tif")
                     .arg(survey, shore));
        QCOMPARE(result["samples"].get<int>(), samples);
        VERIFY_NEAR(result["volume_m3"].get<double>(), kBowlM3, 0.02 * kBowlM3);
    }

    void aGridsSamplesLieInTheMiddleOfItsCells() {
        const Survey survey =
            readSurvey(folder_.write("a.asc",
                                     "ncols 2\nnrows 2\nxllcorner 1000\nyllcorner 500\ncellsize "
                                     "10\nNODATA_value -9\n-9 2\n3 4\n"));
        QCOMPARE(survey.samplePositions(), (Path{{1015, 515}, {1005, 505}, {1015, 505}}));
        QCOMPARE(survey.samples[1].value, 3.0);
    }

    void theVerticesOf3dLinesAreHeights() {
        const auto result = json("inspect " + pathOf("sections_z.geojson"));
        QCOMPARE(result["samples"].get<int>(), 95);
        QCOMPARE(result["value"]["min"].get<double>(), 95.12);
        QCOMPARE(result["value"]["max"].get<double>(), 99.76);
    }

    void contoursAreToldFromAShoreWithIslands() {
        const auto ringsWith = [&](const std::string& outer, const std::string& inner) {
            return folder_.write(
                "a.geojson",
                features(
                    feature(outer, "LineString", "[[5,60],[5.4,60],[5.4,60.4],[5,60.4],[5,60]]") +
                    "," +
                    feature(inner, "LineString", "[[5.1,60.1],[5.2,60.1],[5.2,60.2],[5.1,60.1]]")));
        };
        const InputFile shore = ringsWith(R"("id": 1, "length": 9)", R"("id": 2, "length": 3)");
        QCOMPARE(kindOf(shore), FileKind::Outline);
        QCOMPARE(waterIn(shore).region.holeCount(), 1U);
        VERIFY_REFUSED(readSurvey(shore), "an outline");
        QCOMPARE(readSurvey(shore, {.value = "length"}).samples.size(), 7U);

        const InputFile chart = ringsWith(R"("ID": 1, "ELEV": -2)", R"("ID": 2, "ELEV": -4)");
        QCOMPARE(kindOf(chart), FileKind::Points);
        QCOMPARE(readSurvey(chart).samples.back().value, -4.0);
        QCOMPARE(waterIn(chart).region.holeCount(), 0U);
    }

    void contoursInSeveralFoldersAreOneSurvey() {
        const auto folders = [&](const std::string& first, const std::string& second) {
            const std::string body =
                "<Folder>" + first + "</Folder><Folder>" + second + "</Folder>";
            return readSurvey(folder_.write("a.kml", kml(body)));
        };
        const Survey named =
            folders(kmlLine("2 ft", "5,60 5.1,60"), kmlLine("4 ft", "5,60.1 5.1,60.1 5.2,60.1"));
        QCOMPARE(named.samples.size(), 5U);
        QCOMPARE(named.quantity.unit, "ft");
        const Survey raised = folders(kmlLine("1", "5,60,-2 5.1,60,-2"),
                                      kmlLine("2", "5,60.1,-4 5.1,60.1,-4 5.2,60.1,-4"));
        QCOMPARE(raised.samples.size(), 5U);
        QCOMPARE(raised.samples.back().value, -4.0);
    }

    void aProjectSaysHowMuchItsRasterCutsOff() {
        const Project project =
            loadProject({.field = FieldSpec{.raster = caseFile("inner_grid.tif").name()},
                         .area_file = caseFile("inner_shore.geojson").name()});
        VERIFY_MENTIONS(findingOf(project.findings, "raster_cuts_area").text, "36 %");
    }

    void tooManyVerticesAreRefusedBeforeTheyAreLoaded() {
        VERIFY_REFUSED(kindOf(caseFile("padded.kmz")), "1,000,000 vertices");
        // Each of these is cut off, so only a count that comes before the loading can name the
        // limit.
        const std::size_t count = limits::kVertices + 10;
        // A record's number, its length, the type of a polygon, its box, and its one part.
        const std::string shape = ByteWriter().put(0U).put(0x7FU).put(5U).bytes +
                                  std::string(32, '\0') + ByteWriter().count(1).count(count).bytes;
        for (const InputFile& file :
             {zipped("long.kmz", "doc.kml", "<kml><coordinates>" + repeated("5,6 ", count)),
              folder_.write("long.kml", "<kml><coordinates>" + repeated("5, 6, 0\n", count)),
              folder_.write("long.geojson", R"({"coordinates": [)" + repeated("[5, 6], ", count)),
              folder_.write("long.wkt", "POLYGON ((" + repeated("5 6,", count)),
              zipped("long.zip", "a.shp", std::string(100, '\0') + shape)}) {
            VERIFY_REFUSED(readOutline(file), "past the limit of 1,000,000 vertices");
            VERIFY_REFUSED(readSurvey(file), "past the limit of 1,000,000 vertices");
            VERIFY_REFUSED(readLines(file, {}), "past the limit of 1,000,000 vertices");
        }
    }

    void readingCanBeCancelledAtEveryStage() {
        const std::string triangle =
            R"({"type": "Polygon", "coordinates": [[[410000,5083000],[410100,5083000],[410100,5083050],[410000,5083000]]]})";
        for (const InputFile& file :
             {caseFile("islands_apart.kml"), caseFile("bowl.geojson"), caseFile("pond.wkt"),
              madeLayer(folder_, "cancel.shp", triangle),
              madeLayer(folder_, "cancel.gpkg", triangle)}) {
            int reports = 0;
            readOutline(file, {},
                        Progress([&](std::string_view, double) { return ++reports > 0; }));
            QVERIFY(reports > 1);
            for (int allowed = 0; allowed < reports; ++allowed) {
                int left = allowed;
                const Progress progress([&](std::string_view, double) { return left-- > 0; });
                QVERIFY_THROWS_EXCEPTION(Cancelled, readOutline(file, {}, progress));
            }
        }
    }
};

QTEST_GUILESS_MAIN(VectorFileTest)
#include "vector_file_test.moc"
