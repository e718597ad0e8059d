#pragma once

#include "core/workflow/water_column.h"
#include "widgets/surface/surface_mesh.h"

namespace transect {

/// A water column in a space whose values are depths: the layer at `layer_m`, two upright slices at
/// its back, the surface on which it has a middling value, and the samples at their depths.
std::vector<vtkSmartPointer<vtkActor>> columnActors(const WaterColumn& column, double layer_m,
                                                    const Heat& heat, const SurfaceSpace& space);

}  // namespace transect
