#include "core/io/geodata/netcdf_arrays.h"

#include "core/base/calendar.h"
#include "core/base/text.h"
#include "core/io/geodata/raster_file.h"

namespace transect::netcdf {
namespace {

bool isAxis(const Array& array, std::string_view compass, const std::string& full_name) {
    if (!array) return false;
    const std::string unit = unitOf(array);
    const std::string name = lowercase(array->GetName());
    const std::string short_name = full_name.substr(0, 3);
    return name == full_name || name == short_name || name.starts_with(short_name + "_") ||
           (unit.starts_with("degree") && unit.ends_with(compass));
}

/// NaN if there is none. GDAL's own no-data call writes past its buffer when the attribute's type
/// is wider than the variable's, as it is in real ROMS output.
double markerOf(const Array& array, const std::string& name) {
    const auto found = array->GetAttribute(name);
    const std::vector<double> values = found ? found->ReadAsDoubleArray() : std::vector<double>();
    if (values.empty()) return kNoValue;
    const bool stored_signed =
        values[0] < 0 && array->GetDataType().GetNumericDataType() == GDT_Byte;
    return stored_signed ? values[0] + 256 : values[0];
}

}  // namespace

File::File(const InputFile& file)
    : dataset_(openDataset(file, GDAL_OF_MULTIDIM_RASTER, "a NetCDF file")),
      root_(dataset_->GetRootGroup()) {
    for (const std::string& name : root_->GetMDArrayNames()) {
        Array array = root_->OpenMDArray(name);
        if (array && array->GetDataType().GetClass() == GEDTC_NUMERIC)
            arrays_.push_back(std::move(array));
    }
}

std::string unitOf(const Array& array) {
    return array ? lowercase(array->GetUnit()) : "";
}

bool isLongitude(const Array& array) {
    return isAxis(array, "east", "longitude");
}
bool isLatitude(const Array& array) {
    return isAxis(array, "north", "latitude");
}

double secondsPerUnit(const Array& array) {
    constexpr double kMonthS = 365.25 * kDayS / 12;
    for (const auto& [unit, seconds] : {std::pair{"milli", 1e-3},
                                        {"sec", 1.0},
                                        {"min", 60.0},
                                        {"hour", 3600.0},
                                        {"day", kDayS},
                                        {"month", kMonthS}}) {
        if (unitOf(array).starts_with(unit)) return seconds;
    }
    return kNoValue;
}

std::vector<double> readValues(const Array& array, std::vector<GUInt64> start, std::size_t whole) {
    const auto& dimensions = array->GetDimensions();
    start.resize(dimensions.size(), 0);
    std::vector<std::size_t> count(dimensions.size(), 1);
    double size = 1;
    for (std::size_t i = dimensions.size() - whole; i < dimensions.size(); ++i)
        size *= real(count[i] = dimensions[i]->GetSize());
    checkRasterSize(size, 1, 1);
    std::vector<double> values(static_cast<std::size_t>(size));
    if (!array->Read(start.data(), count.data(), nullptr, nullptr,
                     GDALExtendedDataType::Create(GDT_Float64), values.data())) {
        fail("{} cannot be read; the file may be cut short", array->GetName());
    }

    bool has_scale = false;
    bool has_offset = false;
    const double fill = markerOf(array, "_FillValue");
    const double scale = array->GetScale(&has_scale);
    const double offset = array->GetOffset(&has_offset);
    const double missing = markerOf(array, "missing_value");
    for (double& value : values) {
        const bool absent = value == fill || !(std::abs(value) < 1e30) ||
                            std::abs(value - missing) <= 1e-6 * std::abs(value);
        value = absent ? kNoValue : value * (has_scale ? scale : 1) + (has_offset ? offset : 0);
    }
    return values;
}

std::vector<std::string> namesOf(const std::vector<Array>& arrays) {
    std::vector<std::string> names;
    for (const Array& array : arrays) names.push_back(array->GetName());
    return names;
}

Array chooseVariable(const std::vector<Array>& candidates, const std::string& name,
                     Findings& findings) {
    const std::string choices = joined(namesOf(candidates));
    const auto named = [&](std::string_view wanted) {
        const auto found = std::ranges::find_if(candidates, [&](const Array& array) {
            return lowercase(array->GetName()) == lowercase(wanted);
        });
        return found == candidates.end() ? nullptr : *found;
    };
    if (!name.empty()) {
        if (Array array = named(name)) return array;
        fail("there is no variable {}; the variables are {}", inQuotes(name), choices);
    }
    if (candidates.size() == 1) return candidates.front();
    for (const char* plain : {"value", "salinity", "salt", "psal", "depth", "z"}) {
        if (Array array = named(plain)) {
            findings.push_back(
                {"value_chosen", fmt::format("The variable {} is used.", array->GetName()),
                 Gravity::Note, Remedy{"value", {}, "choose another", namesOf(candidates)}});
            return array;
        }
    }
    failWith({"value", {}, "choose one"}, "there are several variables: {}", choices);
}

}  // namespace transect::netcdf
