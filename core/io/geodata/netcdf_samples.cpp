#include "core/io/geodata/netcdf_samples.h"

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/field/length_unit.h"
#include "core/io/geodata/netcdf_flags.h"
#include "core/io/no_data.h"
#include "core/io/table/cast.h"

namespace transect {
namespace {

using namespace netcdf;

/// For each element of one variable, the index of the element of another that belongs to it.
using Indices = std::vector<std::size_t>;

std::vector<double> allOf(const Array& array) {
    return readValues(array, {}, array->GetDimensionCount());
}

bool isVertical(const Array& array) {
    const std::string name = lowercase(array->GetName());
    const std::string standard = textOf(*array, "standard_name");
    return textOf(*array, "axis") == "Z" || standard == "depth" ||
           standard == "sea_water_pressure" || name == "depth" || name == "z" || name == "pres" ||
           name == "pressure";
}

bool isBookkeeping(const Array& array) {
    const std::string name = lowercase(array->GetName());
    for (const char* attribute : {"sample_dimension", "instance_dimension", "cf_role"}) {
        if (array->GetAttribute(attribute)) return true;
    }
    // GDAL gives single letters as bytes.
    if (array->GetDataType().GetNumericDataType() == GDT_Byte && array->GetUnit().empty())
        return true;
    return holdsFlags(array) || name.ends_with("_error") || name.ends_with("_number") ||
           name.ends_with("_id");
}

/// Finds what belongs to each element of a variable: its position, its time and its depth.
class Layout {
public:
    Layout(const File& file, Array variable) : file_(file), variable_(std::move(variable)) {}

    bool reaches(const Array& other) const {
        return std::ranges::all_of(axesOf(other), [&](const std::string& axis) {
            return hasAxis(axis) || raggedLinkTo(axis);
        });
    }

    /// Of the variables that pass and can be reached, the one with the most elements. Among equals,
    /// one that the file declares to be an axis comes first.
    Array finest(const std::function<bool(const Array&)>& test) const {
        const auto rankOf = [](const Array& array) {
            const std::string standard = textOf(*array, "standard_name");
            const bool is_declared =
                standard == "longitude" || standard == "latitude" || standard == "time";
            return std::pair(array->GetTotalElementsCount(), is_declared);
        };
        Array best;
        for (const Array& array : file_.arrays()) {
            if (!test(array) || holdsFlags(array) || !reaches(array)) continue;
            if (!best || rankOf(array) > rankOf(best)) best = array;
        }
        return best;
    }

    /// Longitude and latitude, or else projected axes. Both are null if either is missing.
    std::pair<Array, Array> position() const {
        std::pair axes(finest(isLongitude), finest(isLatitude));
        if (!axes.first || !axes.second) axes = {finest(isProjectedX), finest(isProjectedY)};
        return axes.first && axes.second ? axes : std::pair<Array, Array>();
    }

    Indices indicesIn(const Array& other) const {
        Indices indices(variable_->GetTotalElementsCount());
        for (const Dimension& dimension : other->GetDimensions()) {
            const Indices along = indicesAlong(dimension);
            for (std::size_t i = 0; i < indices.size(); ++i)
                indices[i] = indices[i] * dimension->GetSize() + along[i];
        }
        return indices;
    }

    /// NaN throughout if there is no other.
    std::vector<double> valuesOf(const Array& other) const {
        std::vector<double> spread(variable_->GetTotalElementsCount(), kNoValue);
        if (!other || other->GetTotalElementsCount() == 0) return spread;
        const std::vector<double> values = allOf(other);
        const Indices indices = indicesIn(other);
        for (std::size_t i = 0; i < spread.size(); ++i) spread[i] = values[indices[i]];
        return spread;
    }

private:
    bool hasAxis(const std::string& axis) const {
        return std::ranges::count(axesOf(variable_), axis) > 0;
    }

    /// The counts or the indices that say which instance along `axis` each observation is of.
    Array raggedLinkTo(const std::string& axis) const {
        const std::vector<std::string> own = axesOf(variable_);
        if (own.size() != 1) return nullptr;
        return file_.find([&](const Array& link) {
            const bool counts =
                axesOf(link) == std::vector{axis} && textOf(*link, "sample_dimension") == own[0];
            return counts || (axesOf(link) == own && textOf(*link, "instance_dimension") == axis);
        });
    }

