#include "core/io/geodata/netcdf_arrays.h"

#include "core/base/text.h"
#include "core/io/geodata/raster_file.h"

namespace transect::netcdf {
namespace {

/// Attributes of single precision are often written for variables of double, and the reverse.
constexpr double kSinglePrecision = 1e-6;

bool isAxis(const Array& array, const std::string& compass, const std::string& full_name) {
    if (!array) return false;
    if (textOf(*array, "standard_name") == full_name) return true;
    const std::string name = lowercase(array->GetName());
    const std::string short_name = full_name.substr(0, 3);
    if (name == full_name || name == short_name || name.starts_with(short_name + "_")) return true;
    const std::string unit = unitOf(array);
    for (const char* degrees : {"degree", "degrees", "degree_", "degrees_"}) {
        if (unit == degrees + compass.substr(0, 1)) return true;
    }
    return unit.starts_with("degree") && unit.ends_with(compass);
}

bool holdsIntegers(const GDALExtendedDataType& type) {
    return GDALDataTypeIsInteger(type.GetNumericDataType()) != 0;
}

/// What the NetCDF library leaves in the cells that were never written. Bytes have no such value,
/// and those of the other types are huge.
std::vector<double> defaultFillOf(const Array& array) {
    switch (array->GetDataType().GetNumericDataType()) {
        case GDT_Int16: return {-32767};
        case GDT_UInt16: return {65535};
        case GDT_Int32: return {-2147483647};
        case GDT_UInt32: return {4294967295.0};
        case GDT_Int64: return {-9223372036854775806.0};
        case GDT_UInt64: return {18446744073709551614.0};
        default: return {};
    }
}

/// GDAL's own no-data call writes past its buffer when the attribute's type is wider than the
/// variable's, as it is in real ROMS output.
std::vector<double> markersOf(const Array& array) {
    std::vector<double> markers = numbersOf(array, "_FillValue");
    if (markers.empty()) markers = defaultFillOf(array);
    std::ranges::copy(numbersOf(array, "missing_value"), std::back_inserter(markers));
    return markers;
}

struct Packing {
    explicit Packing(const Array& array) {
        bool has_scale = false;
        bool has_offset = false;
        const double given_scale = array->GetScale(&has_scale);
        const double given_offset = array->GetOffset(&has_offset);
        if (has_scale) scale = given_scale;
        if (has_offset) offset = given_offset;
    }

    double unpacked(double stored) const { return stored * scale + offset; }

    double scale = 1;
    double offset = 0;
};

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

std::vector<std::string> wordsOfAttribute(const Array& array, const std::string& attribute) {
    std::string text = textOf(*array, attribute);
    // The conventions ask for blanks, but some files have commas too.
    std::ranges::replace(text, ',', ' ');
    std::vector<std::string> words;
    for (const std::string_view word : split(text, ' ')) {
        if (!trimmed(word).empty()) words.emplace_back(trimmed(word));
    }
    return words;
}

std::vector<double> numbersOf(const Array& array, const std::string& attribute) {
    const auto found = array->GetAttribute(attribute);
    if (!found) return {};
    std::vector<double> numbers;
    if (found->GetDataType().GetClass() == GEDTC_STRING) {
        for (const std::string& word : wordsOfAttribute(array, attribute)) {
            if (const std::optional<double> number = parseNumber(word)) numbers.push_back(*number);
        }
    } else {
        numbers = found->ReadAsDoubleArray();
    }
    // The classic format has no unsigned types, so their attributes are stored with a sign.
    const GDALDataType type = array->GetDataType().GetNumericDataType();
    for (double& number : numbers) {
        if (number < 0 && type == GDT_Byte) number += 256;
        if (number < 0 && type == GDT_UInt16) number += 65536;
    }
    return numbers;
}

std::vector<std::string> axesOf(const Array& array) {
    std::vector<std::string> names;
    for (const Dimension& dimension : array->GetDimensions()) names.push_back(dimension->GetName());
    return names;
}

std::string unitOf(const Array& array) {
    return array ? lowercase(trimmed(array->GetUnit())) : "";
}

bool isTime(const Array& array) {
    if (!array) return false;
    return countsFromMoment(unitOf(array)) || textOf(*array, "standard_name") == "time" ||
           textOf(*array, "axis") == "T";
}

TimeScale timeScaleOf(const Array& array) {
    return {unitOf(array), textOf(*array, "calendar")};
}

bool isLongitude(const Array& array) {
    return isAxis(array, "east", "longitude");
}
bool isLatitude(const Array& array) {
    return isAxis(array, "north", "latitude");
}

bool isProjectedX(const Array& array) {
    return textOf(*array, "standard_name") == "projection_x_coordinate";
}
bool isProjectedY(const Array& array) {
    return textOf(*array, "standard_name") == "projection_y_coordinate";
}

double scaleOfAxis(const Array& axis, const Array& variable) {
    const std::optional<double> unit_m = sizeIn(unitOf(axis), "m");
    const std::shared_ptr<OGRSpatialReference> reference = variable->GetSpatialRef();
    if (!unit_m || !reference || !reference->IsProjected()) return unit_m.value_or(1);
    const double scale = *unit_m / reference->GetLinearUnits();
    // The foot of a State Plane axis is that system's own, which is two millionths longer.
    constexpr double kSameUnitShare = 1e-5;
    return std::abs(scale - 1) < kSameUnitShare ? 1 : scale;
}

ValidRange::ValidRange(const Array& array) {
    const Packing packing(array);
    const auto take = [&](const char* attribute, std::size_t index, bool is_least) {
        const std::vector<double> numbers = numbersOf(array, attribute);
        if (index >= numbers.size()) return;
        // The range is of the stored numbers, unless it has the type of the unpacked ones.
        const bool is_unpacked = holdsIntegers(array->GetDataType()) &&
                                 !holdsIntegers(array->GetAttribute(attribute)->GetDataType());
        const double bound = is_unpacked ? numbers[index] : packing.unpacked(numbers[index]);
        // Packing rounds to a step.
        const double slack =
            kSinglePrecision * std::abs(bound) + (is_unpacked ? std::abs(packing.scale) / 2 : 0);
        const bool is_turned = !is_unpacked && packing.scale < 0;
        if (is_least == is_turned) {
            max = bound + slack;
        } else {
            min = bound - slack;
        }
    };
    take("valid_min", 0, true);
    take("valid_max", 0, false);
    take("valid_range", 0, true);
    take("valid_range", 1, false);
    if (min > max) std::swap(min, max);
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

    const Packing packing(array);
    const std::vector<double> markers = markersOf(array);
    const double tolerance = holdsIntegers(array->GetDataType()) ? 0 : kSinglePrecision;
    for (double& value : values) {
        const bool is_marked = std::ranges::any_of(markers, [&](double marker) {
            return std::abs(value - marker) <= tolerance * std::abs(value);
        });
        value = is_marked || !(std::abs(value) < 1e30) ? kNoValue : packing.unpacked(value);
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
