#pragma once

#include "core/gp/model.h"
#include "core/gp/t_test.h"

namespace transect::rag {

/// A subfield: a square, the samples in it, and the expert that models it.
struct Node {
    enum class State { Covered, Modeled };
    struct Comparison {
        int neighbour = 0;
        TTest test;
    };

    Box square() const { return Box::around(centre, size_m / 2); }

    /// What is shared by radio.
    int owner = 0;
    Point centre;
    double size_m = 0;
    /// Indices of the mission's samples.
    std::vector<std::size_t> samples;
    Prior prior;
    /// The navigable place nearest to its centre.
    Point afloat;

    /// What only its owner has.
    State state = State::Covered;
    ModelPtr expert;
    std::vector<Comparison> comparisons;
    bool retrained = false;
};

/// Every robot's nodes, numbered in the order they were made.
using Nodes = std::vector<Node>;

}  // namespace transect::rag
