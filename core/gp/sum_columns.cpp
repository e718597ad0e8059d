#include "core/gp/sum_columns.h"

#include "core/gp/waterway.h"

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
void addPart(const Part& part, const Matrix& scaled_rows, const Matrix& scaled_columns,
             bool is_lower, Matrix& sum) {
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

Matrix liftsOf(const KernelSum& kernel, const Matrix& inputs) {
    Matrix lifts(inputs.rows(), kernel.waterway ? std::tuple_size_v<Waterway::Lift> : 0);
    for (Index i = 0; kernel.waterway && i < inputs.rows(); ++i) {
        const Waterway::Lift lift = kernel.waterway->liftAt({inputs(i, kX), inputs(i, kY)});
        lifts.row(i) = Eigen::RowVectorXd::Map(lift.data(), lifts.cols());
    }
    return lifts;
}

Matrix scaledFor(const Part& part, const Matrix& inputs, const Matrix& lifts) {
    Matrix scaled(inputs.rows(), inputs.cols() + lifts.cols());
    Index used = 0;
    if (std::isfinite(part.length_m)) {
        Eigen::MatrixX2d places = inputs.leftCols<2>();
        if (part.drift_mps) {
            places.col(0) -= part.drift_mps->x * inputs.col(kTime);
            places.col(1) -= part.drift_mps->y * inputs.col(kTime);
        }
        const Eigen::Matrix2d squeeze = squeezeOf(part.grain.value_or(Point())) / part.length_m;
        scaled.leftCols<2>() = places.lazyProduct(squeeze);
        scaled.middleCols(2, lifts.cols()) = lifts / part.length_m;
        used = 2 + lifts.cols();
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
    const Matrix row_lifts = liftsOf(kernel, rows);
    const Matrix column_lifts = liftsOf(kernel, columns);
    for (const Part& part : kernel.parts) {
        if (part.is_of_track) continue;
        addPart(part, scaledFor(part, rows, row_lifts), scaledFor(part, columns, column_lifts),
                false, sum);
    }
    return sum;
}

Matrix readingCovariance(const KernelSum& kernel, const SumData& data) {
    Matrix sum = Matrix::Constant(data.size(), data.size(), kernel.mean_var);
    const Matrix lifts = liftsOf(kernel, data.inputs);
    for (const Part& part : kernel.parts) {
        const Matrix scaled = scaledFor(part, data.inputs, lifts);
        addPart(part, scaled, scaled, true, sum);
    }
    sum.diagonal() += kernel.safeNoiseVar() * data.counts.cwiseInverse();
    return sum;
}

}  // namespace transect
