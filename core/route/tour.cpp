#include "core/route/tour.h"

#include <array>
#include <deque>
#include <numeric>

#include "core/base/random.h"
#include "core/geo/point_index.h"
#include "core/geo/region_ops.h"

namespace transect {
namespace {

constexpr int kNone = -1;
constexpr double kLeastGain = 1e-7;

struct Neighbour {
    int city = kNone;
    double cost = 0;
};

/// A tour as an array, changed by 2-opt moves that can be taken back.
class Cycle {
public:
    explicit Cycle(std::vector<int> order) : order_(std::move(order)), place_(order_.size()) {
        for (int i = 0; i < size(); ++i) place_[order_[i]] = i;
    }

    int size() const { return static_cast<int>(order_.size()); }
    int at(int place) const { return order_[place % size()]; }
    int placeOf(int city) const { return place_[city]; }
    int next(int city) const { return order_[place_[city] + 1 == size() ? 0 : place_[city] + 1]; }
    int previous(int city) const {
        return order_[place_[city] == 0 ? size() - 1 : place_[city] - 1];
    }

    /// Replaces the legs a-b and c-d, met in that order in one direction, by a-c and b-d.
    void exchange(int a, int b, int c, int d) {
        int from = place_[next(a) == b ? b : c];
        const int to = place_[next(a) == b ? c : b];
        int length = (to - from + size()) % size() + 1;
        if (2 * length > size()) {
            from = place_[next(a) == b ? d : a];
            length = size() - length;
        }
        reverse(from, length);
        history_.emplace_back(from, length);
    }

    std::size_t mark() const { return history_.size(); }
    void keep() { history_.clear(); }
    void undoTo(std::size_t mark) {
        for (; history_.size() > mark; history_.pop_back()) {
            reverse(history_.back().first, history_.back().second);
        }
    }

private:
    void reverse(int from, int length) {
        const int count = size();
        int to = (from + length - 1) % count;
        for (int swaps = length / 2; swaps > 0; --swaps) {
            std::swap(order_[from], order_[to]);
            place_[order_[from]] = from;
            place_[order_[to]] = to;
            if (++from == count) from = 0;
            if (--to < 0) to = count - 1;
        }
    }

    std::vector<int> order_;
    std::vector<int> place_;
    std::vector<std::pair<int, int>> history_;
};

class LinKernighan {
public:
    LinKernighan(LegCost cost, std::vector<std::vector<Neighbour>> neighbours,
                 std::vector<int> partner)
        : cost_(std::move(cost)),
          neighbours_(std::move(neighbours)),
          partner_(std::move(partner)),
          tour_(nearestNeighbourOrder()),
          queued_(partner_.size(), false) {
        for (int i = 0; i < tour_.size(); ++i) wake(tour_.at(i));
        settle();
        tour_.keep();
    }

    const Cycle& tour() const { return tour_; }

    /// Swaps two neighbouring stretches, searches again, and keeps the result unless worse.
    void kick(Random& random) {
        const std::array<int, 3> cut =
            random.below(2) == 0 ? cutsAlongTour(random) : cutsNearby(random);
        if (cut[0] == cut[1] || cut[1] == cut[2] || cut[2] + 1 >= cut[0] + tour_.size()) return;
        const int a = tour_.at(cut[0]), b = tour_.at(cut[0] + 1);
        const int c = tour_.at(cut[1]), d = tour_.at(cut[1] + 1);
        const int e = tour_.at(cut[2]), f = tour_.at(cut[2] + 1);
        if (partner_[a] == b || partner_[c] == d || partner_[e] == f) return;
        const double loss =
            cost_(a, d) + cost_(e, b) + cost_(c, f) - cost_(a, b) - cost_(c, d) - cost_(e, f);
        tour_.exchange(a, b, e, f);
        tour_.exchange(a, e, d, c);
        tour_.exchange(e, c, b, f);
        for (const int city : {a, b, c, d, e, f}) wake(city);
        if (settle() < loss) tour_.undoTo(0);
        tour_.keep();
    }

private:
    struct Step {
        int joined = kNone;
        int freed = kNone;
        double gain = 0;
    };

    std::array<int, 3> cutsAlongTour(Random& random) const {
        const auto longest = static_cast<std::size_t>(std::min(50, (tour_.size() - 2) / 2));
        std::array<int, 3> cut{};
        cut[0] = static_cast<int>(random.below(tour_.size()));
        cut[1] = cut[0] + 1 + static_cast<int>(random.below(longest));
        cut[2] = cut[1] + 1 + static_cast<int>(random.below(longest));
        return cut;
    }

