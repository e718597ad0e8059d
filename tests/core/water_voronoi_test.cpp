// Voronoi cells by water, and the algorithms that use them.
#include "core/geo/region_ops.h"
#include "core/geo/water_cells.h"
#include "tests/core/mission_support.h"

namespace {

using Site = WaterVoronoi::Site;

const Box kSquare{{0, 0}, {400, 400}};
/// It leaves a gap of 40 m in the north.
const Box kWall{{195, -5}, {205, 360}};

Region walledSquare() {
    return difference(Region::of(kSquare), Region::of(kWall));
}

/// By hand: straight on one side, or else over the wall's two corners.
double wayRoundWall(Point a, Point b) {
    if (a.x > b.x) std::swap(a, b);
    static const Region water = walledSquare();
    if (water.isClear(a, b)) return distance(a, b);
    const Point west{kWall.min.x, kWall.max.y};
    const Point east = kWall.max;
    if (a.y >= west.y) return distance(a, east) + distance(east, b);
    if (b.y >= east.y) return distance(a, west) + distance(west, b);
    return distance(a, west) + kWall.width() + distance(east, b);
}

double costRoundWall(std::span<const Point> sites) {
    std::vector<double> squares;
    for (const Point point : walledSquare().spreadPoints(2500)) {
        double least_m = kInfinity;
        for (const Point site : sites) least_m = std::min(least_m, wayRoundWall(site, point));
        squares.push_back(square(least_m));
    }
    return spreadOf(squares).mean;
}

Scenario flatSquare(const Path& starts) {
    Scenario scenario = parseScenario(R"({"format": 1, "field": {"base": 1, "cells": 16},
        "density": {"base": 1, "cells": 16}, "sensor": {"period_s": 20}, "mission": {"time_limit_s": 2000}})");
    scenario.boundary = {{kSquare.corners(), {}}};
    scenario.starts = starts;
    return scenario;
}

Snapshot endOf(const Scenario& scenario, const std::string& algorithm,
               std::string_view settings = {}) {
    const auto engine =
        simulate(projectOf(scenario, algorithm, settings), {.map_updates = 0, .is_scored = false});
    runToEnd(*engine);
    return engine->snapshot();
}

Path lastPlaces(const Snapshot& end) {
    Path places;
    for (const RobotLog& robot : end.robots) places.push_back(robot.track.back().position);
    return places;
}

double costOf(const Snapshot& end) {
    return summarise(end).at("locational_cost");
}

}  // namespace

class WaterVoronoiTest : public QObject {
    Q_OBJECT

private slots:
    void eachPointGoesToTheSiteThatReachesItSoonest() {
        const Region water = walledSquare();
        const WaterVoronoi voronoi(water, water.spreadPoints(900));
        const std::vector<Site> sites{{{180, 30}, 1}, {{30, 380}, 0.5}, {{390, 390}, 0.7}};
        const std::vector<WaterVoronoi::Share> shares = voronoi.assign(sites);
        for (std::size_t i = 0; i < shares.size(); ++i) {
            const auto timeOf = [&](const Site& site) {
                return wayRoundWall(site.position, voronoi.points()[i]) / site.speed;
            };
            const Site& chosen = sites.at(shares[i].site.value());
            VERIFY_NEAR(shares[i].distance_m / chosen.speed, timeOf(chosen), 0.3);
            VERIFY_NEAR(timeOf(chosen), timeOf(std::ranges::min(sites, {}, timeOf)), 0.3);
        }
    }

    void aPondWithoutASiteBelongsToNobody() {
        const Region ponds = difference(Region::of(kSquare), Region::of({{195, -5}, {205, 405}}));
        const std::vector<Site> sites{{{190, 200}}};
        QVERIFY(!WaterVoronoi(ponds, {{210, 200}}).assign(sites).front().site);
        VERIFY_NEAR(WaterCells(ponds).of(sites).front().area(), 195.0 * 400, 1);
    }

