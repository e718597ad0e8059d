#include "widgets/surface/column_mesh.h"

#include <vtkCellArray.h>
#include <vtkClipPolyData.h>
#include <vtkContourFilter.h>
#include <vtkCutter.h>
#include <vtkDoubleArray.h>
#include <vtkImageData.h>
#include <vtkPlane.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkProperty.h>

#include <numeric>

namespace transect {
namespace {

/// With the arrays "value" and "wet", which is positive where the field is mapped.
vtkSmartPointer<vtkImageData> blockOf(const WaterColumn& column, const SurfaceSpace& space) {
    const Grid& grid = column.layers.front().grid;
    const auto layers = static_cast<int>(column.layers.size());
    const QVector3D first = space.at(grid.centre(0), column.deepest_m);
    const QVector3D size = space.at(grid.centre(grid.size() - 1), 0) - first;
    auto block = vtkSmartPointer<vtkImageData>::New();
    block->SetDimensions(grid.columns, grid.rows, layers);
    block->SetOrigin(first.x(), first.y(), first.z());
    block->SetSpacing(size.x() / real(std::max(1, grid.columns - 1)),
                      size.y() / real(std::max(1, grid.rows - 1)), size.z() / real(layers - 1));
    std::vector<double> wetness(grid.size(), -1);
    for (const std::size_t cell : column.cells) wetness[cell] = 1;
    vtkNew<vtkDoubleArray> values;
    vtkNew<vtkDoubleArray> wet;
    values->SetName("value");
    wet->SetName("wet");
    for (int layer = layers - 1; layer >= 0; --layer) {
        for (std::size_t cell = 0; cell < grid.size(); ++cell) {
            values->InsertNextValue(column.layers[layer].values[cell]);
            wet->InsertNextValue(wetness[cell]);
        }
    }
    block->GetPointData()->SetScalars(values);
    block->GetPointData()->AddArray(wet);
    return block;
}

vtkSmartPointer<vtkActor> wetPartOf(vtkPolyDataAlgorithm& sheet, const Heat& heat, double opacity) {
    sheet.Update();
    sheet.GetOutput()->GetPointData()->SetActiveScalars("wet");
    vtkNew<vtkClipPolyData> shore;
    shore->SetInputData(sheet.GetOutput());
    shore->Update();
    shore->GetOutput()->GetPointData()->SetActiveScalars("value");
    vtkSmartPointer<vtkActor> actor = colouredActor(shore->GetOutput(), heat);
    actor->GetProperty()->SetOpacity(opacity);
    return actor;
}

vtkSmartPointer<vtkActor> sliceActor(vtkImageData* block, QVector3D through, QVector3D normal,
                                     const Heat& heat, double opacity) {
    vtkNew<vtkPlane> plane;
    plane->SetOrigin(through.x(), through.y(), through.z());
    plane->SetNormal(normal.x(), normal.y(), normal.z());
    vtkNew<vtkCutter> cutter;
    cutter->SetInputData(block);
    cutter->SetCutFunction(plane);
    vtkSmartPointer<vtkActor> actor = wetPartOf(*cutter, heat, opacity);
    actor->GetProperty()->LightingOff();
    return actor;
}

vtkSmartPointer<vtkActor> readingsActor(const Observations& samples, const Heat& heat,
                                        const SurfaceSpace& space) {
    // More would hide what lies behind them.
    constexpr std::size_t kMostShown = 4000;
    vtkNew<vtkPoints> points;
    vtkNew<vtkCellArray> dots;
    vtkNew<vtkDoubleArray> values;
    for (std::size_t i = 0; i < samples.size(); i += samples.size() / kMostShown + 1) {
        const QVector3D place = space.at(samples[i].position, samples[i].depth_m);
        dots->InsertNextCell({points->InsertNextPoint(place.x(), place.y(), place.z())});
        values->InsertNextValue(samples[i].value);
    }
    vtkNew<vtkPolyData> cloud;
    cloud->SetPoints(points);
    cloud->SetVerts(dots);
    cloud->GetPointData()->SetScalars(values);
    return colouredActor(cloud, heat);
}

}  // namespace

std::vector<vtkSmartPointer<vtkActor>> columnActors(const WaterColumn& column, double layer_m,
                                                    const Heat& heat, const SurfaceSpace& space) {
    // The layer lies over all else, which must show through it.
    constexpr double kLayerOpacity = 0.35;
    // A plane that lay exactly on the block's face would cut nothing.
    constexpr double kInset = 0.01;
    const vtkSmartPointer<vtkImageData> block = blockOf(column, space);
    const Grid& grid = column.layers.front().grid;
    Box wet;
    for (const std::size_t cell : column.cells) wet.add(grid.centre(cell));
    const Point back = lerp({wet.min.x, wet.max.y}, wet.centre(), kInset);
    const double depth_m =
        std::clamp(layer_m, kInset * column.deepest_m, (1 - kInset) * column.deepest_m);
    const QVector3D corner = space.at(back, depth_m);

    vtkNew<vtkContourFilter> middling;
    middling->SetInputData(block);
    middling->SetValue(0, std::midpoint(heat.range.min, heat.range.max));
    return {sliceActor(block, corner, {1, 0, 0}, heat, 1),
            sliceActor(block, corner, {0, 1, 0}, heat, 1),
            sliceActor(block, corner, {0, 0, 1}, heat, kLayerOpacity),
            wetPartOf(*middling, heat, 1), readingsActor(column.samples, heat, space)};
}

}  // namespace transect