    Indices indicesAlong(const Dimension& wanted) const {
        Indices indices(variable_->GetTotalElementsCount());
        if (!hasAxis(wanted->GetName())) return instancesAlong(wanted);
        std::size_t stride = indices.size();
        for (const Dimension& dimension : variable_->GetDimensions()) {
            stride /= dimension->GetSize();
            if (dimension->GetName() == wanted->GetName()) break;
        }
        for (std::size_t i = 0; i < indices.size(); ++i)
            indices[i] = i / stride % wanted->GetSize();
        return indices;
    }

    Indices instancesAlong(const Dimension& wanted) const {
        const Array link = raggedLinkTo(wanted->GetName());
        const std::size_t count = variable_->GetTotalElementsCount();
        const bool has_counts = link->GetAttribute("sample_dimension") != nullptr;
        const double most = real(has_counts ? count : wanted->GetSize() - 1);
        Indices instances;
        std::size_t instance = 0;
        for (const double entry : allOf(link)) {
            if (entry < 0 || entry > most || instances.size() > count) break;
            const auto number = static_cast<std::size_t>(floorToInt(entry));
            instances.insert(instances.end(), has_counts ? number : 1,
                             has_counts ? instance : number);
            ++instance;
        }
        if (instances.size() != count)
            fail("{} does not match the {} observations; the file may be damaged", link->GetName(),
                 count);
        return instances;
    }

