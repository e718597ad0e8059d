#include "core/io/geodata/netcdf_series.h"

#include "core/base/calendar.h"
#include "core/io/geodata/crs_unit.h"
#include "core/io/geodata/gdal_support.h"
#include "core/io/output_file.h"

namespace transect {
namespace {

class SeriesWriter {
public:
    using Array = std::shared_ptr<GDALMDArray>;
    using Dimensions = std::vector<std::shared_ptr<GDALDimension>>;
    using Texts = std::map<std::string, std::string>;

    explicit SeriesWriter(std::shared_ptr<GDALGroup> root) : root_(std::move(root)) {}

    Array addArray(const std::string& name, const Dimensions& dimensions,
                   const Texts& texts) const {
        Array array = root_->CreateMDArray(name, dimensions, number_);
        require(array != nullptr);
        for (const auto& [key, text] : texts) {
            if (text.empty()) continue;
            const auto attribute =
                array->CreateAttribute(key, {}, GDALExtendedDataType::CreateString());
            require(attribute && attribute->Write(text.c_str()));
        }
        return array;
    }

    std::shared_ptr<GDALDimension> addAxis(const std::string& name,
                                           const std::vector<double>& values,
                                           const Texts& texts) const {
        auto dimension = root_->CreateDimension(name, "", "", values.size());
        require(dimension != nullptr);
        write(*addArray(name, {dimension}, texts), {0}, {values.size()}, values);
        return dimension;
    }

    void write(GDALMDArray& array, const std::vector<GUInt64>& start,
               const std::vector<std::size_t>& count, const std::vector<double>& values) const {
        require(array.Write(start.data(), count.data(), nullptr, nullptr, number_, values.data()));
    }

    static void require(bool is_done) {
        if (!is_done) fail("cannot be written: {}", CPLGetLastErrorMsg());
    }

private:
    std::shared_ptr<GDALGroup> root_;
    GDALExtendedDataType number_ = GDALExtendedDataType::Create(GDT_Float64);
};

/// Time, then depth if there is one, then north and east.
SeriesWriter::Dimensions addAxes(const GridSeries& series, const SeriesWriter& writer) {
    const char* time_unit =
        isUtc(series.times_s.front()) ? "seconds since 1970-01-01 00:00:00" : "s";
    SeriesWriter::Dimensions axes{writer.addAxis(
        "time", series.times_s, {{"standard_name", "time"}, {"units", time_unit}, {"axis", "T"}})};
    if (!std::isnan(series.depth_m))
        axes.push_back(writer.addAxis(
            "depth", {series.depth_m},
            {{"standard_name", "depth"}, {"units", "m"}, {"positive", "down"}, {"axis", "Z"}}));
    std::vector<double> east;
    std::vector<double> north;
    for (int column = 0; column < series.grid.columns; ++column)
        east.push_back(series.grid.centre(column, 0).x);
    for (int row = 0; row < series.grid.rows; ++row) north.push_back(series.grid.centre(0, row).y);
    if (series.crs.geographic) {
        axes.push_back(writer.addAxis("lat", north,
                                      {{"standard_name", "latitude"}, {"units", "degrees_north"}}));
        axes.push_back(writer.addAxis("lon", east,
                                      {{"standard_name", "longitude"}, {"units", "degrees_east"}}));
        return axes;
    }
    const double unit_m = series.crs.empty() ? 1 : unitLengthM(series.crs);
    const std::string unit = unit_m == 1 ? "m" : fmt::format("{} m", unit_m);
    axes.push_back(writer.addAxis("y", north,
                                  {{"standard_name", "projection_y_coordinate"}, {"units", unit}}));
    axes.push_back(
        writer.addAxis("x", east, {{"standard_name", "projection_x_coordinate"}, {"units", unit}}));
    return axes;
}

void writeFrames(const GridSeries& series, const SeriesWriter& writer) {
    const SeriesWriter::Dimensions axes = addAxes(series, writer);
    const auto addField = [&](const std::string& name, const std::string& long_name) {
        SeriesWriter::Array array = writer.addArray(
            name, axes, {{"long_name", long_name}, {"units", series.quantity.unit}});
        array->SetNoDataValue(kNoValue);
        if (series.crs.empty()) return array;
        const OGRSpatialReference reference = referenceOf(series.crs);
        SeriesWriter::require(array->SetSpatialRef(&reference));
        return array;
    };
    const SeriesWriter::Array mean = addField("mean", series.quantity.name);
    const SeriesWriter::Array deviation =
        addField("sd", "standard deviation of " + series.quantity.name);
    std::vector<GUInt64> start(axes.size(), 0);
    std::vector<std::size_t> count(axes.size() - 2, 1);
    count.push_back(series.grid.rows);
    count.push_back(series.grid.columns);
    for (const double time_s : series.times_s) {
        GridSeries::Frame frame = series.frameAt(time_s);
        for (double& value : frame.variance.values) value = std::sqrt(value);
        writer.write(*mean, start, count, frame.mean.values);
        writer.write(*deviation, start, count, frame.variance.values);
        ++start.front();
    }
}

}  // namespace

void writeNetCdfSeries(const GridSeries& series, const std::filesystem::path& path) {
    prepareGdal();
    PendingFile pending(path);
    within(path.string(), [&] {
        CPLErrorReset();
        GDALDriver* driver = GetGDALDriverManager()->GetDriverByName("netCDF");
        GDALDatasetUniquePtr dataset(
            driver->CreateMultiDimensional(pending.path().c_str(), nullptr, nullptr));
        SeriesWriter::require(dataset != nullptr);
        writeFrames(series, SeriesWriter(dataset->GetRootGroup()));
        dataset.reset();
        SeriesWriter::require(CPLGetLastErrorType() < CE_Failure);
    });
    pending.commit();
}

}  // namespace transect
