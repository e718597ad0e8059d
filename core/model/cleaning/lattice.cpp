#include "core/model/cleaning/lattice.h"

namespace transect {
namespace {

/// After a new false reading comes a true one, or another new one. Or else the sensor has locked
/// on to something, which holds its value or drifts as a bed would.
constexpr double kHoldChance = 0.15;
constexpr double kDriftChance = 0.05;
constexpr double kUnlockedChance = 1 - kHoldChance - kDriftChance;
/// The chances that a hold or a drift ends at the next reading.
constexpr double kHoldEndChance = 0.03;
constexpr double kDriftEndChance = 0.1;

/// The forward-backward method. Its states are the last ping that showed the field, each with the
/// likeliest course that leads to it.
class Lattice {
public:
    Lattice(Trail& trail, const Habits& habits, const CoarseField& coarse)
        : trail_(trail),
          habits_(habits),
          coarse_(coarse),
          rates_(localRates()),
          wild_shares_(wildShares()) {}

    void judge() {
        const TrackFilter unknown(habits_.surveyed.middle, habits_.liveliness.noise_var,
                                  habits_.liveliness);
        beam_ = {{.node = 0, .along = -1e4, .course = unknown, .seen = 1}};
        for (std::size_t k = 0; k < trail_.pings.size(); ++k) advance(k);
        goBack();
    }

private:
    /// Node 0 is the start. Each ping has one for being true, and one for being a second echo.
    static std::size_t nodeOf(std::size_t ping, int multiple) { return 2 * ping + multiple; }

    /// That no ping since a node has shown the field.
    struct Hypothesis {
        std::size_t node = 0;
        double along = 0;
        TrackFilter course;
        /// The weight of the latest ping being that node, a new false one, held, or drifting.
        double seen = 0;
        double fresh = 0;
        double held = 0;
        double drifting = 0;
        std::size_t held_since = 0;
        TrackFilter::Outlook outlook;

        bool isEcho() const { return node > 0 && node % 2 == 0; }
        double weight() const { return seen + fresh + held + drifting; }
    };
    /// The share of a node's weight that comes from an earlier one.
    struct Edge {
        std::uint32_t from = 0;
        std::uint32_t to = 0;
        double share = 0;
    };

    /// A sensor has bad spells, so the rate is that of the pings around, drawn to the survey's.
    std::vector<double> localRates() const {
        constexpr std::size_t kAround = 25;
        constexpr double kSurveyCountsAs = 30;
        // A sounder that has been silent has lost the bed, and may find something else.
        constexpr double kRateAfterSilence = 0.1;
        constexpr double kMostRate = 0.5;
        const std::vector<Ping>& pings = trail_.pings;
        std::vector<double> onsets{0};
        std::vector<double> trues{0};
        for (std::size_t k = 0; k < pings.size(); ++k) {
            const bool begins = pings[k].isFalse() && (k == 0 || !pings[k - 1].isFalse());
            onsets.push_back(onsets.back() + (begins ? 1 : 0));
            trues.push_back(trues.back() + (pings[k].isFalse() ? 0 : 1));
        }
        std::vector<double> rates;
        for (std::size_t k = 0; k < pings.size(); ++k) {
            const std::size_t first = k - std::min(k, kAround);
            const std::size_t end = std::min(pings.size(), k + kAround);
            // A false reading is no evidence for itself.
            const double others = std::max(0.0, onsets[end] - onsets[first] - 1);
            const double rate = (others + kSurveyCountsAs * habits_.rate) /
                                (trues[end] - trues[first] + kSurveyCountsAs);
            rates.push_back(
                std::clamp(rate, trail_.follows_silence[k] ? kRateAfterSilence : 0, kMostRate));
        }
        return rates;
    }

    /// The share of the pings beside each that the last round found false and leaping.
    std::vector<float> wildShares() const {
        constexpr std::size_t kAround = 6;
        const std::size_t count = trail_.pings.size();
        std::vector<float> shares(count);
        for (std::size_t k = 0; k < count; ++k) {
            if (!trail_.pings[k].isFalse() || trail_.leap_chances[k] < 0.2) continue;
            for (std::size_t near = k - std::min(k, kAround); near <= k + kAround && near < count;
                 ++near)
                shares[near] += near == k ? 0 : 0.5F / kAround;
        }
        return shares;
    }

