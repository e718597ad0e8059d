#include "core/geo/circle.h"
#include "core/geo/router.h"
#include "core/geo/sample_spacing.h"
#include "core/geo/shore_distance.h"
#include "core/gp/waterway.h"
#include "tests/made_surveys.h"

namespace {

double liftedDistance(const Waterway& waterway, Point from, Point to) {
    const Waterway::Lift first = waterway.liftAt(from);
    const Waterway::Lift second = waterway.liftAt(to);
    const double lift_m =
        std::hypot(first[0] - second[0], first[1] - second[1], first[2] - second[2]);
    return std::hypot(distance(from, to), lift_m);
}

}  // namespace

class WaterGeometryTest : public QObject {
    Q_OBJECT

private slots:
    void theGapBetweenLanesIsTheirSpacingAtAnyAngle() {
        for (const double angle : {0.0, 0.3, 1.0}) {
            std::vector<Point> positions = positionsOf(laneReadings());
            for (Point& p : positions) p = rotated(p, angle);
            const SampleSpacing spacing = spacingOf(positions);
            QVERIFY(spacing.is_on_tracks);
            VERIFY_NEAR(spacing.step_m, 1, 1e-9);
            VERIFY_NEAR(spacing.gap_m, 10, 0.5);
        }
    }

    void aSecondSiteFarAwayDoesNotWidenTheGap() {
        std::vector<Point> positions = positionsOf(laneReadings());
        for (const Point p : positionsOf(laneReadings()))
            positions.push_back(p + Point{5000, 3000});
        VERIFY_NEAR(spacingOf(positions).gap_m, 10, 0.5);
    }

    void scatteredSamplesAndGridsAreNotTracks() {
        QVERIFY(!spacingOf(positionsOf(scatteredSamples(500, 100))).is_on_tracks);
        QVERIFY(!spacingOf(Grid{{{0, 0}, {100, 100}}, 20, 20}.centres()).is_on_tracks);
    }

    void thinnedPointsKeepApartAndLeaveNoneFarOff() {
        const std::vector<Point> points = positionsOf(scatteredSamples(400, 100));
        const std::vector<Point> kept = pick(points, thinned(points, 9));
        for (const Point p : points) {
            const auto near =
                std::ranges::count_if(kept, [&](Point other) { return distance(p, other) < 9; });
            QVERIFY(std::ranges::find(kept, p) == kept.end() ? near >= 1 : near == 1);
        }
        VERIFY_NEAR(real(thinned(points, 0, 50).size()), 40, 10);
    }

    void theSoftDistanceHasItsClosedForms() {
        std::vector<Segment> line;
        for (int i = -5000; i < 5000; ++i) line.push_back({{real(i), 0}, {i + 1.0, 0}});
        for (const double off_m : {0.1, 3.0, 80.0})
            VERIFY_NEAR(ShoreDistance(line).at({0.3, off_m}) / off_m, 1, 0.01);
        QCOMPARE(ShoreDistance(line).at({0.3, 0}), 0.0);
        VERIFY_NEAR(ShoreDistance(line).toNearest({5003, 4}), 5, 1e-9);

        // From the centre of a circle, the integral of 1 / distance³ is 2π / radius².
        std::vector<Segment> circle;
        for (int i = 0; i < 360; ++i)
            circle.push_back({100 * direction(radians(i)), 100 * direction(radians(i + 1))});
        for (const Segment& side : circle) QCOMPARE(ShoreDistance(circle).at(side.to), 0.0);
        VERIFY_NEAR(ShoreDistance(circle).at({}), 100 / std::sqrt(kPi), 0.6);
    }

    void hexagonsInsideAndAroundADiskHaveTheirClosedForms() {
        const Disk disk{{30, -7}, 10};
        VERIFY_NEAR(Region({polygonInside(disk, 6)}).area(), 150 * std::sqrt(3), 1e-9);
        VERIFY_NEAR(Region({polygonAround(disk, 6)}).area(), 200 * std::sqrt(3), 1e-9);
        VERIFY_NEAR(distance(polygonAround(disk, 6).outer[1], disk.centre), 20 / std::sqrt(3),
                    1e-9);
    }

    void convexWaterNeedsNoWaterway() { QVERIFY(!Waterway::of(Region::of({{0, 0}, {300, 100}}))); }

    void aChannelThatIsNarrowerThanTheGridStillJoinsTwoWaters() {
        // A pond hangs on the end of one arm of a U, by a channel of 10 cm.
        const Region water({Polygon{{{0, 0},
                                     {400, 0},
                                     {400, 90},
                                     {0, 90},
                                     {0, 70.1},
                                     {-10, 70.1},
                                     {-50, 90},
                                     {-50, 50},
                                     {-10, 70},
                                     {0, 70},
                                     {0, 50},
                                     {360, 50},
                                     {360, 40},
                                     {0, 40}},
                                    {}}});
        const std::shared_ptr<const Waterway> waterway = Waterway::of(water);
        VERIFY_AT_MOST(liftedDistance(*waterway, {-16, 70}, {2, 70}), 25);
        VERIFY_AT_MOST(200, liftedDistance(*waterway, {-45, 55}, {2, 38}));
    }

    void placesThatLandDividesAreLiftedApartAndNoOthers() {
        const Region water({Polygon{{{0, 0},
                                     {420, 0},
                                     {420, 600},
                                     {212, 600},
                                     {212, 100},
                                     {208, 100},
                                     {208, 600},
                                     {0, 600}},
                                    {}}});
        const std::shared_ptr<const Waterway> waterway = Waterway::of(water);
        const Router router(water, 0);
        const std::vector<Point> points = water.spreadPoints(60);
        for (const Point from : points) {
            for (const Point to : points) {
                const double lifted_m = liftedDistance(*waterway, from, to);
                const double way_m = router.distance(from, to);
                VERIFY_AT_MOST(0.3 * way_m, lifted_m);
                VERIFY_AT_MOST(lifted_m, 1.2 * way_m);
            }
        }
    }
};

QTEST_GUILESS_MAIN(WaterGeometryTest)
#include "water_geometry_test.moc"
