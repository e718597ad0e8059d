// Few sites for a variance bound: place them, move them by gradient, prune, and prove.
#include <numeric>

#include "core/base/random.h"
#include "core/gp/minimise.h"
#include "core/gp/site_variance.h"
#include "core/plan/greedy.h"
#include "core/plan/methods.h"

namespace transect {
namespace {

struct Peak {
    Point position;
    double variance = 0;
};

class Tightener {
public:
    Tightener(const PlacementProblem& problem, std::uint64_t seed)
        : problem_(problem),
          spacing_m_(std::min(problem.latticeSpacing(), problem.area().bounds().diagonal())),
          points_(problem.testPoints(spacing_m_ / 4)),
          index_(points_),
          target_(0.997 * problem.maxVar()),
          random_(seed) {}

    Observations run(double effort) {
        if (!problem_.scale().isEven()) return draft();
        Observations sites = firstSites();
        relax(sites, 10, 40);
        grow(sites);
        // Large areas get fewer rounds, each of which prunes in many places at once.
        // Beyond this many sites, a second round takes a second or more, and saves under 1 %.
        constexpr double kSitesForOneRound = 300;
        const double usual_rounds = square(kSitesForOneRound / real(sites.size() + 1));
        const int rounds = ceilToInt(effort * std::clamp(usual_rounds, 1.0, 10.0));
        std::size_t batch = sites.size() / 25 + 1;
        for (int round = 0; round < rounds && !sites.empty(); ++round) {
            share_done_ = real(round) / rounds;
            Observations fewer = pruned(sites, std::min(batch, sites.size()));
            relax(fewer, 10, 25);
            const bool met = grow(fewer, sites.size());
            if (!met || fewer.size() >= sites.size())
                batch = std::max(batch / 2, sites.size() / 150 + 1);
            if (met) sites = std::move(fewer);
        }
        // The proof sees peaks that the search missed, and moving the sites mends most of them.
        for (int round = 0; round < 3; ++round) {
            const VarianceProof proof = problem_.prove(sites);
            if (proof.failures.empty()) break;
            missed_.insert(missed_.end(), proof.failures.begin(), proof.failures.end());
            grow(sites);
        }
        return sites;
    }

private:
    /// No lattice suits local scales. The map's own model has the last word on a draft, so it is
    /// neither polished nor pruned.
    Observations draft() const {
        Observations sites;
        // Moving the sites takes the peaks down by about these factors, the first time and the
        // second.
        for (const double gain_of_moving : {1.7, 1.25}) {
            GrowingDesign design(problem_, points_, std::move(sites));
            design.fillTo(gain_of_moving * target_);
            sites = design.sites();
            relax(sites, 10, 25);
        }
        GrowingDesign design(problem_, points_, std::move(sites));
        design.fillTo(target_);
        return design.sites();
    }

    Observations firstSites() const {
        Observations sites;
        const std::vector<Point> lattice = hexagonalLattice(problem_.area().bounds(), spacing_m_);
        const std::vector<bool> needed = problem_.areNeeded(lattice, 0);
        for (std::size_t i = 0; i < lattice.size(); ++i) {
            if (needed[i] && problem_.water().contains(lattice[i]))
                sites.push_back({lattice[i], 0, real(problem_.repeats())});
        }
        GrowingDesign design(problem_, points_, std::move(sites));
        design.fillTo(std::min(3 * target_, (target_ + problem_.prior().kernel.signal_var) / 2));
        return design.sites();
    }

    /// Under a rough kernel, the nearest sites hide the rest.
    std::size_t neighboursForMoving() const {
        constexpr std::size_t kForRoughKernels = 32;
        return problem_.prior().kernel.family->isGaussian() ? SiteVariance::kUsualNeighbours
                                                            : kForRoughKernels;
    }

