#include <gdal_priv.h>
#include <ogrsf_frmts.h>

#include <QImage>
#include <QXmlStreamReader>

#include "core/base/text.h"
#include "core/model/track_crossings.h"
#include "tests/command_line.h"
#include "tests/made_surveys.h"

namespace {

// A round bowl in UTM zone 33, whose depth is a paraboloid.
constexpr Point kCentre{500'000, 6'400'000};
constexpr double kRadiusM = 100;
constexpr double kDeepestM = 7.5;

double radiusAt(double depth_m) {
    return kRadiusM * std::sqrt(1 - depth_m / kDeepestM);
}

double volumeBelow(double depth_m) {
    return kPi * square(radiusAt(depth_m)) * (kDeepestM - depth_m) / 2;
}

/// All the text of an SVG file, a line for each piece. Empty if the file is not well formed.
std::string textsOf(const std::string& svg) {
    QXmlStreamReader xml(QByteArray::fromStdString(svg));
    QString texts;
    while (!xml.atEnd()) {
        if (xml.readNext() == QXmlStreamReader::StartElement && xml.name() == u"text")
            texts += xml.readElementText() + "\n";
    }
    return xml.hasError() ? "" : texts.toStdString();
}

}  // namespace

/// What a client is given: a volume, contours, a chart and a report.
class HandOverTest : public QObject, CommandLine {
    Q_OBJECT

    static constexpr const char* kBowl =
        "map bowl.csv --crs EPSG:32633 --boundary bowl.wkt --shore 0 ";

    GDALDatasetUniquePtr open(const std::string& name) const {
        GDALDatasetUniquePtr dataset(GDALDataset::Open(folder_.path(name).c_str()));
        REQUIRE(dataset);
        return dataset;
    }
    void writeBowl(const std::string& name, double radius_m) const {
        std::vector<std::string> corners;
        for (int degree = 0; degree <= 360; degree += 2) {
            const Point p = kCentre + radius_m * direction(radians(degree % 360));
            corners.push_back(fmt::format("{} {}", p.x, p.y));
        }
        folder_.write(name, "POLYGON ((" + joined(corners) + "))");
    }
    static RawSample soundingAt(Point offset, Random& random) {
        return {kCentre + offset,
                kDeepestM * (1 - square(norm(offset) / kRadiusM)) + 0.03 * random.normal()};
    }

    std::vector<RawSample> soundings_;
    nlohmann::json bowl_;

private slots:
    void initTestCase() {
        GDALAllRegister();
        Random random(1);
        for (int lane = -7; lane <= 7; ++lane) {
            for (int step = -24; step <= 24; ++step) {
                const Point offset{12.7 * lane, (lane % 2 == 0 ? 4.0 : -4.0) * step};
                if (norm(offset) > 0.95 * kRadiusM) continue;
                soundings_.push_back(soundingAt(offset, random));
                soundings_.back().time_s = 1.7e9 + real(soundings_.size());
            }
        }
        folder_.write("bowl.csv", tableOf(soundings_));
        writeBowl("bowl.wkt", kRadiusM);
        bowl_ =
            json(kBowl + QString("--contour-interval 1 --title \"<b>Tarn</b> & co\" -o a.gpkg -o "
                                 "a.dxf -o a.kmz -o a.svg -o a.png -o a.pdf --report report.pdf"));
    }

    void theVolumeAndItsLevelsAreThoseOfTheBowl() {
        VERIFY_NEAR(bowl_["area_m2"].get<double>(), kPi * square(kRadiusM), 10);
        const double deviation_m3 = bowl_["volume_sd_m3"];
        VERIFY_NEAR(bowl_["volume_m3"].get<double>(), volumeBelow(0), 1.96 * deviation_m3);
        VERIFY_AT_MOST(deviation_m3, 0.01 * volumeBelow(0));
        VERIFY_NEAR(bowl_["mean_depth_m"].get<double>(), kDeepestM / 2, 0.04);
        VERIFY_NEAR(bowl_["max_depth_m"].get<double>(), kDeepestM, 0.1);
        QVERIFY(bowl_["by_level"].size() > 5);
        for (const auto& level : bowl_["by_level"]) {
            const double depth_m = std::min(level["depth_m"].get<double>(), kDeepestM);
            VERIFY_NEAR(level["volume_m3"].get<double>(), volumeBelow(depth_m),
                        0.01 * volumeBelow(0));
            VERIFY_NEAR(level["area_m2"].get<double>(), kPi * square(radiusAt(depth_m)), 400);
        }
    }

    void aPondWithFewSoundingsHasItsVolumeInsideTheInterval() {
        const auto pond = json(QString::fromStdString(
            fmt::format("map \"{}\" --boundary \"{}\" --shore 0 -o pond.tif",
                        caseFile("pond.csv").name(), caseFile("pond.wkt").name())));
        VERIFY_NEAR(pond["volume_m3"].get<double>(), 754'000,
                    1.96 * pond["volume_sd_m3"].get<double>());
    }

    void tracksOverTheOutlineDigNoPit() {
        // The outline is drawn 2 m too tight on the whole, and a pass along the shore weaves across
        // it.
        Random random(2);
        std::vector<RawSample> soundings = soundings_;
        std::erase_if(soundings, [](const RawSample& sounding) {
            return distance(sounding.position, kCentre) > 85;
        });
        for (int step = 0; step < 1200; ++step) {
            const double angle = 2 * kPi * step / 1200;
            soundings.push_back(
                soundingAt((88 + 2.5 * std::sin(7 * angle)) * direction(angle), random));
            soundings.back().time_s = 1.7e9 + 1000 + step;
        }
        folder_.write("weaving.csv", tableOf(soundings));
        writeBowl("tight.wkt", 88);
        const auto result = json(
            "map weaving.csv --crs EPSG:32633 --boundary tight.wkt --shore 0 --no-validate -o "
            "tight.tif");
        VERIFY_MENTIONS(result["warnings"].dump(), "the outline or the fixes are off");
        VERIFY_NEAR(result["max_depth_m"].get<double>(), kDeepestM, 0.15);
    }

