#pragma once

#include <vtkActor.h>
#include <vtkSmartPointer.h>

#include <QVector3D>

#include "widgets/canvas/scene.h"

class vtkPolyData;

namespace transect {

/// Maps places and values into a space in which the area is 1 wide and centred.
struct SurfaceSpace {
    Box bounds;
    Range range;
    double relief = 0;
    /// Whether the field is a bed, under water whose surface has the value 0.
    bool is_bed = false;

    QVector3D at(Point p, double value) const {
        const Point flat = (p - bounds.centre()) / bounds.longerSide();
        return {static_cast<float>(flat.x), static_cast<float>(flat.y),
                static_cast<float>(relief * (std::clamp(range.share(value), -0.3, 1.3) - 0.5))};
    }
};

/// Lit, and coloured by its scalars as the heat's values are.
vtkSmartPointer<vtkActor> colouredActor(vtkPolyData* data, const Heat& heat);

/// The surface, cut to the area, with its contours and any water above it.
std::vector<vtkSmartPointer<vtkActor>> surfaceActors(const Region& area, const Heat& heat,
                                                     const SurfaceSpace& space);

/// The samples, each at its own value.
vtkSmartPointer<vtkActor> sampleActor(std::span<const Sample> samples, const SurfaceSpace& space);

/// The robots' tracks: on the water, or else draped on the surface.
std::vector<vtkSmartPointer<vtkActor>> trackActors(const Snapshot& snapshot, const Heat& heat,
                                                   const SurfaceSpace& space);

}  // namespace transect