    /// Moves the sites downhill on a soft maximum of the variance at the test points and `extra`.
    void relax(Observations& sites, double power, int steps,
               const std::vector<Point>& extra = {}) const {
        if (sites.empty()) return;
        Observations all = problem_.withEarlier(sites);
        std::vector<Point> points = extra.empty() ? points_ : highPoints(all);
        points.insert(points.end(), extra.begin(), extra.end());
        const SiteVariance field =
            problem_.varianceField(std::move(points), all, neighboursForMoving());
        const double unit_m = spacing_m_ / 4;
        const double count = real(sites.size());
        Search search{.most_evaluations = steps, .tolerance = 1e-4};
        for (std::size_t i = 0; i < 2 * sites.size(); ++i) search.add(0, -4, 4);
        const auto wanted = [&](std::span<const double> at, std::size_t i) {
            return sites[i].position + unit_m * Point{at[2 * i], at[2 * i + 1]};
        };

        const Minimum best = minimiseWithGradient(
            search, [&](std::span<const double> at, std::span<double> gradient) {
                problem_.progress().report("Moving and pruning sites", share_done_);
                for (std::size_t i = 0; i < sites.size(); ++i) {
                    const Point p = wanted(at, i);
                    all[i].position =
                        problem_.water().contains(p) ? p : problem_.water().nearestEdgePoint(p);
                }
                std::vector<Point> slopes;
                double cost = count * field.softMaximum(all, power, slopes);
                for (std::size_t i = 0; i < sites.size(); ++i) {
                    // A site pushed onto land slides along the shore, and a spring draws it back.
                    const Point ashore = (wanted(at, i) - all[i].position) / unit_m;
                    Point slope = count * unit_m * slopes[i];
                    if (norm(ashore) > 0)
                        slope = slope - dot(slope, ashore) / dot(ashore, ashore) * ashore + ashore;
                    cost += dot(ashore, ashore) / 2;
                    gradient[2 * i] = slope.x;
                    gradient[2 * i + 1] = slope.y;
                }
                return cost;
            });
        for (std::size_t i = 0; i < sites.size(); ++i)
            sites[i].position = problem_.snap(wanted(best.at, i));
    }

    /// The test points that could become the worst after a small move.
    std::vector<Point> highPoints(const Observations& all) const {
        const std::vector<double> variance = problem_.varianceField(points_, all).at(all);
        std::vector<Point> high;
        for (std::size_t i = 0; i < points_.size(); ++i) {
            if (variance[i] > 0.6 * target_) high.push_back(points_[i]);
        }
        return high;
    }

    /// The local maxima of the variance, climbed to from the test points, highest first.
    std::vector<Peak> peaksOf(const Observations& sites) const {
        const Observations all = problem_.withEarlier(sites);
        const std::vector<double> variance = problem_.varianceField(points_, all).at(all);
        std::vector<Peak> peaks;
        for (const Point p : missed_) peaks.push_back({p});
        for (std::size_t i = 0; i < points_.size(); ++i) {
            const auto isHigher = [&](std::size_t other) { return variance[other] > variance[i]; };
            if (variance[i] > 0.7 * target_ &&
                std::ranges::none_of(index_.nearest(points_[i], 4), isHigher))
                peaks.push_back({points_[i]});
        }
        constexpr std::size_t kProbes = 7;
        for (int level = 0; level < 4; ++level) {
            std::vector<Point> probes;
            for (const Peak& peak : peaks) {
                for (std::size_t k = 0; k < kProbes; ++k) {
                    const Point p = peak.position + (k == 0 ? 0 : spacing_m_ / (7 << level)) *
                                                        direction(kPi * real(2 * k + level) / 6);
                    probes.push_back(
                        problem_.area().contains(p) ? p : problem_.area().nearestEdgePoint(p));
                }
            }
            const std::vector<double> probed = problem_.varianceField(probes, all).at(all);
            for (std::size_t i = 0; i < peaks.size(); ++i) {
                const auto first = probed.begin() + i * kProbes;
                const auto highest = std::max_element(first, first + kProbes);
                peaks[i] = {probes[highest - probed.begin()], *highest};
            }
        }
        std::ranges::stable_sort(peaks, std::greater(), &Peak::variance);
        return peaks;
    }