    const File& file_;
    Array variable_;
};

/// Whether the observations at one position lie at several depths.
bool isProfiled(const Layout& layout, const Array& longitude) {
    const Array vertical = layout.finest(isVertical);
    if (!vertical) return false;
    const std::vector<std::string> of_position = axesOf(longitude);
    return std::ranges::any_of(axesOf(vertical), [&](const std::string& axis) {
        return std::ranges::count(of_position, axis) == 0;
    });
}

std::vector<Array> measuredVariables(const File& file) {
    std::vector<Array> variables;
    GUInt64 most_elements = 0;
    for (const Array& array : file.arrays()) {
        if (isLongitude(array) || isLatitude(array) || isProjectedX(array) || isProjectedY(array) ||
            isTime(array) || isBookkeeping(array))
            continue;
        const Layout layout(file, array);
        const Array east = layout.position().first;
        if (!east) continue;
        if (isVertical(array) && isProfiled(layout, east)) continue;
        variables.push_back(array);
        most_elements = std::max(most_elements, array->GetTotalElementsCount());
    }
    // Single numbers beside the observations describe the instrument.
    std::erase_if(variables, [&](const Array& array) {
        return array->GetTotalElementsCount() < std::min<GUInt64>(2, most_elements);
    });
    return variables;
}

std::vector<double> secondsOf(const Layout& layout, Findings& findings) {
    const Array time = layout.finest(isTime);
    std::vector<double> seconds = layout.valuesOf(time);
    if (!time) return seconds;
    const TimeScale scale = timeScaleOf(time);
    for (double& value : seconds) value = scale.secondsAt(value);
    if (!scale.isDated())
        findings.push_back(
            {"time_undated",
             fmt::format("The unit of {}, {}, is no time since a date in a known calendar, so the "
                         "samples have no {}.",
                         time->GetName(), inQuotes(time->GetUnit()),
                         std::isnan(scale.stepS()) ? "time" : "date")});
    return seconds;
}

/// Argo's flags are digits, which come as one text for each profile.
std::vector<double> digitsOf(const Array& flags, const Array& variable) {
    std::vector<double> codes(variable->GetTotalElementsCount(), kNoValue);
    if (variable->GetDimensionCount() != 2 || axesOf(flags) != std::vector{axesOf(variable)[0]})
        return codes;
    const std::size_t levels = variable->GetDimensions()[1]->GetSize();
    for (GUInt64 profile = 0; profile < flags->GetTotalElementsCount(); ++profile) {
        const std::size_t one = 1;
        char* text = nullptr;
        flags->Read(&profile, &one, nullptr, nullptr, GDALExtendedDataType::CreateString(), &text);
        const std::string digits = text ? text : "";
        CPLFree(text);
        for (std::size_t level = 0; level < std::min(levels, digits.size()); ++level)
            codes[profile * levels + level] = digits[level] - '0';
    }
    return codes;
}

/// For each element of `variable`, whether the flags of any of `judged` mark it as doubtful or bad.
std::vector<bool> flaggedBad(const File& file, const Array& variable,
                             const std::vector<Array>& judged) {
    const Layout layout(file, variable);
    std::vector<bool> is_bad(variable->GetTotalElementsCount());
    for (const Array& subject : judged) {
        for (const Array& flags : flagsOf(file, subject)) {
            const bool is_numeric = flags->GetDataType().GetClass() == GEDTC_NUMERIC;
            if (!layout.reaches(flags)) continue;
            const std::vector<double> codes =
                is_numeric ? layout.valuesOf(flags) : digitsOf(flags, variable);
            const BadCodes bad(flags);
            for (std::size_t i = 0; i < codes.size(); ++i)
                is_bad[i] = is_bad[i] || bad.contains(codes[i]);
        }
    }
    return is_bad;
}

/// Takes out the values that the file itself disowns, and notes why in `faults`. Returns how many.
std::size_t dropDisowned(std::vector<double>& values, const ValidRange& range,
                         const std::vector<bool>& is_flagged, std::vector<const char*>& faults) {
    std::size_t count = 0;
    for (std::size_t i = 0; i < values.size(); ++i) {
        if (std::isnan(values[i]) || !(is_flagged[i] || range.excludes(values[i]))) continue;
        faults[i] = is_flagged[i] ? "flagged as bad" : "outside the valid range";
        values[i] = kNoValue;
        ++count;
    }
    return count;
}

/// The element of each profile that is nearest the surface. A station has one for each time.
Indices surfaceElements(const Layout& layout, const Array& longitude,
                        const std::vector<double>& values, const std::vector<double>& seconds,
                        Survey& survey) {
    const Array vertical = layout.finest(isVertical);
    const Array time = layout.finest(isTime);
    const bool has_several_times =
        time && axesOf(time) != axesOf(vertical) && time->GetTotalElementsCount() < values.size();
    const std::vector<double> depths = layout.valuesOf(vertical);
    const Indices places = layout.indicesIn(longitude);
    const auto rankOf = [&](std::size_t i) {
        const bool counts = !std::isnan(values[i]) && std::abs(depths[i]) <= kDeepestSurfaceM;
        return counts ? std::abs(depths[i]) : kInfinity;
    };
    std::map<std::pair<std::size_t, double>, std::size_t> best;
    for (std::size_t i = 0; i < values.size(); ++i) {
        const double moment = has_several_times && !std::isnan(seconds[i]) ? seconds[i] : 0;
        std::size_t& chosen = best.try_emplace({places[i], moment}, i).first->second;
        if (rankOf(i) < rankOf(chosen)) chosen = i;
    }
    Indices elements;
    std::vector<double> used;
    for (const auto& entry : best) {
        const double depth = rankOf(entry.second);
        if (std::isinf(depth)) survey.skip("no value near the surface");
        elements.push_back(std::isinf(depth) ? values.size() : entry.second);
        used.push_back(depth);
    }
    if (spreadOf(used).count > 0) survey.findings.push_back(noteOfSurface(spreadOf(used).max));
    return elements;
}

/// Profiles may repeat their position at every depth, which looks like a bent grid.
bool repeatsAlongRows(const Array& array) {
    if (array->GetDimensionCount() != 2) return false;
    const Spread first_row = spreadOf(readValues(array, {}, 1));
    if (first_row.count < 2 || first_row.min < first_row.max) return false;
    // Cut from a larger grid, an unused variable may hold one value throughout.
    const Spread all = spreadOf(allOf(array));
    return all.min < all.max;
}

}  // namespace

bool holdsNetCdfSamples(const InputFile& input) {
    try {
        const File file(input);
        const std::string feature = lowercase(textOf(file.root(), "featureType"));
        if (!feature.empty() && feature != "grid" && feature != "swath") return true;
        const Array longitude = file.find(isLongitude);
        const Array latitude = file.find(isLatitude);
        if (!longitude || !latitude) return false;
        if (repeatsAlongRows(longitude) && repeatsAlongRows(latitude)) return true;
        // A grid's longitudes and latitudes each have an axis of their own, or share two.
        return longitude->GetDimensionCount() <= 1 && axesOf(longitude) == axesOf(latitude);
    } catch (const Error&) {
        return false;
    }
}

Survey readNetCdfSamples(const InputFile& input, const ReadingOptions& options) {
    const File file(input);
    Survey survey{"netcdf", Crs::wgs84()};
    const std::vector<Array> variables = measuredVariables(file);
    if (variables.empty()) fail("no variable has a longitude and a latitude");
    survey.channels = namesOf(variables);
    const Array variable = options.positions_only
                               ? variables.front()
                               : chooseVariable(variables, options.value, survey.findings);
    if (variable->GetTotalElementsCount() > limits::kSamples)
        fail("{} has more than {} values, which is the limit", variable->GetName(),
             formatNumber(real(limits::kSamples)));
    // A unit of "1" is the conventions' way to say that there is none.
    survey.quantity = {variable->GetName(), variable->GetUnit() == "1" ? "" : variable->GetUnit()};
    if (variable->GetTotalElementsCount() == 0) return survey;

    const Layout layout(file, variable);
    const auto [east, north] = layout.position();
    const bool is_projected = !isLongitude(east);
    if (is_projected)
        survey.crs =
            options.crs.empty() ? crsOf(variable->GetSpatialRef().get()) : Crs::parse(options.crs);
    const double scale = is_projected ? scaleOfAxis(east, variable) : 1;
    const std::vector<double> x = layout.valuesOf(east);
    const std::vector<double> y = layout.valuesOf(north);
    const std::vector<double> seconds = secondsOf(layout, survey.findings);
    std::vector<double> values = allOf(variable);
    std::vector<const char*> faults(values.size(), "no value");
    if (!options.keeps_flagged) {
        const std::vector<bool> is_flagged = flaggedBad(file, variable, {variable, east, north});
        if (dropDisowned(values, ValidRange(variable), is_flagged, faults) > 0)
            survey.findings.push_back(
                noteOfFlagged("that the file's flags or valid range rule out"));
    }

    Indices elements;
    const Array vertical = isVertical(variable) ? nullptr : layout.finest(isVertical);
    const bool is_layered = vertical && !options.z.empty() &&
                            (options.z == "depth" || options.z == vertical->GetName());
    if (isProfiled(layout, east) && !is_layered) {
        elements = surfaceElements(layout, east, values, seconds, survey);
    } else {
        for (std::size_t i = 0; i < values.size(); ++i) elements.push_back(i);
        if (vertical && options.z.empty())
            warnOfSeveralDepths(spreadOf(allOf(vertical)), vertical->GetName(), survey.findings);
    }
    const std::vector<double> depths = layout.valuesOf(is_layered ? vertical : nullptr);
    const double unit_m =
        is_layered ? metresBelowSurfaceIn(vertical->GetUnit(), vertical->GetName()) : 1;
    if (is_layered) survey.columns["z"] = vertical->GetName();
    for (std::size_t row = 0; row < elements.size(); ++row) {
        const std::size_t i = elements[row];
        if (i == values.size()) continue;
        const Point position = scale * Point{x[i], y[i]};
        if (!isInRange(position, survey.crs) || (!is_projected && position == Point{})) {
            survey.skip("no position");
            continue;
        }
        ++survey.positions;
        survey.bounds.add(position);
        const double value = options.positions_only ? 0 : values[i];
        if (std::isnan(value)) {
            survey.skip(faults[i]);
        } else {
            survey.samples.push_back({position, value, seconds[i], row});
            survey.samples.back().depth_m = static_cast<float>(unit_m * depths[i]);
        }
    }
    return survey;
}

}  // namespace transect