    /// Near on the ground but maybe far apart on the tour, which can change the order of whole
    /// clusters. Each begins at the longest leg of a few, since those are the legs between
    /// clusters.
    std::array<int, 3> cutsNearby(Random& random) const {
        constexpr int kSteps = 12;
        constexpr int kLegsTried = 8;
        const auto legFrom = [&](int city) { return cost_(city, tour_.next(city)); };
        int city = static_cast<int>(random.below(tour_.size()));
        for (int tried = 1; tried < kLegsTried; ++tried) {
            const int other = static_cast<int>(random.below(tour_.size()));
            if (legFrom(other) > legFrom(city)) city = other;
        }
        std::array<int, 3> cut{};
        for (int& place : cut) {
            place = tour_.placeOf(city);
            for (int step = 0; step < kSteps; ++step)
                city = neighbours_[city][random.below(neighbours_[city].size())].city;
        }
        std::ranges::sort(cut);
        return cut;
    }

    std::vector<int> nearestNeighbourOrder() const {
        const int count = static_cast<int>(partner_.size());
        std::vector<int> order;
        std::vector<bool> seen(count, false);
        for (int city = count - 1; city != kNone;) {
            for (const int visited : {city, partner_[city]}) {
                if (visited == kNone) continue;
                order.push_back(visited);
                seen[visited] = true;
            }
            const int here = order.back();
            const auto near =
                std::ranges::find_if(neighbours_[here], [&](Neighbour n) { return !seen[n.city]; });
            city = near == neighbours_[here].end() ? kNone : near->city;
            if (city != kNone) continue;
            double least = kInfinity;
            for (int other = 0; other < count; ++other) {
                if (seen[other]) continue;
                const double cost = cost_(here, other);
                if (cost < least || city == kNone) {
                    least = cost;
                    city = other;
                }
            }
        }
        return order;
    }

    void wake(int city) {
        if (queued_[city]) return;
        queued_[city] = true;
        queue_.push_back(city);
    }

    /// Improves the tour around every woken city, and gives the total gain.
    double settle() {
        double total = 0;
        while (!queue_.empty()) {
            const int base = queue_.front();
            queue_.pop_front();
            queued_[base] = false;
            for (const int loose : {tour_.next(base), tour_.previous(base)}) {
                if (partner_[base] == loose) continue;
                best_gain_ = kLeastGain;
                best_depth_ = 0;
                chain_.clear();
                const std::size_t start = tour_.mark();
                if (!deepen(base, loose, cost_(base, loose))) continue;
                tour_.undoTo(start + best_depth_);
                total += best_gain_;
                wake(base);
                for (std::size_t i = 0; i < best_depth_; ++i) {
                    for (const int city : chain_[i]) wake(city);
                }
                break;
            }
        }
        return total;
    }

    bool wasJoined(int a, int b) const {
        return std::ranges::any_of(chain_, [&](const std::array<int, 3>& step) {
            return (step[0] == a && step[1] == b) || (step[0] == b && step[1] == a);
        });
    }

    /// Extends a chain of 2-opt moves that all reopen the leg base-loose. `gain` counts that leg
    /// as removed. On success the moves stay made.
    bool deepen(int base, int loose, double gain) {
        constexpr std::size_t kDeepest = 12;
        constexpr std::array<std::size_t, 3> kBreadth{5, 3, 2};
        const std::size_t depth = chain_.size();
        const std::size_t breadth = depth < kBreadth.size() ? kBreadth[depth] : 1;
        const bool forward = tour_.next(base) == loose;

        std::array<Step, kBreadth[0] + 1> steps;
        std::size_t count = 0;
        for (const auto& [joined, cost] : neighbours_[loose]) {
            if (gain - cost <= best_gain_) break;
            const int freed = forward ? tour_.previous(joined) : tour_.next(joined);
            if (joined == base || freed == loose || partner_[joined] == freed ||
                wasJoined(joined, freed))
                continue;
            std::size_t slot = count;
            steps[slot] = {joined, freed, gain - cost + cost_(joined, freed)};
            for (; slot > 0 && steps[slot].gain > steps[slot - 1].gain; --slot)
                std::swap(steps[slot], steps[slot - 1]);
            count = std::min(count + 1, breadth);
        }

        for (const Step& step : std::span(steps).first(count)) {
            const double closed = step.gain - cost_(step.freed, base);
            const bool can_go_on =
                depth + 1 < kDeepest && step.gain - neighbours_[step.freed][0].cost > best_gain_;
            if (closed <= best_gain_ && !can_go_on) continue;
            const std::size_t before = tour_.mark();
            tour_.exchange(base, loose, step.freed, step.joined);
            chain_.push_back({loose, step.joined, step.freed});
            if (closed > best_gain_) {
                best_gain_ = closed;
                best_depth_ = depth + 1;
            }
            if (can_go_on) deepen(base, step.freed, step.gain);
            if (best_depth_ > 0) return true;
            chain_.pop_back();
            tour_.undoTo(before);
        }
        return false;
    }

