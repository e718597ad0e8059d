// Masaba and Quattrini Li, "Multi-Robot Adaptive Sampling based on Mixture of Experts Approach to
// Modeling Non-Stationary Spatial Fields".
#include "core/algorithms/built_in.h"
#include "core/algorithms/online_mapping.h"
#include "core/algorithms/rag/explorer.h"
#include "core/algorithms/rag/stitched_map.h"
#include "core/base/text.h"
#include "core/mission/radio.h"

namespace transect::rag {
namespace {

/// With numbers of four bytes: a node's owner, centre, size and four hyperparameters; a square.
constexpr std::size_t kNodeBytes = 32;
constexpr std::size_t kClaimBytes = 12;

Options optionsOf(const Setup& setup, const Arguments& arguments) {
    Options options;
    options.max_var =
        arguments.optional("max_var").value_or(guessPrior(setup).kernel.signal_var / 100);
    options.least_size_m = arguments.optional("least_size_m")
                               .value_or(std::clamp(12 * setup.sampleSpacingM(),
                                                    setup.scaleM() / 200, setup.scaleM() / 8));
    options.largest_size_m =
        arguments.optional("largest_size_m").value_or(2.5 * options.least_size_m);
    if (options.largest_size_m < options.least_size_m)
        fail("largest_size_m is {}, but must be at least least_size_m, which is {}",
             options.largest_size_m, options.least_size_m);
    options.first_size_m =
        std::clamp(arguments.optional("first_size_m").value_or(1.5 * options.least_size_m),
                   options.least_size_m, options.largest_size_m);
    options.alpha = arguments.number("alpha");
    options.objective = arguments.choice("objective") == "product" ? Graph::Objective::Product
                                                                   : Graph::Objective::Quotient;
    options.spread = arguments.flag("spread");
    return options;
}

std::vector<std::pair<std::string, std::string>> detailsOf(const Node& node) {
    std::vector<std::pair<std::string, std::string>> details{
        {"Samples", std::to_string(node.samples.size())},
        {"Length scale", formatDistance(node.prior.kernel.length_scale)},
        {"Signal variance", formatNumber(node.prior.kernel.signal_var)},
        {"Noise variance", formatNumber(node.prior.noise_var)}};
    if (node.state == Node::State::Modeled)
        details.emplace_back("Retrained", node.retrained ? "yes" : "no");
    for (const auto& [neighbour, test] : node.comparisons)
        details.emplace_back(fmt::format("t-test with {}", neighbour + 1),
                             fmt::format("t {:.2f}, p {:.2g}", test.t, test.p));
    return details;
}

class Rag final : public Algorithm {
public:
    Rag(const Setup& setup, const Arguments& arguments)
        : options_(optionsOf(setup, arguments)),
          unknown_(guessPrior(setup)),
          radio_(setup),
          is_radio_perfect_(setup.radio.isPerfect()),
          heard_s_(setup.robots(), std::vector<double>(setup.robots(), -kInfinity)),
          map_(1.5 * options_.cellM()),
          sent_(setup.robots(), std::vector<std::size_t>(setup.robots(), 0)) {
        for (int robot = 0; robot < setup.robots(); ++robot)
            explorers_.emplace_back(robot, setup, options_, nodes_);
    }

    std::vector<Order> step(const Situation& situation) override {
        for (std::size_t i = situation.samples.size() - situation.fresh;
             i < situation.samples.size(); ++i) {
            const Sample& sample = situation.samples[i];
            explorers_[sample.robot % explorers_.size()].noteSample(i, situation.samples);
            unknown_.mean += (sample.value - unknown_.mean) / real(i + 1);
        }
        std::vector<Order> orders;
        for (int robot = 0; robot < std::ssize(explorers_); ++robot) {
            if (situation.corrected) explorers_[robot].refit(situation.samples);
            if (situation.robots[robot].needsRoute()) {
                if (Route goals = explorers_[robot].advance(situation); !goals.empty())
                    orders.push_back({robot, std::move(goals)});
            }
            heard_s_[robot][robot] = situation.time_s;
            broadcast(robot, situation);
        }
        done_ = true;
        for (std::size_t robot = 0; robot < explorers_.size(); ++robot) {
            done_ = done_ && (!situation.robots[robot].isActive() ||
                              (explorers_[robot].graph().isFull() && !explorers_[robot].claim()));
        }
        return orders;
    }

