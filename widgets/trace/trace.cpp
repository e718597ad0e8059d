#include "widgets/trace/trace.h"

#include <QDateTime>
#include <QLocale>

#include <numeric>

#include "core/base/calendar.h"
#include "core/base/text.h"
#include "widgets/style/theme.h"

namespace transect {
namespace {

std::vector<Point> placesOf(const Soundings& soundings) {
    std::vector<Point> places;
    for (const Sounding& sounding : soundings) places.push_back(sounding.position);
    return places;
}

}  // namespace

Trace::Trace(std::shared_ptr<const Soundings> soundings, Quantity quantity)
    : soundings_(std::move(soundings)),
      quantity_(std::move(quantity)),
      places_(placesOf(*soundings_)),
      order_(soundings_->size()),
      along_(soundings_->size()) {
    // A pause shows as a gap of this many usual steps.
    constexpr double kLongestPauseSteps = 30;
    // A clock of whole seconds gives several pings one time, but a survey's date gives all of them
    // one.
    constexpr std::size_t kMostReadingsAtOneTime = 50;
    const Soundings& all = *soundings_;
    std::iota(order_.begin(), order_.end(), std::size_t{0});
    Selection by_time = order_;
    std::vector<double> steps_s;
    if (std::ranges::all_of(
            all, [](const Sounding& sounding) { return std::isfinite(sounding.time_s); })) {
        std::ranges::stable_sort(by_time, {}, [&](std::size_t i) {
            return std::tuple(all[i].source, all[i].robot, all[i].time_s);
        });
        for (std::size_t k = 1; k < by_time.size(); ++k) {
            const double step_s = all[by_time[k]].time_s - all[by_time[k - 1]].time_s;
            if (step_s > 0) steps_s.push_back(step_s);
        }
    }
    is_timed_ = kMostReadingsAtOneTime * steps_s.size() >= all.size();
    if (!is_timed_) {
        std::iota(along_.begin(), along_.end(), 0.0);
        return;
    }
    order_ = std::move(by_time);
    const double pause_s = kLongestPauseSteps * median(steps_s);
    for (std::size_t k = 1; k < order_.size(); ++k) {
        const double step_s = all[order_[k]].time_s - all[order_[k - 1]].time_s;
        along_[order_[k]] =
            along_[order_[k - 1]] + (step_s < 0 ? pause_s : std::min(step_s, pause_s));
    }
    const auto [first, last] = std::ranges::minmax(all, {}, &Sounding::time_s);
    spans_days_ = std::floor(first.time_s / kDayS) != std::floor(last.time_s / kDayS);
}

std::span<const std::size_t> Trace::between(double from, double to) const {
    const auto alongOf = [&](std::size_t i) { return along_[i]; };
    return {std::ranges::lower_bound(order_, from, {}, alongOf),
            std::ranges::upper_bound(order_, std::max(from, to), {}, alongOf)};
}

std::size_t Trace::nearestAlong(double place) const {
    const std::size_t next = order_.size() - between(place, kInfinity).size();
    const std::size_t after = order_[std::min(next, order_.size() - 1)];
    const std::size_t before = order_[next > 0 ? next - 1 : 0];
    return place - along_[before] < along_[after] - place ? before : after;
}

QString Trace::labelOf(std::size_t sounding) const {
    const Sounding& own = (*soundings_)[sounding];
    if (!is_timed_) return "row " + qt(formatNumber(real(own.row + 1)));
    if (!isUtc(own.time_s)) return qt(formatDuration(own.time_s));
    const QDateTime time = QDateTime::fromSecsSinceEpoch(std::llround(own.time_s), Qt::UTC);
    return QLocale::c().toString(time, spans_days_ ? "d MMM HH:mm" : "HH:mm:ss");
}

}  // namespace transect
