#include "widgets/surface/surface_mesh.h"

#include <vtkCellArray.h>
#include <vtkClipPolyData.h>
#include <vtkContourFilter.h>
#include <vtkDoubleArray.h>
#include <vtkLookupTable.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkPolyDataMapper.h>
#include <vtkPolyDataNormals.h>
#include <vtkProperty.h>

#include "core/io/geodata/contours.h"

namespace transect {
namespace {

/// Lines float a little above the surface, or it would hide parts of them.
constexpr double kLift = 0.0025;

vtkSmartPointer<vtkActor> actorOf(vtkPolyData* data) {
    vtkNew<vtkPolyDataMapper> mapper;
    mapper->SetInputData(data);
    auto actor = vtkSmartPointer<vtkActor>::New();
    actor->SetMapper(mapper);
    return actor;
}

vtkSmartPointer<vtkActor> lineActor(vtkPolyData* lines, const QColor& colour, double lift) {
    vtkSmartPointer<vtkActor> actor = actorOf(lines);
    actor->GetMapper()->ScalarVisibilityOff();
    actor->GetProperty()->SetColor(colour.redF(), colour.greenF(), colour.blueF());
    actor->GetProperty()->LightingOff();
    actor->SetPosition(0, 0, lift);
    return actor;
}

/// The bed's own mesh, pressed flat.
vtkSmartPointer<vtkActor> waterActor(vtkPolyData* bed, const SurfaceSpace& space) {
    constexpr double kOpacity = 0.2;
    vtkSmartPointer<vtkActor> water = lineActor(bed, QColor(110, 180, 235), space.at({}, 0).z());
    water->SetScale(1, 1, 1e-6);
    water->GetProperty()->SetOpacity(kOpacity);
    return water;
}

/// A grid a little larger than the area, with each point's distance from the shore as its scalar.
vtkSmartPointer<vtkPolyData> sheetOf(const Region& area, const Heat& heat,
                                     const SurfaceSpace& space) {
    const Grid grid =
        Grid::withCells(area.bounds().grown(area.bounds().longerSide() / 150), 150 * 150);
    Raster heights{grid, {}};
    for (const Point p : grid.centres()) heights.values.push_back(heat.raster->at(p));
    heights.extend(3);
    const Raster mapped = heights;
    // The cut lies up to a cell beyond what is mapped, and must not be the foot of a cliff.
    heights.extend(2);
    vtkNew<vtkPoints> points;
    vtkNew<vtkDoubleArray> wetness;
    vtkNew<vtkDoubleArray> values;
    values->SetName("value");
    for (std::size_t cell = 0; cell < grid.size(); ++cell) {
        const Point p = grid.centre(cell);
        const double value =
            std::isnan(heights.values[cell]) ? heat.range.min : heights.values[cell];
        const QVector3D place = space.at(p, value);
        points->InsertNextPoint(place.x(), place.y(), place.z());
        values->InsertNextValue(value);
        // What the map leaves blank is cut away like land, or it would pass for a flat bed.
        const bool is_blank = std::isnan(mapped.values[cell]);
        const bool by_shore = !is_blank && area.touches(Box::around(p, 1.5 * grid.cellWidth()));
        wetness->InsertNextValue(by_shore ? distance(p, area.nearestEdgePoint(p)) *
                                                (area.contains(p) ? 1 : -1)
                                          : -grid.cellWidth());
    }
    vtkNew<vtkCellArray> quads;
    for (vtkIdType row = 0; row + 1 < grid.rows; ++row) {
        for (vtkIdType corner = row * grid.columns; corner + 1 < (row + 1) * grid.columns;
             ++corner) {
            quads->InsertNextCell(
                {corner, corner + 1, corner + grid.columns + 1, corner + grid.columns});
        }
    }
    auto sheet = vtkSmartPointer<vtkPolyData>::New();
    sheet->SetPoints(points);
    sheet->SetPolys(quads);
    sheet->GetPointData()->SetScalars(wetness);
    sheet->GetPointData()->AddArray(values);
    return sheet;
}

}  // namespace

vtkSmartPointer<vtkActor> colouredActor(vtkPolyData* data, const Heat& heat) {
    vtkNew<vtkLookupTable> colours;
    colours->SetNumberOfTableValues(256);
    for (int i = 0; i < 256; ++i) {
        const QColor colour(heat.colours->at(i / 255.0));
        colours->SetTableValue(i, colour.redF(), colour.greenF(), colour.blueF());
    }
    vtkSmartPointer<vtkActor> actor = actorOf(data);
    actor->GetMapper()->SetLookupTable(colours);
    actor->GetMapper()->SetScalarRange(heat.range.min, heat.range.max);
    actor->GetProperty()->SetAmbient(0.38);
    actor->GetProperty()->SetDiffuse(0.7);
    return actor;
}

std::vector<vtkSmartPointer<vtkActor>> surfaceActors(const Region& area, const Heat& heat,
                                                     const SurfaceSpace& space) {
    vtkNew<vtkClipPolyData> shore;
    shore->SetInputData(sheetOf(area, heat, space));
    vtkNew<vtkPolyDataNormals> lit;
    lit->SetInputConnection(shore->GetOutputPort());
    lit->SplittingOff();
    lit->ConsistencyOff();
    lit->Update();
    vtkPolyData* surface = lit->GetOutput();
    surface->GetPointData()->SetActiveScalars("value");

    vtkNew<vtkContourFilter> contours;
    contours->SetInputData(surface);
    const double interval = contourInterval(heat.range.min, heat.range.max);
    for (int i = 0; i < 20; ++i)
        contours->SetValue(i, interval * (std::floor(heat.range.min / interval) + 1 + i));
    contours->Update();
    std::vector actors{colouredActor(surface, heat),
                       lineActor(contours->GetOutput(), QColor(45, 52, 64), kLift / 2)};
    if (space.is_bed) actors.push_back(waterActor(surface, space));
    return actors;
}

vtkSmartPointer<vtkActor> sampleActor(std::span<const Sample> samples, const SurfaceSpace& space) {
    // More would hide the surface.
    constexpr std::size_t kMostShown = 4000;
    vtkNew<vtkPoints> points;
    vtkNew<vtkCellArray> dots;
    for (std::size_t i = 0; i < samples.size(); i += samples.size() / kMostShown + 1) {
        const QVector3D place = space.at(samples[i].position, samples[i].value);
        dots->InsertNextCell({points->InsertNextPoint(place.x(), place.y(), place.z())});
    }
    vtkNew<vtkPolyData> cloud;
    cloud->SetPoints(points);
    cloud->SetVerts(dots);
    return lineActor(cloud, Qt::white, kLift);
}

std::vector<vtkSmartPointer<vtkActor>> trackActors(const Snapshot& snapshot, const Heat& heat,
                                                   const SurfaceSpace& space) {
    const double step_m = space.bounds.longerSide() / 200;
    std::vector<vtkSmartPointer<vtkActor>> actors;
    for (int robot = 0; robot < std::ssize(snapshot.robots); ++robot) {
        vtkNew<vtkPoints> points;
        std::optional<Point> last;
        for (const Pose& pose : snapshot.robots[robot].track) {
            if (last && distance(*last, pose.position) < step_m) continue;
            last = pose.position;
            const double value = space.is_bed ? 0 : heat.raster->at(pose.position);
            const QVector3D place = space.at(pose.position, value);
            if (!std::isnan(value)) points->InsertNextPoint(place.x(), place.y(), place.z());
        }
        if (points->GetNumberOfPoints() < 2) continue;
        vtkNew<vtkCellArray> line;
        line->InsertNextCell(static_cast<int>(points->GetNumberOfPoints()));
        for (vtkIdType i = 0; i < points->GetNumberOfPoints(); ++i) line->InsertCellPoint(i);
        vtkNew<vtkPolyData> track;
        track->SetPoints(points);
        track->SetLines(line);
        actors.push_back(lineActor(track, robotColour(robot), kLift));
    }
    return actors;
}

}  // namespace transect
