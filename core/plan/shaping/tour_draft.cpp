#include "core/plan/shaping/tour_draft.h"

#include "core/geo/point_index.h"
#include "core/route/leg_costs.h"

namespace transect {
namespace {

/// One robot's stops, as indices of the places. It begins at its start, and stops at its end.
struct Tour {
    std::vector<int> stops;
    bool has_end = false;
    double range_m = 0;
    double length_m = 0;
};

struct Insertion {
    std::size_t before = 0;
    double extra_m = kInfinity;
};

/// The needs' points come first, so that they keep their indices.
Path placesOf(const ShapingProblem& problem, const Paths& kept, std::vector<Tour>& tours) {
    // Shaping rounds the corners off, so a draft may be too long.
    constexpr double kSpareLength = 1.1;
    const int part = problem.part();
    Path places;
    const auto add = [&](Point place) {
        places.push_back(problem.router.snap(place, part));
        return static_cast<int>(places.size()) - 1;
    };
    std::ranges::for_each(problem.needs.points, add);
    for (std::size_t robot = 0; robot < problem.errands.size(); ++robot) {
        const Errand& errand = problem.errands[robot];
        Tour tour{{add(errand.start)}, errand.end.has_value(), kSpareLength * errand.range_m};
        for (const Point place : kept.empty() ? Path() : kept[robot]) {
            if (distance(place, places.back()) >= problem.needs.step_m)
                tour.stops.push_back(add(place));
        }
        if (errand.end) tour.stops.push_back(add(*errand.end));
        tours.push_back(std::move(tour));
    }
    return places;
}

class TourBuilder {
public:
    TourBuilder(const ShapingProblem& problem, double thrift, const Paths& kept)
        : problem_(problem),
          thrift_(thrift),
          legs_(problem.router, placesOf(problem, kept, tours_)),
          gaps_m_(problem.needs.points.size(), kInfinity),
          worths_(gaps_m_.size()) {
        for (Tour& tour : tours_) {
            measure(tour);
            for (const Point place : placesAlong(tour)) visit(place);
        }
    }

    Paths build() {
        // Each shortening makes room for more.
        constexpr int kRounds = 3;
        for (int round = 0; round < kRounds; ++round) {
            for (Tour& tour : tours_) shorten(tour);
            fill();
        }
        Paths paths;
        for (const Tour& tour : tours_) paths.push_back(placesAlong(tour));
        return paths;
    }

private:
    Path placesAlong(const Tour& tour) const {
        return pick(legs_.points(), {tour.stops.begin(), tour.stops.end()});
    }

    void measure(Tour& tour) const {
        tour.length_m = 0;
        for (std::size_t i = 1; i < tour.stops.size(); ++i)
            tour.length_m += legs_(tour.stops[i - 1], tour.stops[i]);
    }

    /// Beside a reading the variance grows about as the cube of the gap, and a new track mends a
    /// strip as wide as that.
    void visit(Point place) {
        const Needs& needs = problem_.needs;
        for (std::size_t i = 0; i < gaps_m_.size(); ++i) {
            if (squaredDistance(place, needs.points[i]) >= square(gaps_m_[i])) continue;
            gaps_m_[i] = distance(place, needs.points[i]);
            const double width_m = std::min(gaps_m_[i], needs.reaches_m[i]);
            const double share = width_m / needs.reaches_m[i];
            const double way_m = gaps_m_[i] + needs.reaches_m[i];
            worths_[i] =
                needs.costs[i] * share * square(share) * width_m / std::pow(way_m, thrift_);
        }
    }

