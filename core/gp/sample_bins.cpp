#include "core/gp/sample_bins.h"

#include <utility>

namespace transect {

void SampleBins::add(const Observation& observation, double time_s, double drift) {
    merge({observation, time_s}, drift);
    while (bins_.size() > capacity_) {
        side_m_ *= 1.25;
        for (const auto& entry : std::exchange(bins_, {})) merge(entry.second, drift);
    }
}

void SampleBins::merge(Bin bin, double drift) {
    const Point cell = bin.merged.position / side_m_;
    const auto [entry, is_new] =
        bins_.try_emplace({std::llround(cell.x), std::llround(cell.y)}, bin);
    if (is_new) return;
    Bin& newer = entry->second;
    if (bin.time_s > newer.time_s) std::swap(bin, newer);
    const double older_count = 1 / (1 / bin.merged.count + drift * (newer.time_s - bin.time_s));
    Observation& merged = newer.merged;
    merged.count += older_count;
    const double share = older_count / merged.count;
    merged.position = lerp(merged.position, bin.merged.position, share);
    merged.value += share * (bin.merged.value - merged.value);
}

std::vector<SampleBins::Bin> SampleBins::bins() const {
    std::vector<Bin> list;
    for (const auto& entry : bins_) list.push_back(entry.second);
    std::ranges::stable_sort(list, {}, &Bin::time_s);
    return list;
}

}  // namespace transect
