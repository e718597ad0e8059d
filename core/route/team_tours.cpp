#include "core/route/team_tours.h"

#include <numeric>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/geo/point_index.h"

namespace transect {
namespace {

/// What a robot has to do.
struct Load {
    double driving_m = 0;
    double service_m = 0;

    double totalM() const { return driving_m + service_m; }
    Load operator+(const Load& more) const {
        return {driving_m + more.driving_m, service_m + more.service_m};
    }
    Load operator-(const Load& less) const {
        return {driving_m - less.driving_m, service_m - less.service_m};
    }
};

Ability abilityOf(const TeamProblem& problem, std::size_t robot) {
    return robot < problem.abilities.size() ? problem.abilities[robot] : Ability();
}

/// Measuring takes every robot as long.
double strainOf(const TeamProblem& problem, std::size_t robot, const Load& load) {
    return abilityOf(problem, robot).strainOf(load.driving_m) + load.service_m;
}

Load loadOf(const TeamProblem& problem, const std::vector<Sortie>& sorties) {
    Load load;
    for (const Sortie& sortie : sorties) {
        int last = 0;
        for (const int site : sortie)
            load = load +
                   Load{problem.costs(std::exchange(last, site), site), problem.service_m[site]};
        load.driving_m += problem.costs(last, 0);
    }
    return load;
}

double makespanOf(const TeamProblem& problem, const TeamTours& tours) {
    double longest = 0;
    for (std::size_t robot = 0; robot < tours.size(); ++robot)
        longest = std::max(longest, strainOf(problem, robot, loadOf(problem, tours[robot])));
    return longest;
}

/// Walks along an order of sites, giving each robot as many as fit.
class Splitter {
public:
    Splitter(const TeamProblem& problem, std::span<const int> order)
        : problem_(problem), order_(order) {
        for (std::size_t i = 0; i < order.size(); ++i) {
            home_.push_back(problem.costs(0, order[i]));
            step_.push_back(i > 0 ? problem.costs(order[i - 1], order[i]) : 0);
            if (2 * home_.back() > problem.range_m) {
                fail(
                    "a site lies {} from the depot, too far for a range of {}; give a longer "
                    "range, or move the depot",
                    formatDistance(home_.back()), formatDistance(problem.range_m));
            }
            if (2 * home_.back() + problem.service_m[order[i]] > problem.endurance_m)
                fail(
                    "a site {} from the depot takes longer than the endurance allows; give a "
                    "longer one, or move the depot",
                    formatDistance(home_.back()));
        }
    }

    /// As many robots as it takes to keep each under `limit`, but no more than `most` + 1.
    TeamTours under(double limit, std::size_t most) const {
        TeamTours tours;
        Load load;
        double driven = 0;
        double worked = 0;
        const auto speed = [&] { return abilityOf(problem_, tours.size() - 1).speed_mps; };
        for (std::size_t i = 0; i < order_.size() && tours.size() <= most; ++i) {
            const double service = problem_.service_m[order_[i]];
            const auto passesLimit = [&] {
                return strainOf(problem_, tours.size() - 1, load + Load{home_[i], 0}) > limit;
            };
            bool refuel = i == 0 || driven + step_[i] + home_[i] > problem_.range_m ||
                          worked + (step_[i] + home_[i]) / speed() + service > problem_.endurance_m;
            load = load + Load{i > 0 && refuel ? home_[i - 1] + home_[i] : step_[i], service};
            if (i == 0 || passesLimit()) {
                tours.emplace_back();
                load = {home_[i], service};
                refuel = true;
                // A weak robot stays at home if even this one site is too much for it.
                while (!problem_.abilities.empty() && tours.size() <= most &&
                       (passesLimit() || 2 * home_[i] / speed() + service > problem_.endurance_m))
                    tours.emplace_back();
            }
            if (refuel) tours.back().emplace_back();
            driven = refuel ? home_[i] : driven + step_[i];
            worked = service + (refuel ? home_[i] / speed() : worked + step_[i] / speed());
            tours.back().back().push_back(order_[i]);
        }
        return tours;
    }