    /// Beyond a gap in the readings, such as a turn or a headland, the field may be anywhere.
    double wallChanceAt(std::size_t k, const TrackFilter::Outlook& outlook) const {
        constexpr double kMostChance = 0.3;
        constexpr double kWideGapSteps = 4;
        const double gap = square(trail_.unseen[k] / kWideGapSteps);
        return std::max(outlook.wall_chance, kMostChance * gap / (1 + gap));
    }

    /// How a ping follows on from the one before, were both of one surface.
    struct Sequel {
        double density = 0;
        /// That it does not, and the same if a gap is no excuse.
        double leap_chance = 1;
        double sheer_chance = 0.1;
        bool is_surprise = true;
    };

    Sequel sequelAt(std::size_t k) const {
        if (k == 0) return {};
        // Even odds would call every rough step a leap.
        constexpr double kLeapChance = 0.02;
        // Three deviations.
        constexpr double kLeastSurprise = 9;
        const double value = trail_.pings[k].value;
        const TrackFilter::Outlook outlook =
            latest_.ahead(trail_.along[k] - trail_.along[k - 1], habits_.liveliness);
        const double smooth = latest_.densityOf(value, outlook);
        const double wild = wildDensity(value - outlook.reading.value, habits_.surveyed.leap());
        const auto chanceGiven = [&](double prior) {
            return prior * wild / (prior * wild + (1 - prior) * smooth);
        };
        const double wall_chance = wallChanceAt(k, outlook);
        return {(1 - wall_chance) * smooth, chanceGiven(std::max(kLeapChance, wall_chance)),
                chanceGiven(kLeapChance), outlook.surpriseOf(value) > kLeastSurprise};
    }

    /// A lock begins and ends with a leap. Else any stretch could be one.
    double unlocking(const Hypothesis& last) const {
        return last.held * kHoldEndChance * sequel_.leap_chance +
               last.drifting * kDriftEndChance * sequel_.sheer_chance;
    }

    /// The weight with which a hypothesis goes on to a true ping, or to a second echo.
    double leaving(const Hypothesis& last, std::size_t k, int multiple) const {
        const double from_false =
            last.fresh * kUnlockedChance * (1 - habits_.anew_share) + unlocking(last);
        const double echo_share = habits_.kinds.echoShare();
        if (multiple == 1)
            return from_false +
                   last.seen * (last.isEcho() ? habits_.echo_end_chance : 1 - rates_[k]);
        return from_false * echo_share * rates_[k] +
               last.seen * (last.isEcho() ? 1 - habits_.echo_end_chance : rates_[k] * echo_share);
    }

    /// That ping `k` reads this multiple of the field.
    Hypothesis arrivalAt(std::size_t k, int multiple) {
        const Ping& ping = trail_.pings[k];
        const double level = ping.value / multiple;
        // Where it follows on, a wall counts for nothing, and the other passes need not be asked.
        constexpr double kLeastLeapChance = 0.05;
        // Any value is twice some other, so a second echo must show itself by the course.
        constexpr double kEchoAtWallShare = 0.1;
        // Seven deviations.
        constexpr double kLeapSurprise = 49;
        const double support = sequel_.is_surprise || sequel_.leap_chance > kLeastLeapChance
                                   ? coarse_.supportFor(level, trail_.firstReadingOf(k))
                                   : 1;
        Hypothesis arrival{nodeOf(k, multiple), trail_.along[k], latest_};
        const Hypothesis* likeliest = &beam_.front();
        bool is_wall = true;
        double best = 0;
        weights_.clear();
        for (const Hypothesis& last : beam_) {
            const double wall_chance = wallChanceAt(k, last.outlook);
            // The longer the field has gone unseen, and the further it is from its course, the more
            // the other passes have to say.
            const double surprise = habits_.surveyed.is_depth ? last.outlook.surpriseOf(level) : 0;
            const double say = std::min(
                1.0, (last.outlook.steps - 1) / coarse_.stepsInGap() + surprise / kLeapSurprise);
            const double smooth = (1 - wall_chance) * last.course.densityOf(level, last.outlook) *
                                  (support < 1 ? std::pow(support, say) : 1);
            const double wall =
                wall_chance * support * (multiple == 1 ? 1 : kEchoAtWallShare) *
                wildDensity(level - last.outlook.reading.value, habits_.surveyed.leap());
            weights_.push_back(leaving(last, k, multiple) * (smooth + wall) / multiple);
            arrival.seen += weights_.back();
            if (weights_.back() <= best) continue;
            best = weights_.back();
            likeliest = &last;
            is_wall = wall > smooth;
        }
        const TrackFilter& course = likeliest->course;
        arrival.course = is_wall ? course.afterWall(level, likeliest->outlook, habits_.liveliness)
                                 : course.after(level, likeliest->outlook, habits_.liveliness);
        if (multiple == 2 && !(arrival.seen > kLeastWeight * arrived_)) return {0, 0, latest_};
        addEdgesTo(arrival);
        if (multiple == 1) arrived_ = arrival.seen;
        arrival.seen *=
            plausibility_ * (multiple == 1 ? support_on_the_way_ : supportOnTheWay(k, level));
        return arrival;
    }

