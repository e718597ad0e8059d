#include "core/model/cleaning/other_passes.h"

#include "core/base/parallel.h"
#include "core/geo/point_index.h"

namespace transect {
namespace {

/// How far off, in gaps between passes, the next pass may find a feature that runs at a slant.
constexpr double kSlantGaps = 2.5;
constexpr double kBesideGaps = 1.6;

/// How many sheer pits a survey has that only one pass shows.
constexpr double kExpectedPits = 0.4;

/// A stretch as a shape on the map.
struct Mark {
    std::size_t trail = 0;
    std::size_t first = 0;
    std::size_t end = 0;
    Stretch stretch;
    Point centre;
    double length_m = 0;
    /// A unit vector, or none if the mark is too short to have one.
    Point heading;
    double height = 0;
    /// Its pings follow on from each other, as those of a real surface do.
    bool is_surface = false;
    /// How many real features of its look a survey has that only one pass shows.
    double expected_real = 0;

    double size() const { return real(stretch.readings.size()); }
};

/// A false reading comes and goes at once, but a hill or a plume rises to its peak by degrees.
bool hasFlanks(const Trail& trail, std::size_t first, std::size_t end, double height) {
    constexpr std::size_t kFoot = 2;
    if (first < kFoot || end + kFoot > trail.pings.size()) return false;
    const auto riseTo = [&](std::size_t k) {
        return (trail.pings[k].value - trail.pings[k - 1].value) / height;
    };
    double travelled = 0;
    std::vector<double> levels{0};
    for (std::size_t k = first; k <= end; ++k) {
        travelled += std::abs(riseTo(k));
        levels.push_back(levels.back() + riseTo(k));
    }
    const Spread swing = spreadOf(levels);
    constexpr double kMostTravel = 2.3;
    const auto isFlank = [&](double edge, double foot) {
        constexpr double kMostEdge = 0.4;
        constexpr double kLeastFoot = 0.08;
        return std::abs(edge) < kMostEdge || foot / edge > kLeastFoot;
    };
    return travelled < kMostTravel * (swing.max - swing.min) &&
           isFlank(riseTo(first), riseTo(first - 1)) && isFlank(-riseTo(end), -riseTo(end + 1));
}

/// The first pings that follow on from each other for a while, with those on their flanks. It is
/// empty, and at `end`, if there are none.
std::pair<std::size_t, std::size_t> firstSurfaceIn(const Trail& trail, std::size_t first,
                                                   std::size_t end) {
    constexpr std::size_t kLeastReadings = 5;
    const auto isFlankOf = [&](std::size_t k, std::size_t edge) {
        constexpr double kMostShare = 1.15;
        const double share = trail.pings[k].height() / trail.pings[edge].height();
        return share > 0 && share < kMostShare;
    };
    for (std::size_t from = first, to = first; from < end; from = to) {
        to = from + 1;
        while (to < end && trail.leap_chances[to] < 0.5) ++to;
        if (trail.starts[to] - trail.starts[from] < kLeastReadings) continue;
        if (from > first && isFlankOf(from - 1, from)) --from;
        if (to < end && isFlankOf(to, to - 1)) ++to;
        return {from, to};
    }
    return {end, end};
}

/// Marks are about as long as each other within this ratio.
constexpr double kLengthRatio = 4;
/// A sensor that has made marks of one look might have made this share of them of another.
constexpr double kUnlikeShare = 0.1;

/// How many of these sizes are about that of the mark, or larger.
double countAsLong(const std::vector<double>& sizes, const Mark& mark) {
    return real(sizes.end() - std::ranges::lower_bound(sizes, mark.size() / kLengthRatio));
}

class Inquiry {
public:
    Inquiry(std::span<const RawSample> readings, const Ways& ways, const std::vector<Trail>& trails,
            const Surveyed& surveyed, const FalseKinds& kinds)
        : readings_(readings), ways_(ways), trails_(trails), surveyed_(surveyed), kinds_(kinds) {
        for (std::size_t t = 0; t < trails.size(); ++t) findMarks(t);
        if (marks_.empty()) return;
        std::vector<Point> centres;
        for (const Mark& mark : marks_) {
            centres.push_back(mark.centre);
            heights_.push_back(keyOf(mark.height));
            sizes_[mark.is_surface ? 1 : 0].push_back(mark.size());
        }
        std::ranges::sort(heights_);
        for (std::vector<double>& sizes : sizes_) std::ranges::sort(sizes);
        mark_index_ = PointIndex(std::move(centres));
        if (std::ranges::none_of(marks_, [&](const Mark& mark) { return isWorthAsking(mark); }))
            return;
        for (const Trail& trail : trails) {
            for (std::size_t k = 0; k < trail.pings.size(); ++k) {
                for (std::size_t r = trail.starts[k]; r < trail.starts[k + 1]; ++r) {
                    all_.push_back(trail.readings[r]);
                    is_false_.push_back(trail.pings[k].isFalse());
                }
            }
        }
        index_ = PointIndex(pick(positionsOf(readings), all_));
    }

