#pragma once

#include <vtkActor.h>
#include <vtkSmartPointer.h>

#include <QVector3D>

#include "widgets/canvas/scene.h"

namespace transect {

/// Maps places and values into a space in which the area is 1 wide and centred.
struct SurfaceSpace {
    Box bounds;
    Range range;
    double relief = 0;

    QVector3D at(Point p, double value) const {
        const Point flat = (p - bounds.centre()) / bounds.longerSide();
        return {static_cast<float>(flat.x), static_cast<float>(flat.y),
                static_cast<float>(relief * (std::clamp(range.share(value), -0.3, 1.3) - 0.5))};
    }
};

/// The surface, cut to the area, and its contours.
std::vector<vtkSmartPointer<vtkActor>> surfaceActors(const Region& area, const Heat& heat,
                                                     const SurfaceSpace& space);

/// The robots' tracks, draped on it.
std::vector<vtkSmartPointer<vtkActor>> trackActors(const Snapshot& snapshot, const Heat& heat,
                                                   const SurfaceSpace& space);

}  // namespace transect