    /// Evens out the peaks, and gives those that stay above the target.
    std::vector<Peak> polish(Observations& sites) const {
        std::vector<Point> watched;
        std::vector<Peak> peaks = peaksOf(sites);
        for (const double power : {30, 80, 200, 400}) {
            // The sharper stages gain a few per cent at most.
            if (peaks.empty() || peaks.front().variance <= target_ ||
                (power > 30 && peaks.front().variance > (1 + 8 / power) * target_))
                break;
            for (const Peak& peak : peaks) watched.push_back(peak.position);
            relax(sites, power, 25, watched);
            peaks = peaksOf(sites);
        }
        std::erase_if(peaks, [&](const Peak& peak) { return peak.variance <= target_; });
        return peaks;
    }

    /// Adds sites at the worst peaks until the target is met. False if that takes more than `most`.
    bool grow(Observations& sites,
              std::size_t most = std::numeric_limits<std::size_t>::max()) const {
        double worst_before = kInfinity;
        for (int stalls = 0; stalls < 4;) {
            const std::vector<Peak> peaks = polish(sites);
            if (peaks.empty()) return true;
            if (peaks.front().variance >
                0.995 * std::exchange(worst_before, peaks.front().variance))
                ++stalls;
            // One more site relieves some 60 neighbours by a few per cent each.
            double excess = 0;
            for (const Peak& peak : peaks) excess += std::log(peak.variance / target_) / 12;
            const std::size_t old_count = sites.size();
            for (const Peak& peak : peaks) {
                const auto isNear = [&](const Observation& site) {
                    return distance(site.position, peak.position) < 4 * spacing_m_;
                };
                const bool stands_out = peak.variance > 1.15 * target_;
                if (real(sites.size() - old_count) > excess + real(old_count) / 300 && !stands_out)
                    break;
                if (std::none_of(sites.begin() + old_count, sites.end(), isNear))
                    sites.push_back({problem_.snap(peak.position), 0, real(problem_.repeats())});
            }
            if (sites.size() > most) return false;
            relax(sites, 10, 25);
        }
        return false;
    }

    /// Without the `count` sites, well apart, that their neighbours would miss least.
    Observations pruned(const Observations& sites, std::size_t count) {
        const Observations all = problem_.withEarlier(sites);
        const PointIndex index(positionsOf(all));
        std::vector<double> loss;
        for (std::size_t i = 0; i < sites.size(); ++i) {
            std::vector<std::size_t> others = index.nearest(sites[i].position, 30);
            std::erase(others, i);
            const std::vector<Point> nearby = pick(points_, index_.nearest(sites[i].position, 40));
            loss.push_back(spreadOf(problem_.varianceNear(pick(all, others), nearby)).max *
                           random_.uniform(1, 1.3));
        }
        std::vector<std::size_t> order(sites.size());
        std::iota(order.begin(), order.end(), std::size_t{0});
        std::ranges::stable_sort(order, {}, [&](std::size_t i) { return loss[i]; });
        std::vector<Point> dropped;
        Observations kept;
        for (const std::size_t i : order) {
            const auto isNear = [&](Point other) {
                return distance(other, sites[i].position) < 2.5 * spacing_m_;
            };
            if (dropped.size() < count && std::ranges::none_of(dropped, isNear)) {
                dropped.push_back(sites[i].position);
            } else {
                kept.push_back(sites[i]);
            }
        }
        return kept;
    }

    const PlacementProblem& problem_;
    double spacing_m_;
    std::vector<Point> points_;
    PointIndex index_;
    double target_;
    Random random_;
    std::vector<Point> missed_;
    double share_done_ = 0;
};

}  // namespace

PlanMethod tightMethod() {
    return {"tight",
            "The fewest sites that Transect can find for a variance bound, using what they tell "
            "jointly.",
            {Parameter::number("effort", "Effort", "", 0, 100, 1.0,
                               "Scales the number of rounds in which sites are pruned.")},
            [](const PlacementProblem& problem, const Arguments& arguments, std::uint64_t seed) {
                checkLatticeCount(problem);
                return Placement{Tightener(problem, seed).run(arguments.number("effort"))};
            }};
}

}  // namespace transect