    const std::vector<Mark>& marks() const { return marks_; }

    double oddsOfReal(const Mark& mark) const {
        const double of_its_sort = countOfSort(mark);
        if (!isWorthAsking(mark)) return mark.expected_real / of_its_sort;
        return mark.expected_real *
               std::max(evidenceOfMarks(mark, of_its_sort), evidenceOfField(mark) / of_its_sort);
    }

private:
    /// The more of its sort a survey has, the likelier a mark is one more false one.
    double countOfSort(const Mark& mark) const {
        return countAsLong(sizes_[mark.is_surface ? 1 : 0], mark) +
               kUnlikeShare * real(marks_.size() - 1);
    }

    /// A sounder's thousandth lone echo is false, whatever lies beside it.
    bool isWorthAsking(const Mark& mark) const {
        constexpr double kLeastOdds = 1e-6;
        return mark.is_surface || mark.expected_real > kLeastOdds * countOfSort(mark);
    }

    /// No bed is at a depth of exactly zero in deep water, or above the water.
    bool couldBeReal(const Ping& ping) const {
        return !ping.is_zero && !(surveyed_.is_depth && ping.value * surveyed_.middle < 0 &&
                                  std::abs(ping.value) > std::abs(surveyed_.middle));
    }

    void findMarks(std::size_t t) {
        const std::vector<Ping>& pings = trails_[t].pings;
        const auto isMarked = [&](std::size_t k) {
            return pings[k].isFalse() && couldBeReal(pings[k]);
        };
        for (std::size_t first = 0; first < pings.size(); ++first) {
            std::size_t end = first;
            while (end < pings.size() && isMarked(end)) ++end;
            if (end == first) continue;
            addMarks(t, first, end);
            first = end;
        }
    }

    /// A false ping beside a channel or on a wreck must not share its fate, nor decide it.
    void addMarks(std::size_t t, std::size_t first, std::size_t end) {
        while (first < end) {
            const auto [from, to] =
                surveyed_.is_depth ? firstSurfaceIn(trails_[t], first, end) : std::pair(end, end);
            for (const auto& [a, b] : {std::pair(first, from), std::pair(from, to)}) {
                if (a == b) continue;
                Mark mark = markOf(t, a, b);
                if (std::abs(mark.height) > surveyed_.leastError())
                    marks_.push_back(std::move(mark));
            }
            first = to;
        }
    }

    Mark markOf(std::size_t t, std::size_t first, std::size_t end) const {
        const Trail& trail = trails_[t];
        Mark mark{t, first, end, {trail.readingsOf(first, end)}};
        std::size_t peak = first;
        std::vector<double> changes;
        for (std::size_t k = first + 1; k < end; ++k) {
            if (std::abs(trail.pings[k].height()) > std::abs(trail.pings[peak].height())) peak = k;
            changes.push_back(std::abs(trail.pings[k].value - trail.pings[k - 1].value));
        }
        const Sequence& own = mark.stretch.readings;
        mark.stretch.peak = trail.readings[trail.starts[peak]];
        mark.stretch.around = trail.pings[peak].field.value;
        mark.height = trail.pings[peak].height();
        mark.centre = readings_[own[own.size() / 2]].position;
        const Point span = readings_[own.back()].position - readings_[own.front()].position;
        mark.length_m = ways_.stepM() + norm(span);
        if (norm(span) > ways_.gapM()) mark.heading = span / norm(span);
        constexpr double kMostChangeShare = 0.1;
        const double usual_count = real(trail.readings.size()) / real(trail.pings.size());
        const bool is_long = end - first > 2 || real(own.size()) > 2 * usual_count;
        mark.is_surface =
            is_long && quantile(changes, 0.4) < kMostChangeShare * std::abs(mark.height);
        mark.expected_real = expectedReal(mark, trail.pings[peak]);
        return mark;
    }

