#include "core/io/geodata/netcdf_file.h"

#include "core/base/statistics.h"
#include "core/base/text.h"
#include "core/io/geodata/netcdf_flags.h"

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

/// In metres a second, which is what a velocity with no unit is taken to be in.
double speedUnitOf(const Array& velocity) {
    if (unitOf(velocity).empty()) return 1;
    const std::optional<double> unit_mps = sizeIn(unitOf(velocity), "m/s");
    if (!unit_mps)
        fail("{} is in {}, which is no unit of speed, such as m/s, cm/s or knots",
             velocity->GetName(), inQuotes(velocity->GetUnit()));
    return *unit_mps;
}

class NetCdf {
public:
    explicit NetCdf(const InputFile& file) : file_(file) {}

    SourceRaster read(const std::string& variable) {
        raster_.format = "netcdf";
        const Array array = choose(variable);
        takeSizeOf(array);
        raster_.quantity = {array->GetName(), array->GetUnit()};
        locate(array);
        readFrames(array);
        maskLand(array);
        return raster_;
    }

    SourceVelocity readVelocity() {
        // The first four are to the east and the north on any grid.
        constexpr std::size_t kByCompass = 4;
        const std::vector<std::pair<std::string, std::string>> names{
            {"eastward_sea_water_velocity", "northward_sea_water_velocity"},
            {"surface_eastward_sea_water_velocity", "surface_northward_sea_water_velocity"},
            {"u_eastward", "v_northward"},
            {"water_u", "water_v"},
            {"x_sea_water_velocity", "y_sea_water_velocity"},
            {"sea_water_x_velocity", "sea_water_y_velocity"},
            {"uo", "vo"},
            {"u", "v"},
            {"ubar", "vbar"}};
        for (std::size_t i = 0; i < names.size(); ++i) {
            const Array u = named(names[i].first);
            const Array v = named(names[i].second);
            if (!u || !v) continue;
            // ROMS has each component on the sides of its cells, in a grid of its own.
            const bool is_staggered =
                u->GetDimensions().back()->GetName() != v->GetDimensions().back()->GetName();
            const Array cells = is_staggered ? named("lon_rho") : u;
            if (!cells)
                fail("{} and {} lie on different grids, and the file has no lon_rho", u->GetName(),
                     v->GetName());
            takeSizeOf(cells);
            locate(cells);
            const int step = is_staggered ? 1 : 0;
            raster_.frames = {atCentres(u, step, 0), atCentres(v, 0, step)};
            const Array along = axisOf(cells->GetDimensions().back());
            return {raster_, i >= kByCompass && !isLongitude(along) && !isLatitude(along)};
        }
        fail("the file has no velocity of the water, such as u and v");
    }

private:
    void takeSizeOf(const Array& array) {
        const auto& dimensions = array->GetDimensions();
        checkRasterSize(real(dimensions.back()->GetSize()),
                        real(dimensions[dimensions.size() - 2]->GetSize()), 1);
        raster_.columns = static_cast<int>(dimensions.back()->GetSize());
        raster_.rows = static_cast<int>(dimensions[dimensions.size() - 2]->GetSize());
    }

    /// A grid of that name, or of that standard name.
    Array named(const std::string& name) const {
        return file_.find([&](const Array& array) {
            return array->GetDimensionCount() >= 2 &&
                   (lowercase(array->GetName()) == name || textOf(*array, "standard_name") == name);
        });
    }

    /// A velocity in metres a second: in each cell, the mean of its own and the one so many columns
    /// and rows before.
    std::vector<double> atCentres(const Array& array, int columns_before, int rows_before) {
        raster_.frames.clear();
        readFrames(array);
        maskLand(array);
        const std::vector<double>& sides = raster_.frames.front();
        const int columns = static_cast<int>(array->GetDimensions().back()->GetSize());
        if (sides.empty()) fail("{} has no values", array->GetName());
        const int rows = static_cast<int>(sides.size()) / columns;
        const auto at = [&](int column, int row) {
            return sides[static_cast<std::size_t>(std::clamp(row, 0, rows - 1)) * columns +
                         std::clamp(column, 0, columns - 1)];
        };
        const double unit_mps = speedUnitOf(array);
        std::vector<double> centres;
        for (int row = 0; row < raster_.rows; ++row) {
            for (int column = 0; column < raster_.columns; ++column)
                centres.push_back(
                    unit_mps * spreadOf(std::vector{at(column, row),
                                                    at(column - columns_before, row - rows_before)})
                                   .mean);
        }
        return centres;
    }

