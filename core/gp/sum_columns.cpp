#include "core/gp/sum_columns.h"

namespace transect {
namespace {

/// In a part's scales, two sensors are too far apart to share anything.
constexpr double kBetweenSensors = 100;

Eigen::Matrix2d squeezeOf(Point grain) {
    const double size = norm(grain);
    if (size == 0) return Eigen::Matrix2d::Identity();
    const Eigen::Matrix2d direction{{grain.x, grain.y}, {grain.y, -grain.x}};
    return std::cosh(size) * Eigen::Matrix2d::Identity() + std::sinh(size) / size * direction;
}

/// Adds a part's covariances to `sum`, or with `is_lower` to its lower triangle.
void addPart(const Part& part, const Matrix& rows, const Matrix& columns, bool is_lower,
             Matrix& sum) {
    const Matrix scaled_rows = scaledFor(part, rows);
    const Matrix scaled_columns = scaledFor(part, columns);
    Vector entries(sum.rows());
    for (Index column = 0; column < sum.cols(); ++column) {
        const Index count = is_lower ? sum.rows() - column : sum.rows();
        squaredDistances(scaled_rows, scaled_columns, column, entries.head(count));
        part.family->fill(part.variance, {entries.data(), static_cast<std::size_t>(count)});
        sum.col(column).tail(count) += entries.head(count);
    }
}

}  // namespace

SumData SumData::of(std::span<const Observation> readings, Index covariates) {
    const Index count = std::ssize(readings);
    SumData data{Matrix(count, kFirstCovariate + covariates), Vector(count), Vector(count)};
    for (Index i = 0; i < count; ++i) {
        const Observation& reading = readings[i];
        data.inputs(i, kX) = reading.position.x;
        data.inputs(i, kY) = reading.position.y;
        data.inputs(i, kTime) = std::isnan(reading.time_s) ? 0 : reading.time_s;
        data.inputs(i, kDepth) = std::isnan(reading.depth_m) ? 0 : reading.depth_m;
        data.inputs(i, kSensor) = reading.sensor;
        data.values[i] = reading.value;
        data.counts[i] = reading.count;
    }
    return data;
}

SumData SumData::rows(const std::vector<Index>& which) const {
    return {inputs(which, Eigen::all), values(which), counts(which)};
}

Matrix scaledFor(const Part& part, const Matrix& inputs) {
    Matrix scaled(inputs.rows(), inputs.cols());
    Index used = 0;
    if (std::isfinite(part.length_m)) {
        Eigen::MatrixX2d places = inputs.leftCols<2>();
        if (part.drift_mps) {
            places.col(0) -= part.drift_mps->x * inputs.col(kTime);
            places.col(1) -= part.drift_mps->y * inputs.col(kTime);
        }
        const Eigen::Matrix2d squeeze = squeezeOf(part.grain.value_or(Point())) / part.length_m;
        scaled.leftCols<2>() = places.lazyProduct(squeeze);
        used = 2;
    }
    const auto addColumn = [&](Index column, double scale) {
        if (std::isfinite(scale)) scaled.col(used++) = inputs.col(column) / scale;
    };
    addColumn(kTime, part.duration_s);
    addColumn(kDepth, part.thickness_m);
    if (part.is_of_track) addColumn(kSensor, 1 / kBetweenSensors);
    for (Index i = 0; i < std::ssize(part.spans); ++i)
        addColumn(kFirstCovariate + i, part.spans[i]);
    scaled.conservativeResize(Eigen::NoChange, used);
    return scaled;
}

void squaredDistances(const Matrix& scaled, const Matrix& others, Index which,
                      Eigen::Ref<Vector> out) {
    out.setZero();
    for (Index axis = 0; axis < scaled.cols(); ++axis)
        out.array() += (scaled.col(axis).tail(out.size()).array() - others(which, axis)).square();
}

Matrix fieldCovariance(const KernelSum& kernel, const Matrix& rows, const Matrix& columns) {
    Matrix sum = Matrix::Constant(rows.rows(), columns.rows(), kernel.mean_var);
    for (const Part& part : kernel.parts) {
        if (!part.is_of_track) addPart(part, rows, columns, false, sum);
    }
    return sum;
}

Matrix readingCovariance(const KernelSum& kernel, const SumData& data) {
    Matrix sum = Matrix::Constant(data.size(), data.size(), kernel.mean_var);
    for (const Part& part : kernel.parts) addPart(part, data.inputs, data.inputs, true, sum);
    sum.diagonal() += kernel.safeNoiseVar() * data.counts.cwiseInverse();
    return sum;
}

}  // namespace transect