    bool isDone() const override { return done_; }
    Prediction predict(std::span<const Point> points) override {
        return map_.predict(nodes_, points, unknown_);
    }

    Overlay overlay() const override {
        Overlay overlay;
        if (!is_radio_perfect_) overlay.heard_s = heard_s_;
        for (int id = 0; id < std::ssize(nodes_); ++id) {
            const Node& node = nodes_[id];
            overlay.nodes.push_back({node.centre, node.size_m, node.owner,
                                     node.state == Node::State::Modeled ? "MODELED" : "COVERED",
                                     detailsOf(node)});
            for (const int other : explorers_[node.owner].graph().neighbours(id)) {
                if (other < id || !explorers_[nodes_[other].owner].graph().knows(id))
                    overlay.edges.emplace_back(other, id);
            }
        }
        return overlay;
    }

    std::vector<Readout> readouts() const override {
        const auto modeled = std::ranges::count(nodes_, Node::State::Modeled, &Node::state);
        std::vector<Readout> list{{"nodes", "All", "Nodes", real(nodes_.size())},
                                  {"modeled_nodes", "Modelled", "Nodes", real(modeled)}};
        if (explorers_.size() > 1)
            std::ranges::copy(radio_.tally().readouts(), std::back_inserter(list));
        return list;
    }

private:
    /// Line 10. A robot passes on every node it knows, and repeats one that was lost.
    void broadcast(int from, const Situation& situation) {
        const Explorer& sender = explorers_[from];
        for (int to = 0; to < std::ssize(explorers_); ++to) {
            if (to == from) continue;
            const auto delivers = [&](std::size_t bytes) {
                return radio_.delivers(situation.robots[from].position,
                                       situation.robots[to].position, bytes);
            };
            for (std::size_t& sent = sent_[from][to]; sent < sender.graph().known().size();
                 ++sent) {
                const int node = sender.graph().known()[sent];
                if (explorers_[to].graph().knows(node)) continue;
                const std::vector<std::size_t>& samples = nodes_[node].samples;
                if (!delivers(kNodeBytes + samples.size() * message_bytes::kSample)) break;
                explorers_[to].receive(node, situation.samples);
                for (const Sample& sample : pick(situation.samples, samples)) {
                    double& heard_s = heard_s_[to][sample.robot % explorers_.size()];
                    heard_s = std::max(heard_s, sample.time_s);
                }
            }
            if (sender.claim() && situation.robots[from].isActive() && delivers(kClaimBytes))
                explorers_[to].noteClaim(from, *sender.claim(), situation.time_s);
        }
    }

    Options options_;
    Prior unknown_;
    Radio radio_;
    bool is_radio_perfect_;
    /// The time of the last sample that each robot has had in a node of each other.
    std::vector<std::vector<double>> heard_s_;
    Nodes nodes_;
    std::vector<Explorer> explorers_;
    StitchedMap map_;
    /// How many of its known nodes each robot has got through to each other.
    std::vector<std::vector<std::size_t>> sent_;
    bool done_ = false;
};

}  // namespace
}  // namespace transect::rag

namespace transect {

AlgorithmInfo ragAlgorithm() {
    using P = Parameter;
    return {
        "rag",
        "Each robot grows a graph of local experts, with smaller nodes where the field is rough "
        "(Masaba and Quattrini Li).",
        {P::number("max_var", "Variance bound", "", 1e-20, 1e20, {},
                   "The accuracy that sets each node's size (Δ). By default, 25 times the sensor's "
                   "variance."),
         P::number(
             "least_size_m", "Least node", "m", 1e-3, 1e8, {},
             "The floor on a node's side L. By default, 12 times the distance between readings."),
         P::number("largest_size_m", "Largest node", "m", 1e-3, 1e8, {},
                   "The cap on L. By default, 2.5 times the floor."),
         P::number("first_size_m", "First node", "m", 1e-3, 1e8, {},
                   "The side of the first square sampled (L₀). By default, 1.5 times the floor."),
         P::number("alpha", "t-test level", "", 0, 1, 0.05,
                   "A node is retrained if a neighbour's mean differs at this level."),
         P::choice(
             "objective", "Next centre", {"quotient", "product"},
             "Minimise distance divided by links, or distance times links as Eq. 10 is printed."),
         P::flag("spread", "Spread squares", true,
                 "Shift each new square so that it covers the most new water.")},
        false,
        construct<rag::Rag>,
        RadioUse::OwnMessages};
}

}  // namespace transect
