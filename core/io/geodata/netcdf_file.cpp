#include "core/io/geodata/netcdf_file.h"

#include "core/base/text.h"
#include "core/io/geodata/gdal_support.h"

namespace transect {
namespace {

using Array = std::shared_ptr<GDALMDArray>;
using Dimension = std::shared_ptr<GDALDimension>;

std::string unitOf(const Array& array) {
    return array ? lowercase(array->GetUnit()) : "";
}

bool isAxis(const Array& array, std::string_view compass, const std::string& full_name) {
    if (!array) return false;
    const std::string unit = unitOf(array);
    const std::string name = lowercase(array->GetName());
    const std::string short_name = full_name.substr(0, 3);
    return name == full_name || name == short_name || name.starts_with(short_name + "_") ||
           (unit.starts_with("degree") && unit.ends_with(compass));
}
bool isLongitude(const Array& array) {
    return isAxis(array, "east", "longitude");
}
bool isLatitude(const Array& array) {
    return isAxis(array, "north", "latitude");
}

bool isMask(const std::string& name) {
    return name == "mask" || name.starts_with("mask_") || name == "sea_mask";
}

/// Whether `grid` spans exactly the last two dimensions of `array`.
bool sharesGrid(const Array& grid, const Array& array) {
    const auto& own = grid->GetDimensions();
    const auto& other = array->GetDimensions();
    return own.size() == 2 && own[0]->GetName() == other[other.size() - 2]->GetName() &&
           own[1]->GetName() == other.back()->GetName();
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

/// Unpacked values, from `start` along the leading dimensions and whole along the last `whole`.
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

class NetCdf {
public:
    explicit NetCdf(const InputFile& file)
        : dataset_(openDataset(file, GDAL_OF_MULTIDIM_RASTER, "a NetCDF file")),
          root_(dataset_->GetRootGroup()) {
        for (const std::string& name : root_->GetMDArrayNames()) {
            Array array = root_->OpenMDArray(name);
            if (array && array->GetDataType().GetClass() == GEDTC_NUMERIC)
                arrays_.push_back(std::move(array));
        }
    }

    SourceRaster read(const std::string& variable) {
        raster_.format = "netcdf";
        const Array array = choose(variable);
        const auto& dimensions = array->GetDimensions();
        checkRasterSize(real(dimensions.back()->GetSize()),
                        real(dimensions[dimensions.size() - 2]->GetSize()), 1);
        raster_.columns = static_cast<int>(dimensions.back()->GetSize());
        raster_.rows = static_cast<int>(dimensions[dimensions.size() - 2]->GetSize());
        raster_.quantity = {array->GetName(), array->GetUnit()};
        locate(array);
        readFrames(array);
        maskLand(array);
        return raster_;
    }

private:
    template <typename Test>
    Array find(Test test) const {
        const auto found = std::ranges::find_if(arrays_, test);
        return found == arrays_.end() ? nullptr : *found;
    }

    Array axisOf(const Dimension& dimension) const {
        return find([&](const Array& a) {
            return a->GetDimensionCount() == 1 && a->GetName() == dimension->GetName();
        });
    }

    bool isField(const Array& array) const {
        const auto& dimensions = array->GetDimensions();
        if (dimensions.size() < 2 || isLongitude(array) || isLatitude(array) ||
            isMask(array->GetName()))
            return false;
        const Dimension& across = dimensions[dimensions.size() - 2];
        if (dimensions.back()->GetSize() < 2 || across->GetSize() < 2) return false;
        return (axisOf(dimensions.back()) && axisOf(across)) ||
               find([&](const Array& a) { return isLongitude(a) && sharesGrid(a, array); });
    }

    Array choose(const std::string& variable) {
        std::vector<Array> fields;
        std::ranges::copy_if(arrays_, std::back_inserter(fields),
                             [&](const Array& a) { return isField(a); });
        for (const Array& field : fields) raster_.channels.push_back(field->GetName());
        if (fields.empty()) fail("no variable lies on a grid with positions");
        const auto named = [&](std::string_view name) {
            const auto found = std::ranges::find_if(
                fields, [&](const Array& a) { return lowercase(a->GetName()) == lowercase(name); });
            return found == fields.end() ? nullptr : *found;
        };
        if (!variable.empty()) {
            if (Array array = named(variable)) return array;
            fail("there is no variable {}; the variables are {}", inQuotes(variable),
                 joined(raster_.channels));
        }
        if (fields.size() == 1) return fields.front();
        for (const char* plain : {"value", "salinity", "salt", "depth", "z"}) {
            if (Array array = named(plain)) {
                raster_.warnings.push_back(
                    fmt::format("The variable {} is used; the variables are {}.", array->GetName(),
                                joined(raster_.channels)));
                return array;
            }
        }
        fail("there are several variables; choose one with --value: {}", joined(raster_.channels));
    }

    void locate(const Array& array) {
        const Array longitudes =
            find([&](const Array& a) { return isLongitude(a) && sharesGrid(a, array); });
        const Array latitudes =
            find([&](const Array& a) { return isLatitude(a) && sharesGrid(a, array); });
        if (longitudes && latitudes) {
            raster_.crs = Crs::wgs84();
            const std::vector<double> x = readValues(longitudes, {}, 2);
            const std::vector<double> y = readValues(latitudes, {}, 2);
            for (std::size_t i = 0; i < x.size(); ++i) raster_.centres.push_back({x[i], y[i]});
        } else {
            locateByAxes(array);
        }
        if (!std::ranges::all_of(raster_.centres, isFinite))
            fail("some cells of {} have no position", array->GetName());
    }

    void locateByAxes(const Array& array) {
        const auto& dimensions = array->GetDimensions();
        const Array along = axisOf(dimensions.back());
        const Array across = axisOf(dimensions[dimensions.size() - 2]);
        if (!along || !across) fail("{} has no positions", array->GetName());
        const bool transposed = isLatitude(along) || lowercase(along->GetName()) == "y";
        raster_.crs = isLongitude(transposed ? across : along)
                          ? Crs::wgs84()
                          : crsOf(array->GetSpatialRef().get());
        const double unit_m = unitOf(along) == "km" ? 1000 : 1;
        const std::vector<double> columns = readValues(along, {}, 1);
        for (const double row : readValues(across, {}, 1)) {
            for (const double column : columns)
                raster_.centres.push_back(unit_m *
                                          (transposed ? Point{row, column} : Point{column, row}));
        }
    }

    /// The level nearest the surface: ROMS's s-levels count up from the bottom, and depths down.
    GUInt64 surfaceLevel(const Dimension& dimension) const {
        const Array axis = axisOf(dimension);
        if (!axis) return dimension->GetName().starts_with("s_") ? dimension->GetSize() - 1 : 0;
        const std::vector<double> levels = readValues(axis, {}, 1);
        return std::ranges::min_element(levels, {}, [](double level) { return std::abs(level); }) -
               levels.begin();
    }

    void readFrames(const Array& array) {
        const auto& dimensions = array->GetDimensions();
        std::vector<GUInt64> start(dimensions.size() - 2, 0);
        std::optional<std::size_t> time;
        for (std::size_t i = 0; i < start.size(); ++i) {
            if (dimensions[i]->GetSize() == 0)
                fail("{} has no data along {}", array->GetName(), dimensions[i]->GetName());
            const std::string name = lowercase(dimensions[i]->GetName());
            if (!time &&
                (name.find("time") != std::string::npos || name == "t" || name == "month" ||
                 unitOf(axisOf(dimensions[i])).find(" since ") != std::string::npos)) {
                time = i;
            } else {
                start[i] = surfaceLevel(dimensions[i]);
            }
        }
        const std::size_t steps = time ? dimensions[*time]->GetSize() : 1;
        checkRasterSize(raster_.columns, raster_.rows, steps);
        for (std::size_t step = 0; step < steps; ++step) {
            if (time) start[*time] = step;
            raster_.frames.push_back(readValues(array, start, 2));
        }
        const Array times = steps > 1 ? axisOf(dimensions[*time]) : nullptr;
        if (!times) return;
        const std::vector<double> stamps = readValues(times, {}, 1);
        const double step = (stamps.back() - stamps.front()) / real(steps - 1);
        for (const auto& [unit, seconds] : {std::pair{"sec", 1.0},
                                            {"min", 60.0},
                                            {"hour", 3600.0},
                                            {"day", 86400.0},
                                            {"month", 2629800.0}}) {
            if (unitOf(times).starts_with(unit) && step > 0) raster_.frame_s = step * seconds;
        }
    }

    /// Land in a packed file need not hold the fill value, so the mask decides.
    void maskLand(const Array& array) {
        const Array mask =
            find([&](const Array& a) { return isMask(a->GetName()) && sharesGrid(a, array); });
        if (!mask) return;
        const std::vector<double> water = readValues(mask, {}, 2);
        for (std::vector<double>& frame : raster_.frames) {
            for (std::size_t cell = 0; cell < frame.size(); ++cell) {
                if (!(water[cell] > 0.5)) frame[cell] = kNoValue;
            }
        }
    }

    GDALDatasetUniquePtr dataset_;
    std::shared_ptr<GDALGroup> root_;
    std::vector<Array> arrays_;
    SourceRaster raster_;
};

}  // namespace

SourceRaster readNetCdf(const InputFile& file, const std::string& variable) {
    return NetCdf(file).read(variable);
}

}  // namespace transect
