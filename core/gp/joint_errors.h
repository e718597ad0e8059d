#pragma once

#include "core/gp/linear_algebra.h"
#include "core/gp/setting.h"

namespace transect {

/// Makes independent normal numbers go together as the errors of a map of `sites` do. `normals` has
/// a row for each draw and a column for each point, and so has the result, whose variances are
/// still 1. The sites' values do not matter.
///
/// A small problem is solved exactly. In a large one the points come from coarse to fine, and each
/// block of them is conditioned on a summary of the sites and on the nearest earlier points. That
/// takes time in proportion to the number of points.
Matrix correlateAsErrors(const Prior& prior, const Setting& setting,
                         std::span<const Observation> sites, std::span<const Point> points,
                         Matrix normals, const Progress& progress = {});

}  // namespace transect