    /// How far from 2 the depth's ratio is at each edge that has a true ping beside it.
    Spread edgesOffDouble(const Mark& mark) const {
        if (!surveyed_.is_depth) return {};
        const std::vector<Ping>& pings = trails_[mark.trail].pings;
        std::vector<double> misfits;
        for (const auto& [inside, outside] :
             {std::pair(mark.first, mark.first - 1), std::pair(mark.end - 1, mark.end)}) {
            if (outside < pings.size() && !pings[outside].isFalse())
                misfits.push_back(std::abs(pings[inside].value / pings[outside].value - 2));
        }
        return spreadOf(misfits);
    }

    bool isSurfaceEcho(const Ping& ping) const { return kinds_.kindOf(ping) == Fault::NearSurface; }

    /// These are judgements. Rocks and wrecks stand up from a bed, while a sheer pit is rare, and
    /// one just as deep as a second echo is rarer still.
    double expectedReal(const Mark& mark, const Ping& peak) const {
        const bool is_abyss = surveyed_.is_depth && peak.value / peak.field.value > 3.5 &&
                              std::abs(peak.value) > 2 * std::abs(surveyed_.middle);
        if (is_abyss) return mark.is_surface ? 0.03 : 0.0002;
        const Trail& trail = trails_[mark.trail];
        const bool is_of_surface = isSurfaceEcho(trail.pings[(mark.first + mark.end) / 2]);
        if (is_of_surface && mark.is_surface) return 0.003;
        if (hasFlanks(trail, mark.first, mark.end, mark.height))
            return surveyed_.is_depth ? 2 : 100;
        const Fault kind = kinds_.kindOf(peak);
        if (!mark.is_surface) {
            const bool is_wild = surveyed_.is_depth && mark.end - mark.first > 3;
            return kind == Fault::DoubleEcho || is_wild ? 0.001 : 0.02;
        }
        constexpr double kDoubleWithin = 0.12;
        const Spread off_double = edgesOffDouble(mark);
        // A whole lane that shows no edge of its own is the bed, however unlike the next it is.
        constexpr double kGapsInLane = 4;
        const bool is_lane =
            real(mark.end - mark.first) * ways_.stepM() > kGapsInLane * ways_.gapM();
        if (surveyed_.is_depth && is_lane && off_double.count == 0) return 100;
        if (off_double.max < kDoubleWithin) return 0.002;
        if (off_double.min < kDoubleWithin) return 0.03;
        if (kind == Fault::DoubleEcho) return 0.08;
        const bool is_shoal = surveyed_.is_depth && mark.height * surveyed_.middle < 0;

        if (is_shoal) return 1.5;
        return kExpectedPits;
    }

    /// Over metal a soil meter swings either way, and never reads the same twice.
    double keyOf(double height) const { return surveyed_.is_depth ? height : std::abs(height); }
    std::pair<double, double> heightsLike(const Mark& mark) const {
        const double ratio = surveyed_.is_depth ? 1.6 : 4;
        const double key = keyOf(mark.height);
        return std::minmax({key / ratio, key * ratio});
    }

    /// The readings of other passes than that of `own`, as places in `all_`.
    Sequence othersWithin(std::size_t own, Point centre, double radius_m) const {
        Sequence near = index_.within(centre, radius_m);
        std::erase_if(near, [&](std::size_t k) { return !ways_.areSeparatePasses(own, all_[k]); });
        return near;
    }

