#include "core/io/geodata/crs_unit.h"

#include "core/io/geodata/gdal_support.h"

namespace transect {

double unitLengthM(const Crs& crs) {
    return crs.empty() ? 1 : referenceOf(crs).GetLinearUnits();
}

}  // namespace transect
