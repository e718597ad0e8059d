#pragma once

#include "core/workflow/project.h"
#include "widgets/canvas/scene.h"

namespace transect {

/// What the drawing tools see of the scenario, and how they change it.
class DrawingBoard {
public:
    virtual ~DrawingBoard() = default;

    virtual const Project& project() const = 0;
    /// Whether shapes go on the density, or else on the true field.
    virtual bool drawsDensity() const = 0;
    /// A shape of this kind, with the value and size that the user has chosen.
    virtual Shape newShape(ShapeKind kind) const = 0;
    /// How the field being drawn is coloured now.
    virtual Heat heat() const = 0;

    virtual void commit(Scenario scenario, const QString& what) = 0;
    /// An index of shapes(), or -1.
    virtual void select(int shape) = 0;
    virtual int selected() const = 0;

    /// Of the field being drawn, which is made if the scenario lacks it.
    std::vector<Shape>& shapesOf(Scenario& scenario) const {
        std::optional<FieldSpec>& field = drawsDensity() ? scenario.density : scenario.field;
        return field ? field->shapes : field.emplace().shapes;
    }

    /// `shape` is in the local frame.
    void add(Shape shape, const QString& what) {
        Scenario scenario = project().scenario;
        shape.points = toScenario(std::move(shape.points));
        shapesOf(scenario).push_back(std::move(shape));
        commit(std::move(scenario), what);
    }

    /// Rounded to a hundredth of a per cent of the area or finer, so that the file stays readable.
    Path toScenario(Path points) const {
        const double extent = project().world->setup.area.bounds().longerSide() /
                              (project().frame().crs().geographic ? 111e3 : 1);
        const double scale = std::pow(10.0, std::max(0.0, std::ceil(std::log10(2e4 / extent))));
        points = project().frame().toSource(std::move(points));
        for (Point& p : points) p = Point{std::round(p.x * scale), std::round(p.y * scale)} / scale;
        return points;
    }
};

}  // namespace transect