    /// The mark like `model` that is nearest to `expected`, on a pass that the chain has not used.
    const Mark* nextIn(const std::vector<const Mark*>& chain, const Mark& model, Point expected,
                       double reach_m) const {
        const auto [low, high] = heightsLike(model);
        const Mark* nearest = nullptr;
        for (const std::size_t m : mark_index_.within(expected, reach_m)) {
            const Mark& other = marks_[m];
            const auto isApart = [&](const Mark* member) {
                // Beyond a turn, the next lane is another pass however soon it comes.
                const double aside_m =
                    std::abs(cross(member->heading, other.centre - member->centre));
                return aside_m > ways_.gapM() / 2 ||
                       ways_.areSeparatePasses(member->stretch.peak, other.stretch.peak);
            };
            if (keyOf(other.height) < low || keyOf(other.height) > high ||
                other.size() < model.size() / kLengthRatio)
                continue;
            if (nearest && distance(expected, other.centre) >= distance(expected, nearest->centre))
                continue;
            if (std::ranges::all_of(chain, isApart)) nearest = &other;
        }
        return nearest;
    }

    /// Follows like marks from pass to pass, as along a channel or a pipe. Each counts by how
    /// seldom chance would put one so near to where it was expected.
    double evidenceOfMarks(const Mark& mark, double of_its_sort) const {
        constexpr std::size_t kMostEachWay = 5;
        const double reach_m = std::max(3 * mark.length_m, kSlantGaps * ways_.gapM());
        std::vector<const Mark*> chain{&mark};
        std::vector<double> tries;
        const auto extend = [&](const Mark& from, Point expected, double within_m) {
            const Mark* next = nextIn(chain, from, expected, within_m);
            if (!next) return next;
            const double slack_m = ways_.stepM() + std::abs(next->length_m - from.length_m) / 4;
            const double radius_m = distance(expected, next->centre) + slack_m;
            // A long mark has no place more exact than a part of its own length.
            const double count = real(othersWithin(from.stretch.peak, expected, radius_m).size());
            tries.push_back(std::max(count, next->size() / 2));
            chain.push_back(next);
            return next;
        };
        const Mark* partner = extend(mark, mark.centre, reach_m);
        if (!partner) return 1 / of_its_sort;
        for (auto [before, last] : {std::pair(&mark, partner), std::pair(partner, &mark)}) {
            for (std::size_t link = 0; link < kMostEachWay && last; ++link) {
                const Point expected = lerp(before->centre, last->centre, 2);
                const double within_m =
                    std::max(distance(before->centre, last->centre), last->length_m);
                const Mark* next = extend(*last, expected, within_m);
                // A fault may have hidden the feature from one pass.
                if (!next)
                    next = extend(*last, lerp(before->centre, last->centre, 3), within_m / 2);
                before = std::exchange(last, next);
            }
        }
        const auto [low, high] = heightsLike(mark);
        const double long_share =
            (countAsLong(sizes_[0], mark) + countAsLong(sizes_[1], mark)) / real(marks_.size());
        const double like = real(std::ranges::upper_bound(heights_, high) -
                                 std::ranges::lower_bound(heights_, low));

        const double by_chance =
            std::max(1.0, long_share * (like + kUnlikeShare * (real(marks_.size()) - like)) -
                              real(chain.size()) + 1);

        // A real feature would have put one so near about this often.
        constexpr double kRealShare = 0.5;
        double evidence = 1;
        double best = 1 / of_its_sort;
        for (std::size_t link = 0; link < tries.size(); ++link) {
            // Were the links so far false, they would make the next one likelier too.
            const double per_reading = (by_chance + real(link)) / real(all_.size());
            evidence *= kRealShare / -std::expm1(-per_reading * std::max(1.0, tries[link]));
            best = std::max(best, evidence / std::max(1.0, of_its_sort - real(link + 1)));
        }
        return best;
    }

    /// How often the field itself differs by `height` over `distance_m`, along the trail.
    double shareDiffering(const Mark& mark, double distance_m) const {
        constexpr std::size_t kPairs = 300;
        const std::size_t lag = std::max(1, roundToInt(distance_m / ways_.stepM()));
        double pairs = 1;
        double differing = 1;
        for (std::size_t k = 0; k + lag < all_.size(); k += all_.size() / kPairs + 1) {
            if (is_false_[k] || is_false_[k + lag]) continue;
            ++pairs;
            const double change = readings_[all_[k]].value - readings_[all_[k + lag]].value;
            if (std::abs(change) > std::abs(mark.height) / 2) ++differing;
        }
        return differing / pairs;
    }

