#include "core/io/geodata/netcdf_file.h"

#include "core/base/text.h"
#include "core/io/geodata/netcdf_arrays.h"

namespace transect {
namespace {

using namespace netcdf;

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

class NetCdf {
public:
    explicit NetCdf(const InputFile& file) : file_(file) {}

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
    Array axisOf(const Dimension& dimension) const {
        return file_.find([&](const Array& a) {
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
               file_.find([&](const Array& a) { return isLongitude(a) && sharesGrid(a, array); });
    }

    Array choose(const std::string& variable) {
        std::vector<Array> fields;
        std::ranges::copy_if(file_.arrays(), std::back_inserter(fields),
                             [&](const Array& a) { return isField(a); });
        if (fields.empty()) fail("no variable lies on a grid with positions");
        raster_.channels = namesOf(fields);
        return chooseVariable(fields, variable, raster_.warnings);
    }

    void locate(const Array& array) {
        const Array longitudes =
            file_.find([&](const Array& a) { return isLongitude(a) && sharesGrid(a, array); });
        const Array latitudes =
            file_.find([&](const Array& a) { return isLatitude(a) && sharesGrid(a, array); });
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
        const double frame_s = step * secondsPerUnit(times);
        if (frame_s > 0) raster_.frame_s = frame_s;
    }

    /// Land in a packed file need not hold the fill value, so the mask decides.
    void maskLand(const Array& array) {
        const Array mask = file_.find(
            [&](const Array& a) { return isMask(a->GetName()) && sharesGrid(a, array); });
        if (!mask) return;
        const std::vector<double> water = readValues(mask, {}, 2);
        for (std::vector<double>& frame : raster_.frames) {
            for (std::size_t cell = 0; cell < frame.size(); ++cell) {
                if (!(water[cell] > 0.5)) frame[cell] = kNoValue;
            }
        }
    }

    File file_;
    SourceRaster raster_;
};

}  // namespace

SourceRaster readNetCdf(const InputFile& file, const std::string& variable) {
    return NetCdf(file).read(variable);
}

}  // namespace transect
