#include "core/algorithms/refine/route_shaper.h"

#include "core/base/parallel.h"
#include "tests/support.h"

namespace {

using refine::Paths;
using refine::RouteShaper;

/// A water with no tracks yet, in which the field is equally rough everywhere.
struct Water {
    explicit Water(const Region& area) : router(area, 0), points(area.spreadPoints(900)) {}

    RouteShaper::Problem problem(std::vector<Point> starts, std::vector<double> ranges_m) const {
        return {router,
                points,
                std::vector<refine::Roughness>(points.size(), {1, 30}),
                std::vector<double>(points.size(), 1000),
                std::move(starts),
                std::move(ranges_m),
                10};
    }

    Router router;
    std::vector<Point> points;
};

/// By brute force over every leg.
double errorLeftBy(const Paths& paths, const RouteShaper::Problem& problem) {
    double error = 0;
    for (std::size_t q = 0; q < problem.points.size(); ++q) {
        double gap_m = problem.gaps_m[q];
        for (const Path& path : paths) {
            for (std::size_t i = 1; i < path.size(); ++i)
                gap_m =
                    std::min(gap_m, Segment{path[i - 1], path[i]}.distanceTo(problem.points[q]));
        }
        error += problem.roughness[q].error(gap_m);
    }
    return error;
}

double shareEastOf(double x, const Path& path) {
    double east_m = 0;
    for (std::size_t i = 1; i < path.size(); ++i) {
        if (lerp(path[i - 1], path[i], 0.5).x > x) east_m += distance(path[i - 1], path[i]);
    }
    return east_m / pathLength(path);
}

Region squareWater() {
    return Region::of({{0, 0}, {200, 200}});
}

/// Four lanes, 790 m long in all.
Paths fourLanes() {
    return {
        {{25, 20}, {25, 180}, {75, 180}, {75, 20}, {125, 20}, {125, 180}, {175, 180}, {175, 20}}};
}

}  // namespace

class RouteShaperTest : public QObject {
    Q_OBJECT

private slots:
    void eachRouteStartsAtItsRobotSpendsItsRangeAndKeepsOffAnIsland() {
        const Region area({Polygon{{{0, 0}, {200, 0}, {200, 200}, {0, 200}},
                                   {{{70, 60}, {70, 140}, {130, 140}, {130, 60}}}}});
        const Water water(area);
        const auto problem = water.problem({{10, 10}, {190, 190}}, {600, 300});
        const Paths paths = RouteShaper(problem).best({});
        QCOMPARE(paths.size(), 2U);
        for (std::size_t robot = 0; robot < paths.size(); ++robot) {
            const Path& path = paths[robot];
            QCOMPARE(path.front(), problem.starts[robot]);
            VERIFY_NEAR(pathLength(path), problem.ranges_m[robot], 0.03 * problem.ranges_m[robot]);
            for (std::size_t i = 1; i < path.size(); ++i)
                QVERIFY(area.isClear(path[i - 1], path[i]));
        }
    }

    void oneLaneDownACanalLiesInItsMiddle() {
        const Water canal(Region::of({{0, 0}, {400, 40}}));
        const Paths paths =
            RouteShaper(canal.problem({{5, 5}}, {385})).best({{{{5, 5}, {390, 5}}}});
        VERIFY_AT_MOST(370, paths[0].back().x);
        for (const Point p : paths[0]) {
            if (p.x > 60) VERIFY_NEAR(p.y, 20, 3);
        }
    }

    void itDoesAsWellAsLanesOnAnEvenFieldAndFarBetterOnAnUnevenOne() {
        const Water water(squareWater());
        auto problem = water.problem({{25, 20}}, {790});
        VERIFY_AT_MOST(errorLeftBy(RouteShaper(problem).best({fourLanes()}), problem),
                       errorLeftBy(fourLanes(), problem));
        for (std::size_t q = 0; q < water.points.size(); ++q) {
            if (water.points[q].x > 100) problem.roughness[q].variance = 100;
        }
        const Paths paths = RouteShaper(problem).best({fourLanes()});
        VERIFY_AT_MOST(errorLeftBy(paths, problem), 0.5 * errorLeftBy(fourLanes(), problem));
        VERIFY_AT_MOST(0.65, shareEastOf(100, paths[0]));
    }

    void itLeavesAloneWhatEarlierTracksCover() {
        const Water water(squareWater());
        auto problem = water.problem({{100, 10}}, {500});
        for (std::size_t q = 0; q < water.points.size(); ++q) {
            if (water.points[q].x < 100) problem.gaps_m[q] = 1;
        }
        VERIFY_AT_MOST(0.95, shareEastOf(100, RouteShaper(problem).best({})[0]));
    }

    void itIsTheSameOnOneThreadAndOnTwo() {
        const Water water(squareWater());
        const RouteShaper shaper(water.problem({{25, 20}}, {790}));
        std::array<Paths, 2> paths;
        for (const int threads : {1, 2})
            withThreads(threads, [&] { paths.at(threads - 1) = shaper.best({fourLanes()}); });
        QVERIFY(paths[0] == paths[1]);
    }
};

QTEST_GUILESS_MAIN(RouteShaperTest)
#include "route_shaper_test.moc"
