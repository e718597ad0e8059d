#pragma once

#include "core/geo/finding.h"
#include "core/io/geodata/gdal_support.h"
#include "core/io/geodata/netcdf_units.h"

/// What the readers of NetCDF grids and of NetCDF samples share.
namespace transect::netcdf {

using Array = std::shared_ptr<GDALMDArray>;
using Dimension = std::shared_ptr<GDALDimension>;

/// An open file, with its numeric variables.
class File {
public:
    explicit File(const InputFile& file);

    const GDALGroup& root() const { return *root_; }
    const std::vector<Array>& arrays() const { return arrays_; }
    /// Null if none passes.
    template <typename Test>
    Array find(Test test) const {
        const auto found = std::ranges::find_if(arrays_, test);
        return found == arrays_.end() ? nullptr : *found;
    }

private:
    GDALDatasetUniquePtr dataset_;
    std::shared_ptr<GDALGroup> root_;
    std::vector<Array> arrays_;
};

/// Of a variable or of the file. Empty if it has no such attribute.
template <typename Holder>
std::string textOf(const Holder& holder, const std::string& attribute) {
    const auto found = holder.GetAttribute(attribute);
    const char* text = found ? found->ReadAsString() : nullptr;
    return text ? text : "";
}
std::vector<std::string> wordsOfAttribute(const Array& array, const std::string& attribute);
std::vector<double> numbersOf(const Array& array, const std::string& attribute);
/// The names of its dimensions.
std::vector<std::string> axesOf(const Array& array);

/// In lower case.
std::string unitOf(const Array& array);
bool isTime(const Array& array);
TimeScale timeScaleOf(const Array& array);
bool isLongitude(const Array& array);
bool isLatitude(const Array& array);
bool isProjectedX(const Array& array);
bool isProjectedY(const Array& array);
/// What the numbers of a projected axis are multiplied by, to be in the unit of a variable's
/// coordinate system, or in metres if it has none.
double scaleOfAxis(const Array& axis, const Array& variable);

/// The unpacked values that a variable declares to be possible.
struct ValidRange {
    explicit ValidRange(const Array& array);

    bool excludes(double value) const { return value < min || value > max; }

    double min = -kInfinity;
    double max = kInfinity;
};

/// Unpacked values, from `start` along the leading dimensions and whole along the last `whole`.
/// Those that are missing or were never written are NaN.
std::vector<double> readValues(const Array& array, std::vector<GUInt64> start, std::size_t whole);

/// The variable that the user named, or else the only one, or else one with a plain name.
Array chooseVariable(const std::vector<Array>& candidates, const std::string& name,
                     Findings& findings);
std::vector<std::string> namesOf(const std::vector<Array>& arrays);

}  // namespace transect::netcdf