    LegCost cost_;
    std::vector<std::vector<Neighbour>> neighbours_;
    std::vector<int> partner_;
    Cycle tour_;
    std::deque<int> queue_;
    std::vector<bool> queued_;
    std::vector<std::array<int, 3>> chain_;
    double best_gain_ = 0;
    std::size_t best_depth_ = 0;
};

/// The cheapest legs from each point, and those of the Delaunay triangulation, which link clusters
/// however far apart.
std::vector<std::vector<Neighbour>> candidateLegs(std::span<const Point> points,
                                                  const LegCost& cost,
                                                  const std::vector<int>& partner) {
    constexpr std::size_t kLookedAt = 24;
    constexpr std::size_t kCheapest = 6;
    const PointIndex index({points.begin(), points.end()});
    const std::vector<std::vector<int>> linked = delaunayNeighbours(points);
    std::vector<std::vector<Neighbour>> lists(points.size());
    for (int city = 0; city < std::ssize(points); ++city) {
        std::vector<Neighbour>& near = lists[city];
        const auto add = [&](int other) {
            if (other != city && other != partner[city] &&
                std::ranges::count(near, other, &Neighbour::city) == 0)
                near.push_back({other, cost(city, other)});
        };
        for (const std::size_t found : index.nearest(points[city], kLookedAt))
            add(static_cast<int>(found));
        std::ranges::stable_sort(near, {}, &Neighbour::cost);
        near.resize(std::min(near.size(), kCheapest));
        std::ranges::for_each(linked[city], add);
        std::ranges::stable_sort(near, {}, &Neighbour::cost);
    }
    return lists;
}

}  // namespace

std::vector<int> shortTour(std::span<const Point> points, const TourOptions& options) {
    const int count = static_cast<int>(points.size());
    std::vector<int> order(count);
    std::iota(order.begin(), order.end(), 0);
    if (count <= (options.open ? 2 : 3)) return order;

    LegCost cost = options.cost ? options.cost
                                : [points](int a, int b) { return distance(points[a], points[b]); };
    std::vector<int> partner(count, kNone);
    for (const auto& [a, b] : options.fixed_legs) {
        partner[a] = b;
        partner[b] = a;
    }
    std::vector<std::vector<Neighbour>> neighbours = candidateLegs(points, cost, partner);

    // An open path is a tour through an extra city that is tied to the start and free to reach.
    const int extra = count;
    if (options.open) {
        partner[0] = extra;
        partner.push_back(0);
        neighbours.emplace_back();
        for (int city = 1; city < count; ++city) {
            neighbours[city].insert(neighbours[city].begin(), {extra, 0});
        }
        neighbours[extra].push_back({count - 1, 0});
        cost = [extra, inner = cost](int a, int b) {
            return a == extra || b == extra ? 0 : inner(a, b);
        };
    }

    LinKernighan search(cost, std::move(neighbours), std::move(partner));
    Random random(options.seed);
    const int kicks = ceilToInt(options.effort * count);
    for (int kick = 0; kick < kicks; ++kick) {
        if (kick % 64 == 0) options.progress.report("Shortening the tour", real(kick) / kicks);
        search.kick(random);
    }

    const Cycle& tour = search.tour();
    const bool forward = !options.open || tour.next(0) != extra;
    for (int i = 1; i < count; ++i)
        order[i] = forward ? tour.next(order[i - 1]) : tour.previous(order[i - 1]);
    return order;
}

double tourCost(std::span<const int> order, const LegCost& cost) {
    double total = 0;
    for (std::size_t i = 0; i < order.size(); ++i)
        total += cost(order[i], order[(i + 1) % order.size()]);
    return total;
}

}  // namespace transect
