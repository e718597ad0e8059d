#pragma once

#include <map>

#include "core/algorithms/rag/graph.h"
#include "core/mission/algorithm.h"

namespace transect::rag {

struct Options {
    /// The paper's Δ.
    double max_var = 1;
    double first_size_m = 0;
    double least_size_m = 0;
    double largest_size_m = 0;
    /// The level of the t-test.
    double alpha = 0.05;
    Graph::Objective objective = Graph::Objective::Quotient;
    bool spread = true;

    double cellM() const { return least_size_m / 4; }
};

/// One robot running Algorithm 1 on what it has measured and what it has been told.
class Explorer {
public:
    Explorer(int robot, const Setup& setup, const Options& options, Nodes& nodes);

    void noteSample(std::size_t index, std::span<const Sample> samples);
    void receive(int node, std::span<const Sample> samples);
    /// Another robot is sampling this square. The claim lapses unless it is heard again.
    void noteClaim(int robot, const Box& square, double time_s);

    /// Called once the robot has arrived. Gives its next goals, or none if it has nothing to do.
    Route advance(const Situation& situation);
    /// Fits its experts again after samples have moved.
    void refit(std::span<const Sample> samples);

    const Graph& graph() const { return graph_; }
    const std::optional<Box>& claim() const { return target_; }

private:
    Box chooseSquare(Point centre) const;
    Route pattern(const Box& square, Point from, std::span<const Sample> samples) const;
    void createNode(const Box& sampled, std::span<const Sample> samples);
    double predictiveSize(const Node& node, const Box& sampled, const Observations& data) const;
    void modelCompleteNodes(const Node& newest, std::span<const Sample> samples);
    void model(int id, std::span<const Sample> samples);
    std::vector<std::size_t> samplesIn(const Box& box, std::span<const Sample> samples) const;

    int robot_;
    const Setup& setup_;
    const Options& options_;
    Nodes& nodes_;
    Graph graph_;
    std::optional<Box> target_;
    std::map<int, std::pair<Box, double>> claims_;
    /// Its own nodes that are not yet modelled.
    std::vector<int> open_;

    Grid buckets_;
    std::vector<std::vector<std::size_t>> bucket_samples_;
    std::vector<bool> has_sample_;
};

}  // namespace transect::rag