    TeamTours best() const {
        const auto robots = static_cast<std::size_t>(problem_.robots);
        TeamTours tours = under(kInfinity, robots);
        double high = makespanOf(problem_, tours);
        for (double low = 0; robots > 1 && high - low > 1e-7 * high;) {
            const double middle = (low + high) / 2;
            TeamTours tried = under(middle, robots);
            (tried.size() <= robots ? high : low) = middle;
            if (tried.size() <= robots) tours = std::move(tried);
        }
        tours.resize(robots);
        return tours;
    }

private:
    const TeamProblem& problem_;
    std::span<const int> order_;
    std::vector<double> home_;
    std::vector<double> step_;
};

/// The sites in the order of a short tour from the depot, unless their own order is shorter.
Sortie shortened(const TeamProblem& problem, const Sortie& sites, double effort) {
    std::vector<int> cities{0};
    cities.insert(cities.end(), sites.begin(), sites.end());
    std::vector<Point> points;
    for (const int city : cities) points.push_back(problem.costs.points()[city]);
    TourOptions options{[&](int a, int b) { return problem.costs(cities[a], cities[b]); },
                        {},
                        false,
                        effort,
                        problem.seed,
                        problem.progress};
    Sortie result;
    for (const int city : shortTour(points, options)) {
        if (city != 0) result.push_back(cities[city]);
    }
    return loadOf(problem, {result}).totalM() < loadOf(problem, {sites}).totalM() ? result : sites;
}

void shortenEach(const TeamProblem& problem, TeamTours& tours, double effort) {
    for (std::vector<Sortie>& sorties : tours) {
        for (Sortie& sortie : sorties) sortie = shortened(problem, sortie, effort);
    }
}

/// Moves single sites between robots that have one sortie each, while that evens or shortens their
/// work.
void exchangeSites(const TeamProblem& problem, TeamTours& tours) {
    const LegCosts& cost = problem.costs;
    const PointIndex index(cost.points());
    std::vector<std::size_t> owner(cost.points().size());
    std::vector<Load> loads;
    for (std::size_t robot = 0; robot < tours.size(); ++robot) {
        tours[robot].resize(1);
        for (const int site : tours[robot][0]) owner[site] = robot;
        loads.push_back(loadOf(problem, tours[robot]));
    }
    const auto at = [&](std::size_t robot, std::ptrdiff_t place) {
        return place < 0 || place >= std::ssize(tours[robot][0]) ? 0 : tours[robot][0][place];
    };
    const auto placeOf = [&](int site) {
        return std::ranges::find(tours[owner[site]][0], site) - tours[owner[site]][0].begin();
    };
    const auto detour = [&](int before, int site, int after) {
        return Load{cost(before, site) + cost(site, after) - cost(before, after),
                    problem.service_m[site]};
    };
    const auto tryMoving = [&](int site, int neighbour) {
        const std::size_t from = owner[site];
        const std::size_t to = owner[neighbour];
        const auto worseOf = [&](const Load& of_giver, const Load& of_taker) {
            return std::max(strainOf(problem, from, of_giver), strainOf(problem, to, of_taker));
        };
        const std::ptrdiff_t old_place = placeOf(site);
        const Load lighter =
            loads[from] - detour(at(from, old_place - 1), site, at(from, old_place + 1));
        for (const std::ptrdiff_t place : {placeOf(neighbour), placeOf(neighbour) + 1}) {
            const Load heavier = loads[to] + detour(at(to, place - 1), site, at(to, place));
            if (worseOf(lighter, heavier) >= worseOf(loads[from], loads[to]) - 1e-6) continue;
            tours[from][0].erase(tours[from][0].begin() + old_place);
            tours[to][0].insert(tours[to][0].begin() + place, site);
            loads[from] = lighter;
            loads[to] = heavier;
            owner[site] = to;
            return true;
        }
        return false;
    };
    bool moved = true;
    for (int pass = 0; pass < 30 && moved; ++pass) {
        moved = false;
        for (int site = 1; site < std::ssize(owner); ++site) {
            for (const std::size_t near : index.nearest(cost.points()[site], 8)) {
                if (near != 0 && owner[near] != owner[site] &&
                    tryMoving(site, static_cast<int>(near)))
                    moved = true;
            }
        }
    }
    for (std::vector<Sortie>& sorties : tours) std::erase(sorties, Sortie());
}

}  // namespace

TeamTours splitInOrder(const TeamProblem& problem, std::span<const int> order) {
    return Splitter(problem, order).best();
}

TeamTours planTeamTours(const TeamProblem& problem) {
    Sortie order(problem.costs.points().size() - 1);
    std::iota(order.begin(), order.end(), 1);
    const double count = real(order.size()) + 1;
    // Kicks for each site. A small tour is as short as it gets after a few.
    const double effort = std::min(10.0, 40'000 / count);
    // A team's tours are each shortened again below.
    order = shortened(problem, order, problem.robots > 1 ? effort / 2 : effort);
    TeamTours best = splitInOrder(problem, order);
    if (order.empty() || (problem.robots == 1 && best[0].size() == 1)) return best;

    // Where the ring of sites is first cut decides how far each robot drives to its stretch.
    std::vector<TeamTours> cuts{best};
    constexpr std::size_t kCuts = 24;
    for (std::size_t i = 1; i < std::min(kCuts, order.size()); ++i) {
        Sortie turned = order;
        std::rotate(turned.begin(),
                    turned.begin() + i * order.size() / std::min(kCuts, order.size()),
                    turned.end());
        cuts.push_back(splitInOrder(problem, turned));
    }
    std::ranges::stable_sort(cuts, {},
                             [&](const TeamTours& tours) { return makespanOf(problem, tours); });
    for (TeamTours& tours :
         std::span(cuts).first(std::min<std::size_t>(cuts.size(), count > 3000 ? 1 : 3))) {
        for (int round = 0; round < 3; ++round) {
            shortenEach(problem, tours, effort / 8);
            if (std::isinf(problem.range_m) && std::isinf(problem.endurance_m))
                exchangeSites(problem, tours);
            if (makespanOf(problem, tours) < makespanOf(problem, best)) best = tours;
            Sortie chained;
            for (const std::vector<Sortie>& sorties : tours) {
                for (const Sortie& sortie : sorties)
                    chained.insert(chained.end(), sortie.begin(), sortie.end());
            }
            if (TeamTours again = splitInOrder(problem, chained);
                makespanOf(problem, again) < makespanOf(problem, tours))
                tours = std::move(again);
        }
    }
    return best;
}

TeamTours splitByThresholds(const TeamProblem& problem, std::span<const int> order) {
    // The paper's thresholds are for robots that are alike.
    if (!problem.abilities.empty()) return splitInOrder(problem, order);
    double farthest = 0;
    double service = 0;
    for (const int site : order) {
        farthest = std::max(farthest, problem.costs(0, site));
        service = std::max(service, problem.service_m[site]);
    }
    const double total = loadOf(problem, {Sortie(order.begin(), order.end())}).totalM();
    TeamProblem alone = problem;
    alone.robots = 1;
    TeamTours tours;
    double elapsed = 0;
    std::size_t next = 0;
    for (int j = 1; j <= problem.robots; ++j) {
        const double threshold =
            j == problem.robots ? kInfinity
                                : real(j) / problem.robots * (total - (2 * farthest + service)) +
                                      farthest + service;
        const std::size_t first = next;
        for (; next < order.size(); ++next) {
            const double leg = problem.costs(next == 0 ? 0 : order[next - 1], order[next]) +
                               problem.service_m[order[next]];
            if (elapsed + leg > threshold) break;
            elapsed += leg;
        }
        tours.push_back(splitInOrder(alone, order.subspan(first, next - first)).front());
    }
    return tours;
}

}  // namespace transect
