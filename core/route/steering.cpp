// Each waypoint offers a few stances, and Dubins paths join them. The cheapest chain is found by
// dynamic programming, in which leaving a waypoint out has a price.
#include "core/route/steering.h"

#include <utility>

#include "core/geo/dubins.h"

namespace transect {
namespace {

constexpr double kLongestChordAngle = radians(15);
constexpr int kHeadings = 16;
/// How many of the gates that were reached last a path may come from.
constexpr std::size_t kGatesInView = 7;

// In turning radii. A loop costs about six.
constexpr double kPriceOfGoal = 1.5;
constexpr double kPriceOfSite = 1e5;
constexpr double kPriceOfDeadEnd = 1e3;
/// Cutting a corner costs this many times the way that it saves, so that it is done only to spare a
/// loop.
constexpr double kPriceOfShortCut = 3;

/// Calls `visit(from, to)` for each chord of an arc, until it returns false.
template <typename Visit>
bool forEachChord(const Stance& start, const Arc& arc, Visit visit) {
    const int chords =
        std::max(1, ceilToInt(std::abs(arc.curvature * arc.length_m) / kLongestChordAngle));
    Point from = start.position;
    for (int chord = 1; chord <= chords; ++chord) {
        const Point to = after(start, {arc.curvature, arc.length_m * chord / chords}).position;
        if (!visit(std::exchange(from, to), to)) return false;
    }
    return true;
}

/// A stance at a gate, with the cheapest way there.
struct Passage {
    Stance stance;
    double cost = kInfinity;
    std::size_t from_gate = 0;
    std::size_t from_passage = 0;
    DubinsPath path;
};

/// A waypoint, with the ways of passing it.
struct Gate {
    Waypoint waypoint;
    /// The length of the legs up to it, and the price of leaving out all gates up to it.
    double along_m = 0;
    double price = 0;
    std::vector<Passage> passages;
};

class Steering {
public:
    Steering(const Router& router, const Departure& departure, const Route& legs,
             std::optional<double> last_heading = {})
        : room_(router.turningRoom()), radius_m_(router.turnRadiusM()) {
        gates_.push_back({{departure.position, 0, false}});
        for (const Waypoint& waypoint : legs) addGate(waypoint, &waypoint == &legs.back());
        for (std::size_t i = 0; i < gates_.size(); ++i) {
            for (const Stance& stance : stancesAt(i)) {
                if (hasWay(stance, i)) gates_[i].passages.push_back({stance});
            }
        }
        if (last_heading) gates_.back().passages = {{{legs.back().position, *last_heading}}};
        if (departure.heading)
            gates_.front().passages = {{{departure.position, *departure.heading}}};
        for (Passage& passage : gates_.front().passages) passage.cost = 0;
        reached_.push_back(0);
        for (std::size_t i = 1; i < gates_.size(); ++i) connect(i);
    }

    bool arrives() const { return reached_.back() + 1 == gates_.size(); }

    Route route(Ending ending) const {
        auto [gate, passage] = bestEnd(ending);
        std::vector<std::pair<const Gate*, const Passage*>> chain;
        while (gate > 0) {
            const Passage& last = gates_[gate].passages[passage];
            chain.emplace_back(&gates_[gate], &last);
            gate = last.from_gate;
            passage = last.from_passage;
        }
        Route route;
        if (gates_.front().waypoint.samples > 0 || gates_.size() == 1)
            route.push_back(gates_.front().waypoint);
        for (auto link = chain.rbegin(); link != chain.rend(); ++link)
            draw(*link->first, *link->second, route);
        return route;
    }

private:
    void push(const Waypoint& waypoint, double price) {
        const Gate& last = gates_.back();
        gates_.push_back({waypoint,
                          last.along_m + distance(last.waypoint.position, waypoint.position),
                          last.price + price * radius_m_});
    }

