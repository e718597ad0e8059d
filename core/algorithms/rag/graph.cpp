#include "core/algorithms/rag/graph.h"

#include <boost/graph/adjacency_list.hpp>

#include <unordered_map>

namespace transect::rag {

struct Graph::Data {
    const Nodes& nodes;
    Region water;
    double largest_m;

    Grid cells;
    std::vector<bool> uncovered;
    std::size_t uncovered_count = 0;
    /// The paper's I(x): the nodes that a node here would be joined to.
    std::vector<int> links;

    boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS> graph;
    std::vector<int> known;
    std::unordered_map<int, std::size_t> vertex_of;
    Grid districts;
    std::vector<std::vector<int>> residents;

    template <typename Visit>
    void forNodesNear(Point p, Visit visit) const {
        districts.forCellsIn(Box::around(p, largest_m), [&](std::size_t district) {
            std::ranges::for_each(residents[district], visit);
        });
    }
};

Graph::Graph(const Nodes& nodes, Region water, double cell_m, double largest_m)
    : data_(new Data{nodes, std::move(water), largest_m}) {
    Data& data = *data_;
    data.cells = Grid::covering(data.water.bounds(), cell_m);
    data.links.resize(data.cells.size());
    for (std::size_t cell = 0; cell < data.cells.size(); ++cell) {
        data.uncovered.push_back(
            data.water.touches(Box::around(data.cells.centre(cell), 0.49 * cell_m)));
        data.uncovered_count += data.uncovered.back() ? 1 : 0;
    }
    data.districts = Grid::covering(data.water.bounds(), largest_m);
    data.residents.resize(data.districts.size());
}

Graph::Graph(Graph&&) noexcept = default;
Graph::~Graph() = default;

bool Graph::knows(int node) const {
    return data_->vertex_of.contains(node);
}
const std::vector<int>& Graph::known() const {
    return data_->known;
}
bool Graph::isFull() const {
    return data_->uncovered_count == 0;
}

void Graph::add(int id) {
    Data& data = *data_;
    const Node& node = data.nodes[id];
    const std::size_t vertex = data.vertex_of[id] = boost::add_vertex(data.graph);
    data.known.push_back(id);
    data.forNodesNear(node.centre, [&](int other) {
        const Node& near = data.nodes[other];
        if (distance(node.centre, near.centre) <= std::max(node.size_m, near.size_m) &&
            data.water.isClear(node.afloat, near.afloat))
            boost::add_edge(vertex, data.vertex_of.at(other), data.graph);
    });
    data.residents[data.districts.cellAt(node.centre)].push_back(id);
    data.cells.forCellsIn(Box::around(node.centre, node.size_m), [&](std::size_t cell) {
        const Point centre = data.cells.centre(cell);
        if (distance(centre, node.centre) <= node.size_m) ++data.links[cell];
        if (!data.uncovered[cell] || !node.square().contains(centre)) return;
        data.uncovered[cell] = false;
        --data.uncovered_count;
    });
}

std::vector<int> Graph::neighbours(int node) const {
    std::vector<int> list;
    for (const std::size_t vertex : boost::make_iterator_range(
             boost::adjacent_vertices(data_->vertex_of.at(node), data_->graph)))
        list.push_back(data_->known[vertex]);
    return list;
}

std::optional<int> Graph::nearest(Point p) const {
    std::optional<int> best;
    data_->forNodesNear(p, [&](int node) {
        if (!best ||
            distance(data_->nodes[node].centre, p) < distance(data_->nodes[*best].centre, p))
            best = node;
    });
    return best;
}

std::size_t Graph::uncoveredIn(const Box& box) const {
    std::size_t count = 0;
    data_->cells.forCellsIn(box, [&](std::size_t cell) {
        count += data_->uncovered[cell] && box.contains(data_->cells.centre(cell)) ? 1 : 0;
    });
    return count;
}

bool Graph::isComplete(int node) const {
    return uncoveredIn(Box::around(data_->nodes[node].centre, data_->nodes[node].size_m)) == 0;
}

std::optional<Point> Graph::nextCentre(Point robot, Objective objective,
                                       std::span<const Box> claimed) const {
    const Data& data = *data_;
    // As printed, Eq. 10 is least wherever I(x) is 0. Such places count only when no others are
    // left.
    constexpr double kUnlinked = 1e6;
    for (double reach = 2 * data.largest_m;; reach *= 2) {
        std::optional<Point> best;
        double least = kInfinity;
        data.cells.forCellsIn(Box::around(robot, reach), [&](std::size_t cell) {
            if (!data.uncovered[cell]) return;
            const Point p = data.cells.centre(cell);
            const int links = data.links[cell];
            double cost = distance(robot, p) * (links == 0                        ? kUnlinked
                                                : objective == Objective::Product ? links
                                                                                  : 1.0 / links);
            if (cost >= least ||
                std::ranges::any_of(claimed, [&](const Box& square) { return square.contains(p); }))
                return;
            // The way round an island is longer than the line.
            if (data.water.contains(p) && !data.water.isClear(robot, p)) cost *= 3;
            if (cost < least) {
                least = cost;
                best = p;
            }
        });
        if (best || reach > data.cells.bounds.diagonal()) return best;
    }
}

}  // namespace transect::rag