    /// A long lock may begin or end unseen, so where a sensor is known to lock, the other passes
    /// are asked all along. One gap's length of pings counts as one answer.
    double supportOnTheWay(std::size_t k, double level) const {
        const double weight = std::min(1.0, habits_.locked_share / kLeastLockedShare - 1);
        if (weight <= 0 || k % coarse_.stride() != 0) return 1;
        return std::pow(coarse_.supportFor(level, trail_.firstReadingOf(k)),
                        weight * coarse_.gapsInStride());
    }

    /// A field seldom has one value for far longer than is usual.
    double lengthPlausibilityOf(std::size_t k) const {
        constexpr double kTimesAsLong = 3;
        const double usual_count = real(trail_.readings.size()) / real(trail_.pings.size());
        return std::min(1.0, kTimesAsLong * usual_count / real(trail_.countOf(k)));
    }

    double plausibilityOf(std::size_t k) const {
        constexpr double kTrueCodeChance = 0.3;
        // Within a burst, a few wild pings agree by chance.
        constexpr double kLeastInBurst = 0.15;
        const double in_burst = std::max(kLeastInBurst, 1 - 1.5 * wild_shares_[k]);
        return in_burst * lengthPlausibilityOf(k) *
               (habits_.isCode(trail_.pings[k].value) ? kTrueCodeChance : 1);
    }

    double holdDensity(std::size_t k, std::size_t since) const {
        const double miss = trail_.pings[k].value - trail_.pings[since].value;
        const double noise_var = habits_.liveliness.noise_var;
        const double loose_var = std::max(noise_var, square(habits_.surveyed.leastError() / 2));
        const double density =
            (missDensity(miss, noise_var / 4) + missDensity(miss, loose_var)) / 2;
        // A flat holds its value too, so only the first few pings can speak for a hold.
        constexpr std::size_t kTellingPings = 4;
        return k - since > kTellingPings
                   ? std::min(density, sequel_.density) * lengthPlausibilityOf(k)
                   : density;
    }

    void takeAsFalse(std::size_t k, const Sequel& before) {
        const Ping& ping = trail_.pings[k];
        const double anywhere = habits_.kinds.densityAnywhere(ping);
        // Unless it is at a code, a drift gains nothing by being unlike the other passes, or it
        // would take any outer lane.
        const double as_bed = habits_.isCode(ping.value)
                                  ? lengthPlausibilityOf(k)
                                  : std::min(1.0, support_on_the_way_) * plausibility_;
        for (Hypothesis& last : beam_) {
            const double begins = last.seen * rates_[k] +
                                  last.fresh * kUnlockedChance * habits_.anew_share +
                                  unlocking(last);
            const double begins_hold = last.fresh * kHoldChance * before.leap_chance;
            if (begins_hold > last.held) last.held_since = k - 1;
            last.held =
                (begins_hold + last.held * (1 - kHoldEndChance)) * holdDensity(k, last.held_since);
            last.drifting = as_bed * sequel_.density *
                            (last.fresh * kDriftChance * before.sheer_chance +
                             last.drifting * (1 - kDriftEndChance));
            last.fresh = begins * anywhere;
            last.seen = 0;
        }
    }