    void addGate(const Waypoint& waypoint, bool is_last) {
        // In turning radii: how close gates may be, and where a long leg gets one to steer back to.
        constexpr double kGoalsApart = 0.3;
        constexpr double kTurnsApart = 0.7;
        constexpr double kRejoin = 3;
        const Point from = gates_.back().waypoint.position;
        const double radii = distance(from, waypoint.position) / radius_m_;
        const bool is_needed = waypoint.samples > 0 || is_last;
        if (radii < 1e-6) {
            Gate& same = gates_.back();
            same.waypoint.samples += waypoint.samples;
            same.waypoint.is_goal = same.waypoint.is_goal || waypoint.is_goal;
            if (is_needed) same.price += kPriceOfSite * radius_m_;
            return;
        }
        if (!is_needed && radii < (waypoint.is_goal ? kGoalsApart : kTurnsApart)) return;
        if (radii > 3 * kRejoin) {
            for (const double share : {kRejoin / radii, 1 - kRejoin / radii})
                push({lerp(from, waypoint.position, share), 0, false}, 0);
        }
        push(waypoint, is_needed ? kPriceOfSite : waypoint.is_goal ? kPriceOfGoal : 0);
    }

    std::vector<Stance> stancesAt(std::size_t i) const {
        const Waypoint& waypoint = gates_[i].waypoint;
        const Point here = waypoint.position;
        const bool is_end = i == 0 || i + 1 == gates_.size();
        const Point before = here - gates_[i > 0 ? i - 1 : i].waypoint.position;
        const Point ahead = gates_[std::min(i + 1, gates_.size() - 1)].waypoint.position - here;
        const double arriving = angleOf(i == 0 ? ahead : before);
        const double bend = is_end ? 0 : std::remainder(angleOf(ahead) - arriving, 2 * kPi);
        if (!is_end && waypoint.samples == 0 && std::abs(bend) < 1e-6) return {{here, arriving}};

        std::vector<Stance> stances;
        const auto addAlongLegs = [&](Point position) {
            for (const double share : {0.0, 0.5, 1.0})
                stances.push_back({position, arriving + share * bend});
        };
        addAlongLegs(here);
        if (is_end || waypoint.is_goal || waypoint.samples > 0) {
            for (int k = 1; k < kHeadings; ++k)
                stances.push_back({here, arriving + 2 * kPi * k / kHeadings});
            return stances;
        }
        // The router's turns hug the land, and are better taken wide.
        const Point outwards = direction(arriving + bend / 2 - std::copysign(kPi / 2, bend));
        for (const double radii : {0.3, 0.8, 1.6}) {
            const Point wide = here + radii * radius_m_ * outwards;
            if (room_.isClear(here, wide)) addAlongLegs(wide);
        }
        return stances;
    }

    bool isClear(const Stance& start, const Arc& arc) const {
        return forEachChord(start, arc, [&](Point from, Point to) {
            return from == to || room_.isClear(from, to);
        });
    }

    bool isClear(Stance stance, const DubinsPath& path) const {
        for (const Arc& arc : path.arcs) {
            if (!isClear(stance, arc)) return false;
            stance = after(stance, arc);
        }
        return true;
    }

    bool canTurn(const Stance& stance, double angle) const {
        return isClear(stance, Arc{1 / radius_m_, angle * radius_m_}) ||
               isClear(stance, Arc{-1 / radius_m_, angle * radius_m_});
    }

    /// A quick look that rules out most stances by the shore, each of which would cost a long
    /// search.
    bool hasWay(const Stance& stance, std::size_t gate) const {
        const auto isOpen = [&](const Stance& looking) {
            return isClear(looking, Arc{0, radius_m_}) || canTurn(looking, 1);
        };
        return (gate + 1 == gates_.size() || isOpen(stance)) &&
               (gate == 0 || isOpen({stance.position, stance.heading + kPi}));
    }

    double priceOfSkipping(std::size_t from, std::size_t to) const {
        const double price = gates_[to - 1].price - gates_[from].price;
        if (price == 0) return 0;
        const double straight_m =
            distance(gates_[from].waypoint.position, gates_[to].waypoint.position);
        return price + kPriceOfShortCut * (gates_[to].along_m - gates_[from].along_m - straight_m);
    }