    void theDrawnCellsTileTheWaterAndHoldTheirOwnPoints() {
        const Region water = difference(walledSquare(), Region::of({{60, 150}, {130, 200}}));
        Random random(3);
        std::vector<Site> sites;
        while (sites.size() < 7) {
            const Point place = randomPoint(random, 400);
            if (water.contains(place)) sites.push_back({place, random.uniform(1, 2)});
        }
        const std::vector<Region> cells = WaterCells(water).of(sites);
        double area_m2 = 0;
        for (const Region& cell : cells) area_m2 += cell.area();
        VERIFY_NEAR(area_m2, water.area(), 1e-4 * water.area());
        const WaterVoronoi voronoi(water, water.spreadPoints(3000));
        const std::vector<WaterVoronoi::Share> shares = voronoi.assign(sites);
        double astray = 0;
        for (std::size_t i = 0; i < shares.size(); ++i)
            astray += cells[shares[i].site.value()].contains(voronoi.points()[i]) ? 0 : 1;
        VERIFY_AT_MOST(astray / real(shares.size()), 0.004);
    }

    void aSlowSiteHasTheCircleOfApollonius() {
        // For sites d apart with a ratio of speeds k, its radius is k d / (k² − 1).
        const std::vector<Site> sites{{{140, 200}, 2}, {{230, 200}, 1}};
        const std::vector<Region> cells = WaterCells(Region::of(kSquare)).of(sites);
        const double area_m2 = kPi * square(2.0 * 90 / 3);
        VERIFY_NEAR(cells[1].area(), area_m2, 0.01 * area_m2);
        QCOMPARE(cells[0].holeCount(), 1U);
    }

    void coveragePutsARobotOnEachSideOfAWall() {
        Scenario scenario = flatSquare({{20, 20}, {20, 380}});
        scenario.keep_outs = {kWall.corners()};
        const Snapshot end = endOf(scenario, "coverage");
        const Path places = lastPlaces(end);
        VERIFY_AT_MOST(places[0].x, 120);
        VERIFY_AT_MOST(280, places[1].x);
        VERIFY_NEAR(costOf(end), costRoundWall(places), 0.01 * costOf(end));
        VERIFY_AT_MOST(costOf(end), 1.02 * costRoundWall(Path{{97.5, 200}, {302.5, 200}}));
    }

    void aRowOfRobotsLeavesItsSaddleForASquare() {
        const Snapshot end =
            endOf(flatSquare({{50, 200}, {150, 200}, {250, 200}, {350, 200}}), "coverage");
        // Four squares of side s have the cost s² / 6.
        VERIFY_NEAR(costOf(end), square(200.0) / 6, 30);
    }

    void theOthersCloseRanksWhenOneFails() {
        const Scenario scenario = flatSquare({{100, 200}, {300, 200}});
        for (const char* radio : {"", "loss=0.5"}) {
            const Snapshot end =
                endOf(scenario, "coverage", fmt::format("members.1.fails_at_s=300 {}", radio));
            VERIFY_AT_MOST(distance(lastPlaces(end)[1], kSquare.centre()), 1);
        }
        // Without a radio it stays, and the cost is the true one, not that which it believes.
        const Snapshot unaware = endOf(scenario, "coverage", "members.1.fails_at_s=300 range_m=0");
        const double off_centre_m = distance(lastPlaces(unaware)[1], kSquare.centre());
        VERIFY_NEAR(off_centre_m, 100, 3);
        VERIFY_NEAR(costOf(unaware), square(400.0) / 6 + square(off_centre_m), 50);
    }

    void dpartGivesNoCellBothSidesOfAWall() {
        Scenario scenario = flatSquare({{180, 20}, {380, 20}});
        scenario.keep_outs = {kWall.corners()};
        const Snapshot end = endOf(scenario, "dpart", "time_limit_s=40");
        const Region western(end.map->overlay.cells.at(0).parts);
        QVERIFY(western.contains({190, 20}));
        QVERIFY(!western.contains({210, 20}));
    }

    void ragJoinsNoNodesAcrossLand() {
        Scenario scenario = flatSquare({{180, 20}, {220, 20}});
        scenario.keep_outs = {kWall.corners()};
        const Snapshot end = endOf(scenario, "rag", "period_s=1 time_limit_s=900");
        const Overlay& graph = end.map->overlay;
        QVERIFY(graph.edges.size() > 30);
        for (const auto& [a, b] : graph.edges) {
            const Point from = graph.nodes[a].position;
            const Point to = graph.nodes[b].position;
            const bool spans_wall =
                std::min(from.x, to.x) < kWall.min.x && std::max(from.x, to.x) > kWall.max.x;
            QVERIFY(!spans_wall || std::max(from.y, to.y) > kWall.max.y);
        }
    }
};

QTEST_GUILESS_MAIN(WaterVoronoiTest)
#include "water_voronoi_test.moc"