    void aGeoPackageHasTheContoursAndTheBands() {
        const auto package = open("a.gpkg");
        OGRLayer& contours = *package->GetLayerByName("contours");
        QCOMPARE(contours.GetSpatialRef()->GetAuthorityCode(nullptr), "32633");
        QCOMPARE(contours.GetFeatureCount(), 7);
        for (const auto& contour : contours) {
            for (const OGRPoint& vertex : *contour->GetGeometryRef()->toLineString())
                VERIFY_NEAR(distance({vertex.getX(), vertex.getY()}, kCentre),
                            radiusAt(contour->GetFieldAsDouble("level")), 2);
        }
        OGRLayer& bands = *package->GetLayerByName("bands");
        QCOMPARE(bands.GetFeatureCount(), 8);
        for (const auto& band : bands) {
            const double outer_m = radiusAt(band->GetFieldAsDouble("low"));
            const double inner_m = radiusAt(std::min(band->GetFieldAsDouble("high"), kDeepestM));
            VERIFY_NEAR(band->GetGeometryRef()->toMultiPolygon()->get_Area(),
                        kPi * (square(outer_m) - square(inner_m)), 300);
        }
    }

    void aDrawingIsInMetresAndAKmzInDegrees() {
        const auto centreOf = [](OGRLayer& layer) {
            OGREnvelope box;
            REQUIRE(layer.GetExtent(&box) == OGRERR_NONE);
            return Point{box.MinX + box.MaxX, box.MinY + box.MaxY} / 2;
        };
        const auto drawing = open("a.dxf");
        VERIFY_AT_MOST(distance(centreOf(*drawing->GetLayer(0)), kCentre), 1);
        QVERIFY(drawing->GetLayer(0)->GetFeatureCount() >= 15);
        const auto globe = open("a.kmz");
        VERIFY_AT_MOST(distance(centreOf(*globe->GetLayerByName("bands")), {15, 57.742}), 1e-3);
        QCOMPARE(globe->GetLayerByName("contours")->GetFeatureCount(), 7);
    }

    void aGridIsWrittenInAnotherSystem() {
        json(kBowl + QString("--no-validate --out-crs EPSG:3006 --cell-m 5 -o grid.tif"));
        const auto grid = open("grid.tif");
        QCOMPARE(grid->GetSpatialRef()->GetAuthorityCode(nullptr), "3006");
        std::array<double, 6> placing{};
        grid->GetGeoTransform(placing.data());
        VERIFY_NEAR(placing[1], 5, 1e-9);
        // Sweden's grid has the same numbers as UTM zone 33.
        double depth_m = 0;
        QCOMPARE(
            grid->GetRasterBand(1)->RasterIO(GF_Read, floorToInt((kCentre.x + 52 - placing[0]) / 5),
                                             floorToInt((placing[3] - kCentre.y) / 5), 1, 1,
                                             &depth_m, 1, 1, GDT_Float64, 0, 0),
            CE_None);
        VERIFY_NEAR(radiusAt(depth_m), 52.5, 1.5);
    }

    void aChartHasItsLetteringAndKeepsATitleAsText() {
        const std::string svg = folder_.read("a.svg");
        for (const char* words : {"<b>Tarn</b>", "Not for navigation", "Depth (m)", "6,400,000",
                                  "\nN\n", "at full size", "3.14 ha", "14 November 2023"})
            VERIFY_MENTIONS(textsOf(svg), words);
    }

    void aWordThatIsTooLongForTheChartsPanelIsBrokenAndNotCutOff() {
        const QString word = "NAD_1983_CSRS_Modified_Transverse_Mercator_Nova_Scotia_Zone_5";
        json(kBowl + QString("--no-validate -o long.svg --title ") + word);
        QString texts = QString::fromStdString(textsOf(folder_.read("long.svg")));
        QVERIFY(!texts.contains("\n" + word + "\n"));
        QVERIFY(texts.remove('\n').contains(word));
    }

    void aChartIsDarkerWhereItIsDeeper() {
        const QImage chart(folder_.path("a.png").c_str());
        QCOMPARE(chart.size(), QSize(2339, 1654));
        const auto lightnessAt = [&](int x) { return chart.pixelColor(x, 850).lightness(); };
        QVERIFY(lightnessAt(930) + 60 < lightnessAt(1560));
    }

    void theReportHasMorePagesThanTheChart() {
        const auto pagesOf = [&](const char* name) {
            return QByteArray::fromStdString(folder_.read(name)).count("/Type /Page\n");
        };
        QCOMPARE(pagesOf("a.pdf"), 1);
        QVERIFY(pagesOf("report.pdf") >= 4);
    }

    void crossingsShowALevelThatChanged() {
        std::vector<RawSample> readings = laneReadings(gentleBed, 11, 0);
        for (int step = -5; step < 105; ++step) {
            const Point p{60.5, step + 0.5};
            readings.push_back({p, gentleBed(p) - 0.4, 1.8e9 + step});
        }
        const std::vector<TrackCrossing> crossings = trackCrossingsOf(readings);
        QCOMPARE(crossings.size(), 11U);
        for (const TrackCrossing& crossing : crossings)
            VERIFY_NEAR(crossing.difference, -0.4, 0.01);
    }
};

QTEST_GUILESS_MAIN(HandOverTest)
#include "hand_over_test.moc"