    void improve(Passage& target, std::size_t gate, std::size_t passage, double price) const {
        // Of equal ways, that through more gates is kept, whatever the rounding.
        const double margin_m = 1e-6 * radius_m_;
        const Passage& source = gates_[gate].passages[passage];
        const double before = source.cost + price;
        if (before + distance(source.stance.position, target.stance.position) + margin_m >=
            target.cost)
            return;
        for (const DubinsPath& path : dubinsPaths(source.stance, target.stance, radius_m_)) {
            if (before + path.lengthM() + margin_m >= target.cost) return;
            if (isClear(source.stance, path))
                target = {target.stance, before + path.lengthM(), gate, passage, path};
        }
    }

    std::span<const std::size_t> gatesInView() const {
        return std::span(reached_).last(std::min(kGatesInView, reached_.size()));
    }

    void connect(std::size_t gate) {
        std::vector<Passage>& targets = gates_[gate].passages;
        const std::span<const std::size_t> sources = gatesInView();
        for (auto from = sources.rbegin(); from != sources.rend(); ++from) {
            const double price = priceOfSkipping(*from, gate);
            for (Passage& target : targets) {
                for (std::size_t k = 0; k < gates_[*from].passages.size(); ++k)
                    improve(target, *from, k, price);
            }
        }
        std::erase_if(targets, [](const Passage& passage) { return std::isinf(passage.cost); });
        // The cheapest first, so that they rule the others out early.
        std::ranges::stable_sort(targets, {}, &Passage::cost);
        if (!targets.empty()) reached_.push_back(gate);
    }

    std::pair<std::size_t, std::size_t> bestEnd(Ending ending) const {
        std::pair<std::size_t, std::size_t> best;
        double least = kInfinity;
        for (const std::size_t gate : gatesInView()) {
            const double rest = gates_.back().price - gates_[gate].price +
                                kPriceOfShortCut * (gates_.back().along_m - gates_[gate].along_m);
            for (std::size_t k = 0; k < gates_[gate].passages.size(); ++k) {
                const Passage& passage = gates_[gate].passages[k];
                const bool is_dead_end =
                    ending == Ending::AbleToGoOn && !canTurn(passage.stance, 2 * kPi);
                const double cost =
                    passage.cost + rest + (is_dead_end ? kPriceOfDeadEnd * radius_m_ : 0);
                if (cost >= least) continue;
                least = cost;
                best = {gate, k};
            }
        }
        return best;
    }

    void draw(const Gate& gate, const Passage& passage, Route& route) const {
        // Shorter pieces would only be a heading that rounding decides.
        constexpr double kLeastRadii = 1e-4;
        Stance stance = gates_[passage.from_gate].passages[passage.from_passage].stance;
        const std::size_t before = route.size();
        for (const Arc& arc : passage.path.arcs) {
            if (arc.length_m > kLeastRadii * radius_m_) {
                forEachChord(stance, arc, [&](Point /*from*/, Point to) {
                    route.push_back({to, 0, false, arc.curvature});
                    return true;
                });
            }
            stance = after(stance, arc);
        }
        if (route.size() == before) route.emplace_back();
        route.back() = {passage.stance.position, gate.waypoint.samples, gate.waypoint.is_goal,
                        route.back().curvature};
    }

    const Region& room_;
    double radius_m_;
    std::vector<Gate> gates_;
    std::vector<std::size_t> reached_;
};

}  // namespace

Route legsThrough(const Router& router, Point from, std::span<const Waypoint> goals) {
    const int part = router.navigable().partAt(from);
    Route route;
    if (part < 0) return route;
    for (const Waypoint& goal : goals) {
        const Point to = router.snap(goal.position, part);
        const std::optional<Path> way = router.path(from, to);
        if (!way) continue;
        for (std::size_t i = 1; i + 1 < way->size(); ++i) route.push_back({(*way)[i], 0, false});
        route.push_back({to, goal.samples, goal.is_goal});
        from = to;
    }
    return route;
}

Route steered(const Router& router, const Departure& departure, const Route& legs, Ending ending) {
    if (router.turnRadiusM() == 0 || legs.empty()) return legs;
    return Steering(router, departure, legs).route(ending);
}

Route steeredOnTo(const Router& router, const Departure& departure, const Route& legs,
                  double heading) {
    if (legs.empty()) return legs;
    const Steering steering(router, departure, legs, heading);
    return steering.arrives() ? steering.route(Ending::Anyhow) : Route();
}

}  // namespace transect
