#include "core/gp/sample_tree.h"

#include <queue>

#include "core/geo/sample_spacing.h"

namespace transect {
namespace {

/// The variance of the gap between the field's mean over a cluster and its value at the centre,
/// as a share of the prior's, for two points `radius` length scales to either side.
double mergingError(const Kernel& kernel, double radius) {
    return std::max(0.0,
                    1.5 - 2 * kernel.correlationAt(radius) + kernel.correlationAt(2 * radius) / 2);
}

double gapBetween(const Box& a, const Box& b) {
    return norm({std::max({0.0, a.min.x - b.max.x, b.min.x - a.max.x}),
                 std::max({0.0, a.min.y - b.max.y, b.min.y - a.max.y})});
}

/// What merging samples loses is judged by this, so that rough places keep their detail.
Prior roughestPrior(Prior prior, const Setting& setting, std::span<const Observation> samples) {
    constexpr std::size_t kTried = 300;
    constexpr double kRoughShare = 0.95;
    std::vector<double> steepness;
    for (std::size_t i = 0; i < samples.size(); i += samples.size() / kTried + 1) {
        const Traits traits = setting.traitsAt(setting.placeOf(samples[i].position));
        steepness.push_back((square(traits.body) + square(traits.bank)) * square(traits.rough));
    }
    prior.kernel.signal_var *= std::max(1.0, quantile(steepness, kRoughShare));
    return prior;
}

/// Over a shorter stretch of track, readings are averaged. Taken singly, their wiggles pass for a
/// slope across the track, which then tilts the whole gap beside it, in each tile another way.
double stretchOf(const Prior& prior, const Setting& setting, std::span<const Observation> samples) {
    // With twice as many, seams show beside real sounders' tracks.
    constexpr double kStretchesInGap = 12;
    const bool is_textbook =
        setting.isPlain() && prior.kernel.broad.share == 0 && prior.track.variance == 0;
    if (is_textbook) return 0;
    const SampleSpacing spacing = spacingOf(positionsOf(samples));
    return spacing.is_on_tracks ? spacing.gap_m / kStretchesInGap : 0;
}

}  // namespace

SampleTree::SampleTree(const Prior& prior, const Setting& setting,
                       std::span<const Observation> observations)
    : prior_(roughestPrior(prior, setting, observations)),
      water_(setting.waterway ? setting.waterway->water() : Region()),
      stretch_m_(stretchOf(prior, setting, observations)),
      origin_(observations.front().position),
      clusters_(1) {
    std::vector<Member> members;
    members.reserve(observations.size());
    for (const Observation& observation : observations)
        members.push_back({scaled(observation.position), observation});
    clusters_.reserve(2 * members.size());
    build(0, members);
}

bool SampleTree::spansLand(std::span<const Member> members, Point centre) const {
    if (water_.empty() || members.size() == 1) return false;
    // A few members in no order stand for all.
    constexpr std::size_t kTried = 8;
    for (std::size_t i = 0; i < members.size(); i += members.size() / kTried + 1) {
        if (!water_.isClear(centre, members[i].observation.position)) return true;
    }
    return false;
}

bool SampleTree::isShortStretch(std::span<const Member> members, Point centre) const {
    // Fewer may lie on a line by chance.
    constexpr std::size_t kLeastMembers = 6;
    // Of the spread across to that along. Two lanes stay apart if a stretch would span seven gaps.
    constexpr double kMostWidth = 0.25;
    if (members.size() < kLeastMembers) return false;
    double spread = 0;
    // Offsets with their angles doubled, so that the two ends of a line add up.
    Point lean;
    for (const Member& member : members) {
        const Point offset = member.observation.position - centre;
        if (dot(offset, offset) >= square(stretch_m_ / 2)) return false;
        spread += dot(offset, offset);
        lean += Point{square(offset.x) - square(offset.y), 2 * offset.x * offset.y};
    }
    const double along = spread + norm(lean);
    const double across = spread - norm(lean);
    return across < square(kMostWidth) * along;
}

bool SampleTree::placeOnTrack(std::span<const Member> members, Observation& merged) const {
    if (prior_.track.variance == 0) return true;
    const Observation& first = members.front().observation;
    float least_m = first.along_m;
    float most_m = first.along_m;
    for (const Member& member : members) {
        if (member.observation.sensor != first.sensor) return false;
        least_m = std::min(least_m, member.observation.along_m);
        most_m = std::max(most_m, member.observation.along_m);
    }
    merged.sensor = first.sensor;
    merged.along_m = (least_m + most_m) / 2;
    // Over this share of its length, the track's error hardly changes.
    constexpr double kSteadyShare = 0.5;
    return most_m - least_m < kSteadyShare * prior_.track.length_m;
}

void SampleTree::build(std::size_t index, std::span<Member> members) {
    Cluster cluster;
    const Point anchor = members.front().observation.position;
    Point offset;
    double sum = 0;
    double count = 0;
    for (const auto& [scaled_position, observation] : members) {
        cluster.box.add(scaled_position);
        offset += observation.count * (observation.position - anchor);
        sum += observation.count * observation.value;
        count += observation.count;
    }
    const Point centre = anchor + offset / count;
    const Point scaled_centre = scaled(centre);
    double spread = 0;
    for (const Member& member : members)
        spread += member.observation.count * squaredDistance(member.scaled, scaled_centre);
    cluster.radius = std::sqrt(spread / count);

    // What merging loses is charged as extra noise. Once that is slight, the cluster stays whole.
    const double noise = prior_.safeNoiseVar() / count;
    const double lost = prior_.kernel.signal_var * mergingError(prior_.kernel, cluster.radius);
    cluster.merged = {centre, sum / count, prior_.safeNoiseVar() / (noise + lost)};
    const bool shares_track_error = placeOnTrack(members, cluster.merged);
    const bool can_split = cluster.box.longerSide() > 1e-7;
    cluster.spans_land = can_split && spansLand(members, centre);
    const bool has_detail =
        (lost > 0.05 * noise || !shares_track_error) && !isShortStretch(members, centre);
    const bool split = can_split && (has_detail || cluster.spans_land);
    if (split) cluster.first_half = clusters_.size();
    clusters_[index] = cluster;
    if (!split) return;

    const auto axis = cluster.box.width() >= cluster.box.height() ? &Point::x : &Point::y;
    const double middle = cluster.box.centre().*axis;
    const auto upper = std::partition(members.begin(), members.end(), [&](const Member& member) {
        return member.scaled.*axis < middle;
    });
    const auto lower_count = std::max<std::size_t>(1, upper - members.begin());
    clusters_.resize(clusters_.size() + 2);
    build(cluster.first_half, members.first(lower_count));
    build(cluster.first_half + 1, members.subspan(lower_count));
}

std::size_t SampleTree::countIn(const Box& box, std::size_t most) const {
    std::size_t count = 0;
    std::vector<std::size_t> open{0};
    while (!open.empty() && count <= most) {
        const Cluster& cluster = clusters_[open.back()];
        open.pop_back();
        if (!cluster.box.overlaps(box)) continue;
        if (cluster.first_half == 0) {
            ++count;
        } else {
            open.insert(open.end(), {cluster.first_half, cluster.first_half + 1});
        }
    }
    return count;
}

Observations SampleTree::summaryFor(const Box& box, std::size_t budget) const {
    // The cluster that looks largest from the box is split first.
    std::priority_queue<std::pair<double, std::size_t>> open;
    Observations summary;
    const auto offer = [&](std::size_t index) {
        const Cluster& cluster = clusters_[index];
        const double gap = gapBetween(cluster.box, box);
        if (gap > 5 && prior_.kernel.correlationAt(gap) < 1e-6) return;
        if (cluster.first_half == 0) return summary.push_back(cluster.merged);
        open.emplace(gap > 0 ? cluster.radius / gap : kInfinity, index);
    };
    offer(0);
    while (!open.empty()) {
        const auto [apparent_size, index] = open.top();
        open.pop();
        const std::size_t size = summary.size() + open.size();
        if (size < (std::isinf(apparent_size) ? 2 * budget : budget)) {
            offer(clusters_[index].first_half);
            offer(clusters_[index].first_half + 1);
        } else if (!clusters_[index].spans_land) {
            summary.push_back(clusters_[index].merged);
        }
    }
    return summary;
}

}  // namespace transect
