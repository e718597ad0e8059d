#include "core/gp/sum_summary.h"

#include <queue>

#include <numeric>

namespace transect {
namespace {

/// Readings that are to become one.
struct Cluster {
    std::span<Index> rows;
    /// How much of the field's variance at the focus merging them would hide.
    double loss = 0;
    /// How far their mean may be from the field at their centre, as a variance.
    double blur_var = 0;
    /// The scaled input along which they differ most, for all rows.
    const double* widest = nullptr;

    bool operator<(const Cluster& other) const { return loss < other.loss; }
};

double gapBetween(double low, double high, double other_low, double other_high) {
    return std::max({0.0, other_low - high, low - other_high});
}

class Clustering {
public:
    Clustering(const KernelSum& kernel, const SumData& data, const Focus& focus)
        : data_(data), focus_(focus) {
        const Matrix lifts = liftsOf(kernel, data.inputs);
        for (const Part& part : kernel.parts) {
            if (part.is_of_track) continue;
            parts_.push_back(&part);
            scaled_.push_back(scaledFor(part, data.inputs, lifts));
        }
    }

    Cluster clusterOf(std::span<Index> rows) const {
        Cluster cluster{rows};
        if (rows.size() == 1) return cluster;
        const Focus own = Focus::on(data_.inputs(rows, Eigen::all));
        const double gap_s = gapBetween(own.first_s, own.last_s, focus_.first_s, focus_.last_s);
        const double gap_m = gapBetween(own.top_m, own.bottom_m, focus_.top_m, focus_.bottom_m);
        double widest_loss = -1;
        for (std::size_t k = 0; k < parts_.size(); ++k) {
            const Part& part = *parts_[k];
            const Matrix scaled = scaled_[k](rows, Eigen::all);
            if (scaled.cols() == 0) continue;
            const Vector spreads =
                (scaled.rowwise() - scaled.colwise().mean()).array().square().colwise().mean();
            const double hidden = 1 - part.family->at(std::sqrt(spreads.sum()));
            const double gap = std::hypot(gap_s / part.duration_s, gap_m / part.thickness_m);
            const double loss = part.variance * hidden * square(part.family->at(gap));
            cluster.loss += loss;
            // Slopes cancel in a mean, so what is left is of the second order.
            cluster.blur_var += part.variance * square(hidden);
            if (loss <= widest_loss) continue;
            widest_loss = loss;
            Index axis = 0;
            spreads.maxCoeff(&axis);
            cluster.widest = scaled_[k].col(axis).data();
        }
        return cluster;
    }

    std::pair<Cluster, Cluster> halvesOf(const Cluster& cluster) const {
        const auto along = [&](Index row) { return cluster.widest[row]; };
        const auto [low, high] = std::ranges::minmax(cluster.rows, {}, along);
        const double middle = std::midpoint(along(low), along(high));
        const auto upper = std::partition(cluster.rows.begin(), cluster.rows.end(),
                                          [&](Index row) { return along(row) < middle; });
        const std::size_t lower =
            std::clamp<std::size_t>(upper - cluster.rows.begin(), 1, cluster.rows.size() - 1);
        return {clusterOf(cluster.rows.first(lower)), clusterOf(cluster.rows.subspan(lower))};
    }

private:
    const SumData& data_;
    Focus focus_;
    std::vector<const Part*> parts_;
    std::vector<Matrix> scaled_;
};

}  // namespace

Focus Focus::on(const Matrix& inputs) {
    return {inputs.col(kTime).minCoeff(), inputs.col(kTime).maxCoeff(),
            inputs.col(kDepth).minCoeff(), inputs.col(kDepth).maxCoeff()};
}

SumData summaryOf(const KernelSum& kernel, const SumData& data, const Focus& focus, Index most) {
    if (data.size() <= most) return data;
    std::vector<Index> order(data.size());
    std::iota(order.begin(), order.end(), 0);
    const Clustering clustering(kernel, data, focus);
    std::priority_queue<Cluster> clusters;
    clusters.push(clustering.clusterOf(order));
    while (std::ssize(clusters) < most && clusters.top().loss > 0) {
        const auto [lower, upper] = clustering.halvesOf(clusters.top());
        clusters.pop();
        clusters.push(lower);
        clusters.push(upper);
    }

    const Index count = std::ssize(clusters);
    SumData summary{Matrix(count, data.inputs.cols()), Vector(count), Vector(count)};
    for (Index i = 0; i < count; ++i) {
        const Cluster& cluster = clusters.top();
        const Vector counts = data.counts(cluster.rows);
        const Vector shares = counts / counts.sum();
        summary.inputs.row(i) = shares.transpose() * data.inputs(cluster.rows, Eigen::all);
        summary.inputs(i, kSensor) = data.inputs(cluster.rows.front(), kSensor);
        summary.values[i] = shares.dot(data.values(cluster.rows));
        summary.counts[i] = 1 / (1 / counts.sum() + cluster.blur_var / kernel.safeNoiseVar());
        clusters.pop();
    }
    return summary;
}

}  // namespace transect