    void advance(std::size_t k) {
        const Sequel before = std::exchange(sequel_, sequelAt(k));
        trail_.leap_chances[k] = sequel_.leap_chance;
        plausibility_ = plausibilityOf(k);
        support_on_the_way_ = supportOnTheWay(k, trail_.pings[k].value);
        for (Hypothesis& last : beam_)
            last.outlook = last.course.ahead(trail_.along[k] - last.along, habits_.liveliness);
        const Hypothesis as_true = arrivalAt(k, 1);
        const Hypothesis as_echo =
            habits_.surveyed.is_depth ? arrivalAt(k, 2) : Hypothesis{0, 0, latest_};
        takeAsFalse(k, before);
        latest_ = as_true.course;
        beam_.push_back(as_echo);
        beam_.push_back(as_true);
        prune();
    }

    /// The shares that are kept sum to 1, or else a long trail would lose its weight by degrees.
    void addEdgesTo(const Hypothesis& arrival) {
        constexpr double kLeastShare = 1e-4;
        double sum = 0;
        for (double& weight : weights_) {
            if (!(weight > kLeastShare * arrival.seen)) weight = 0;
            sum += weight;
        }
        for (std::size_t h = 0; h < beam_.size(); ++h) {
            if (weights_[h] > 0)
                edges_.push_back({static_cast<std::uint32_t>(beam_[h].node),
                                  static_cast<std::uint32_t>(arrival.node), weights_[h] / sum});
        }
    }

    /// The latest ping as a true one always stays, since the next may follow on from it.
    void prune() {
        constexpr std::size_t kMostKept = 12;
        double sum = 0;
        for (const Hypothesis& each : beam_) sum += each.weight();
        for (Hypothesis& each : beam_) {
            for (double* weight : {&each.seen, &each.fresh, &each.held, &each.drifting})
                *weight /= sum;
        }
        const auto isSpent = [](const Hypothesis& each) { return !(each.weight() > kLeastWeight); };
        beam_.erase(std::remove_if(beam_.begin(), beam_.end() - 1, isSpent), beam_.end() - 1);
        while (beam_.size() > kMostKept)
            beam_.erase(
                std::ranges::min_element(beam_.begin(), beam_.end() - 1, {}, &Hypothesis::weight));
    }

    bool isPit(double value, double before) const {
        return habits_.surveyed.is_depth &&
               std::abs(value) > std::abs(before) + habits_.surveyed.leap();
    }

    void goBack() {
        // A course goes up as readily as down, but sediment fills a sudden pit and spares a rock.
        constexpr double kPitsRarer = 5;
        // A lock that the trail ends in has only one leap to show for itself.
        constexpr double kUnendedShare = 0.03;
        std::vector<double> chances(2 * trail_.pings.size() + 1);
        double sum = 0;
        for (const Hypothesis& last : beam_) {
            chances[last.node] =
                last.seen + last.fresh + kUnendedShare * (last.held + last.drifting);
            sum += chances[last.node];
        }
        for (auto edge = edges_.rbegin(); edge != edges_.rend(); ++edge)
            chances[edge->from] += edge->share * chances[edge->to];
        double last_true = kNoValue;
        for (std::size_t k = 0; k < trail_.pings.size(); ++k) {
            Ping& ping = trail_.pings[k];
            const double as_true = std::clamp(chances[nodeOf(k, 1)] / sum, 0.0, 1.0);
            const double as_false = (1 - as_true) * (isPit(ping.value, last_true) ? kPitsRarer : 1);
            ping.chance_false = as_false / (as_false + as_true);
            if (!ping.isFalse()) last_true = ping.value;
            const bool is_echo = chances[nodeOf(k, 2)] / sum > (1 - as_true) / 2;
            const double level = !ping.isFalse() ? ping.value : is_echo ? ping.value / 2 : kNoValue;
            ping.field = {level, habits_.liveliness.noise_var};
        }
    }

    static constexpr double kLeastWeight = 1e-8;

    Trail& trail_;
    const Habits& habits_;
    const CoarseField& coarse_;
    std::vector<double> rates_;
    std::vector<float> wild_shares_;
    std::vector<Hypothesis> beam_;
    /// The course that leads to the latest ping, were that true.
    TrackFilter latest_{0, 1, {}};
    Sequel sequel_;
    double plausibility_ = 1;
    double support_on_the_way_ = 1;
    /// The weight of the present ping as a true one.
    double arrived_ = 0;
    std::vector<double> weights_;
    std::vector<Edge> edges_;
};

}  // namespace

void weighTrail(Trail& trail, const Habits& habits, const CoarseField& coarse) {
    Lattice(trail, habits, coarse).judge();
}

}  // namespace transect
