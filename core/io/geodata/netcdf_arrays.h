#pragma once

#include "core/geo/finding.h"
#include "core/io/geodata/gdal_support.h"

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

/// In lower case.
std::string unitOf(const Array& array);
/// The seconds in one step of a time axis. NaN if its unit is none of time.
double secondsPerUnit(const Array& array);
bool isLongitude(const Array& array);
bool isLatitude(const Array& array);

/// Unpacked values, from `start` along the leading dimensions and whole along the last `whole`.
std::vector<double> readValues(const Array& array, std::vector<GUInt64> start, std::size_t whole);

/// The variable that the user named, or else the only one, or else one with a plain name.
Array chooseVariable(const std::vector<Array>& candidates, const std::string& name,
                     Findings& findings);
std::vector<std::string> namesOf(const std::vector<Array>& arrays);

}  // namespace transect::netcdf
