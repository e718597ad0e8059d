#include "core/protocol/fix_track.h"

namespace transect {

const char* reasonOf(FixTrack::Refusal refusal) {
    return refusal == FixTrack::Refusal::NoFix ? "no valid fix" : "stale fix";
}

FixTrack::FixTrack(std::vector<Entry> entries, bool geographic)
    : entries_(std::move(entries)), geographic_(geographic) {
    std::erase_if(entries_, [](const Entry& entry) { return !std::isfinite(entry.time_s); });
    std::ranges::stable_sort(entries_, {}, &Entry::time_s);
    std::vector<double> gaps;
    for (std::size_t i = 1; i < entries_.size(); ++i) {
        if (entries_[i].time_s > entries_[i - 1].time_s)
            gaps.push_back(entries_[i].time_s - entries_[i - 1].time_s);
    }
    if (gaps.empty()) return;
    const auto middle = gaps.begin() + (std::ssize(gaps) - 1) / 2;
    std::nth_element(gaps.begin(), middle, gaps.end());
    interval_s_ = *middle;
}

std::variant<Point, FixTrack::Refusal> FixTrack::at(double time_s) const {
    if (std::isnan(time_s)) return Refusal::NoFix;
    const auto next = std::ranges::upper_bound(entries_, time_s, {}, &Entry::time_s);
    const Entry* before = next == entries_.begin() ? nullptr : &*(next - 1);
    const Entry* after = next == entries_.end() ? nullptr : &*next;
    if (before && !before->valid) return Refusal::NoFix;
    if (before && after && after->valid &&
        after->time_s - before->time_s <= std::max(5.0, 3 * interval_s_)) {
        Point step = after->position - before->position;
        if (geographic_) step.x = std::remainder(step.x, 360);
        Point p =
            before->position + (time_s - before->time_s) / (after->time_s - before->time_s) * step;
        if (geographic_ && std::abs(p.x) > 180) p.x = std::remainder(p.x, 360);
        return p;
    }
    const double tolerance_s = std::clamp(interval_s_ / 2, 0.1, 1.0);
    for (const Entry* near : {before, after}) {
        if (near && near->valid && std::abs(near->time_s - time_s) <= tolerance_s)
            return near->position;
    }
    return before && (!after || after->valid) ? Refusal::Stale : Refusal::NoFix;
}

}  // namespace transect
