#pragma once

#include <QPainter>

#include "widgets/surface/surface_mesh.h"

namespace transect {

/// Along the two floor edges that face the camera, and up the corner at the left. They are drawn
/// with QPainter, whose text is sharper than VTK's, and never read as markup.
void paintSurfaceAxes(QPainter& painter, const SurfaceSpace& space, const QString& value_label,
                      const std::function<QPointF(QVector3D)>& project);

}  // namespace transect