    /// The variable of a dimension's own name, or else one along it that says which axis it is.
    Array axisOf(const Dimension& dimension) const {
        const std::vector<std::string> alone{dimension->GetName()};
        const Array own = file_.find(
            [&](const Array& a) { return axesOf(a) == alone && a->GetName() == alone[0]; });
        if (own) return own;
        return file_.find([&](const Array& a) {
            return axesOf(a) == alone && (isLongitude(a) || isLatitude(a) || isProjectedX(a) ||
                                          isProjectedY(a) || isTime(a));
        });
    }

    bool isFlagsOfAnother(const Array& array) const {
        return holdsFlags(array) && file_.find([&](const Array& other) {
            return std::ranges::count(namesOf(flagsOf(file_, other)), array->GetName()) > 0;
        });
    }

    bool isField(const Array& array) const {
        const auto& dimensions = array->GetDimensions();
        if (dimensions.size() < 2 || isLongitude(array) || isLatitude(array) ||
            isMask(array->GetName()) || isFlagsOfAnother(array))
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
        return chooseVariable(fields, variable, raster_.findings);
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
        const bool transposed = isLatitude(along) || isProjectedY(along) ||
                                textOf(*along, "axis") == "Y" || lowercase(along->GetName()) == "y";
        raster_.crs = isLongitude(transposed ? across : along)
                          ? Crs::wgs84()
                          : crsOf(array->GetSpatialRef().get());
        const double scale = scaleOfAxis(along, array);
        const std::vector<double> columns = readValues(along, {}, 1);
        for (const double row : readValues(across, {}, 1)) {
            for (const double column : columns)
                raster_.centres.push_back(scale *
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

    /// One frame, without the values that the file itself disowns.
    std::vector<double> soundValues(const Array& array, const std::vector<GUInt64>& start) const {
        std::vector<double> values = readValues(array, start, 2);
        const ValidRange range(array);
        std::ranges::replace_if(
            values, [&](double value) { return range.excludes(value); }, kNoValue);
        for (const Array& flags : flagsOf(file_, array)) {
            if (axesOf(flags) != axesOf(array) || flags->GetDataType().GetClass() != GEDTC_NUMERIC)
                continue;
            const BadCodes bad(flags);
            const std::vector<double> codes = readValues(flags, start, 2);
            for (std::size_t cell = 0; cell < values.size(); ++cell) {
                if (bad.contains(codes[cell])) values[cell] = kNoValue;
            }
        }
        return values;
    }

    void readFrames(const Array& array) {
        const auto& dimensions = array->GetDimensions();
        std::vector<GUInt64> start(dimensions.size() - 2, 0);
        std::optional<std::size_t> time;
        for (std::size_t i = 0; i < start.size(); ++i) {
            if (dimensions[i]->GetSize() == 0)
                fail("{} has no data along {}", array->GetName(), dimensions[i]->GetName());
            const std::string name = lowercase(dimensions[i]->GetName());
            if (!time && (name.find("time") != std::string::npos || name == "t" ||
                          name == "month" || isTime(axisOf(dimensions[i])))) {
                time = i;
            } else {
                start[i] = surfaceLevel(dimensions[i]);
            }
        }
        const std::size_t steps = time ? dimensions[*time]->GetSize() : 1;
        checkRasterSize(raster_.columns, raster_.rows, steps);
        for (std::size_t step = 0; step < steps; ++step) {
            if (time) start[*time] = step;
            raster_.frames.push_back(soundValues(array, start));
        }
        const Array times = steps > 1 ? axisOf(dimensions[*time]) : nullptr;
        if (!times) return;
        const std::vector<double> stamps = readValues(times, {}, 1);
        const double step = (stamps.back() - stamps.front()) / real(steps - 1);
        const double frame_s = step * timeScaleOf(times).stepS();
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

SourceVelocity readNetCdfVelocity(const InputFile& file) {
    return NetCdf(file).readVelocity();
}

}  // namespace transect