    /// Whether true readings of other passes have the mark's values, as beside a cliff.
    double evidenceOfField(const Mark& mark) const {
        constexpr std::size_t kMostAsked = 6;
        const Trail& trail = trails_[mark.trail];
        const double beside_m = kBesideGaps * ways_.gapM();
        const double reach_m = mark.is_surface ? beside_m : std::min(2 * mark.length_m, beside_m);
        std::vector<double> distances;
        double asked = 0;
        double between = 0;
        for (std::size_t k = mark.first; k < mark.end;
             k += (mark.end - mark.first) / kMostAsked + 1) {
            const Ping& ping = trail.pings[k];
            const std::size_t own = trail.readings[trail.starts[k]];
            const Point place = readings_[own].position;
            std::vector<Point> agreeing;
            for (const std::size_t other : othersWithin(own, place, reach_m)) {
                const RawSample& witness = readings_[all_[other]];
                const bool agrees =
                    std::abs(witness.value - ping.value) < std::abs(ping.height()) / 3;
                if (agrees && !is_false_[other]) agreeing.push_back(witness.position - place);
            }
            ++asked;
            if (agreeing.empty()) continue;
            const Point nearest = std::ranges::min(agreeing, {}, [](Point p) { return norm(p); });
            distances.push_back(norm(nearest));
            if (std::ranges::any_of(agreeing, [&](Point p) { return dot(p, nearest) < 0; }))
                ++between;
        }
        constexpr double kLeastAgreedShare = 0.45;
        if (real(distances.size()) < kLeastAgreedShare * asked) return 1;
        const double of_one_side = 1 / shareDiffering(mark, median(distances));
        const bool has_two_sides = mark.is_surface && mark.expected_real >= kExpectedPits &&
                                   between >= kLeastAgreedShare * asked;
        return has_two_sides ? square(of_one_side) : of_one_side;
    }

    std::span<const RawSample> readings_;
    const Ways& ways_;
    const std::vector<Trail>& trails_;
    const Surveyed& surveyed_;
    const FalseKinds& kinds_;
    std::vector<Mark> marks_;
    PointIndex mark_index_{{}};
    /// These are in rising order. The sizes are of the marks that are no surface, and of those that
    /// are.
    std::vector<double> heights_;
    std::array<std::vector<double>, 2> sizes_;
    /// The readings of all trails, in their order.
    Sequence all_;
    std::vector<bool> is_false_;
    PointIndex index_{{}};
};

}  // namespace

std::vector<Stretch> weighStretches(std::span<const RawSample> readings, const Ways& ways,
                                    std::vector<Trail>& trails, const Surveyed& surveyed,
                                    const FalseKinds& kinds) {
    // What is found real in one round is a witness in the next, and no longer a sign of a poor
    // sensor.
    constexpr int kRounds = 4;
    constexpr double kLeastChanceOfWitness = 0.8;
    std::vector<Stretch> stretches;
    for (int round = 1; round <= kRounds; ++round) {
        const Inquiry inquiry(readings, ways, trails, surveyed, kinds);
        const std::vector<Mark>& marks = inquiry.marks();
        std::vector<double> chances(marks.size());
        parallelFor(marks.size(), [&](std::size_t m) {
            chances[m] = 1 - 1 / (1 + inquiry.oddsOfReal(marks[m]));
        });
        const auto isWitness = [](double chance) { return chance > kLeastChanceOfWitness; };
        const bool is_last = round == kRounds || std::ranges::none_of(chances, isWitness);
        for (std::size_t m = 0; m < marks.size(); ++m) {
            if (!is_last && !isWitness(chances[m])) continue;
            stretches.push_back(marks[m].stretch);
            stretches.back().chance_real = chances[m];
            for (std::size_t k = marks[m].first; k < marks[m].end; ++k) {
                double& chance = trails[marks[m].trail].pings[k].chance_false;
                chance = std::min(chance, 1 - chances[m]);
            }
        }
        if (is_last) break;
    }
    return stretches;
}

}  // namespace transect
