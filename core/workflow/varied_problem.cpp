#include "core/workflow/varied_problem.h"

#include "core/base/error.h"
#include "core/base/random.h"

namespace transect {
namespace {

/// Streams of the mission's seed that no robot's noise and no algorithm uses.
constexpr std::uint64_t kStartStream = 3;
constexpr std::uint64_t kFirstShapeStream = std::uint64_t{1} << 62;

bool isRandom(const Shape& shape) {
    return shape.kind == ShapeKind::Random || (shape.kind == ShapeKind::Front && shape.wave_m != 0);
}

}  // namespace

bool isVaried(const Scenario& scenario) {
    return Arguments(scenarioParameters(), scenario.settings).flag("mission.vary");
}

bool hasRandomShapes(const FieldSpec& field) {
    return std::ranges::any_of(field.shapes, isRandom);
}

FieldSpec drawnFor(const Scenario& scenario, FieldSpec field) {
    constexpr std::size_t kShapeSeeds = 2'000'000'000;
    if (!isVaried(scenario)) return field;
    const int seed = Arguments(scenarioParameters(), scenario.settings).integer("mission.seed");
    for (Shape& shape : field.shapes) {
        // Shapes that share a seed, as a field's and its density's may, go on sharing one.
        Random random(seed, kFirstShapeStream + static_cast<std::uint64_t>(shape.seed));
        if (isRandom(shape)) shape.seed = real(random.below(kShapeSeeds));
    }
    return field;
}

std::vector<Point> drawnStarts(const Router& router, std::vector<Point> given, int count,
                               std::uint64_t seed) {
    // Water that fills less of its box than one in so many is thinner than any robot.
    constexpr int kMostTries = 1'000'000;
    const Region& water = router.navigable();
    const int part = given.empty() ? 0 : water.partAt(router.snap(given.back()));
    const Box box = Box::of(water.parts().at(part).outer);
    Random random(seed, kStartStream);
    for (int tries = 0; std::ssize(given) < count; ++tries) {
        if (tries == kMostTries) fail("the water is too thin to draw starts in; give fleet.starts");
        const Point place{random.uniform(box.min.x, box.max.x),
                          random.uniform(box.min.y, box.max.y)};
        if (water.partAt(place) == part) given.push_back(place);
    }
    given.resize(count);
    return given;
}

}  // namespace transect