    Insertion cheapestIn(const Tour& tour, int stop) const {
        // Ways by water are costly to find, so only the best few by straight lines are tried.
        constexpr std::ptrdiff_t kTried = 3;
        const std::vector<int>& stops = tour.stops;
        const auto extraOf = [&](std::size_t before, const auto& leg) {
            const double there_m = leg(stops[before - 1], stop);
            if (before == stops.size()) return there_m;
            return there_m + leg(stop, stops[before]) - leg(stops[before - 1], stops[before]);
        };
        const auto straight = [&](int from, int to) {
            return distance(legs_.points()[from], legs_.points()[to]);
        };
        std::vector<Insertion> ways;
        for (std::size_t before = 1; before < stops.size() + (tour.has_end ? 0 : 1); ++before)
            ways.push_back({before, extraOf(before, straight)});
        const auto last = ways.begin() + std::min(kTried, std::ssize(ways));
        std::ranges::partial_sort(ways, last, {}, &Insertion::extra_m);
        ways.erase(last, ways.end());
        for (Insertion& way : ways) way.extra_m = extraOf(way.before, legs_);
        return std::ranges::min(ways, {}, &Insertion::extra_m);
    }

    /// Into the tour that it lengthens least for the room that is left, so that all fill together.
    bool insert(int stop) {
        constexpr double kLeastRoom = 0.15;
        Tour* chosen = nullptr;
        Insertion best;
        double least_price = kInfinity;
        for (Tour& tour : tours_) {
            const Insertion way = cheapestIn(tour, stop);
            const double room = 1 - (tour.length_m + way.extra_m) / tour.range_m;
            const double price = (way.extra_m + problem_.needs.step_m) / (room + kLeastRoom);
            if (!(room >= 0 && price < least_price)) continue;
            chosen = &tour;
            best = way;
            least_price = price;
        }
        if (!chosen) return false;
        chosen->stops.insert(chosen->stops.begin() + static_cast<std::ptrdiff_t>(best.before),
                             stop);
        chosen->length_m += best.extra_m;
        return true;
    }

    void fill() {
        constexpr int kMostMisses = 12;
        const Needs& needs = problem_.needs;
        std::vector<bool> is_out_of_reach(worths_.size(), false);
        for (int misses = 0; misses < kMostMisses;) {
            int stop = -1;
            for (int i = 0; i < std::ssize(worths_); ++i) {
                const bool is_open = gaps_m_[i] >= needs.step_m && !is_out_of_reach[i];
                if (is_open && (stop < 0 || worths_[i] > worths_[stop])) stop = i;
            }
            if (stop < 0) return;
            if (insert(stop)) {
                // The stop itself may lie well away, where the robots can go.
                visit(needs.points[stop]);
                continue;
            }
            ++misses;
            for (std::size_t i = 0; i < worths_.size(); ++i) {
                if (distance(needs.points[i], needs.points[stop]) < gaps_m_[stop] / 2)
                    is_out_of_reach[i] = true;
            }
        }
    }

    void shorten(Tour& tour) const {
        constexpr int kLeastStops = 5;
        const int count = static_cast<int>(tour.stops.size());
        if (count < kLeastStops) return;
        TourOptions options{
            .cost = [&](int from, int to) { return legs_(tour.stops[from], tour.stops[to]); },
            .open = !tour.has_end,
            .effort = 0,
            .seed = problem_.seed};
        if (tour.has_end) options.fixed_legs = {{0, count - 1}};
        std::vector<int> order = shortTour(placesAlong(tour), options);
        if (tour.has_end && order.back() != count - 1) std::reverse(order.begin() + 1, order.end());
        tour.stops = pick(tour.stops, {order.begin(), order.end()});
        measure(tour);
    }

    const ShapingProblem& problem_;
    double thrift_;
    std::vector<Tour> tours_;
    LegCosts legs_;
    /// For each of the needs' points: how far the nearest stop is, and what a stop there would
    /// gain.
    std::vector<double> gaps_m_;
    std::vector<double> worths_;
};

}  // namespace

Paths tourDraft(const ShapingProblem& problem, double thrift, const Paths& kept) {
    return TourBuilder(problem, thrift, kept).build();
}

}  // namespace transect
