#pragma once

#include <string>
#include <vector>

#include "core/geo/region.h"

namespace transect {

/// An algorithm's inner state as plain data, so that no view need know any algorithm.
/// A `robot` of -1 means the whole team.
struct Overlay {
    struct Marker {
        enum class Kind { Basis, Site, Centroid };
        Point position;
        Kind kind = Kind::Site;
        int robot = -1;
    };
    struct Cell {
        std::vector<Polygon> parts;
        int robot = -1;
    };
    struct Line {
        Path points;
        int robot = -1;
    };
    struct Node {
        Point position;
        /// The side of its square.
        double size_m = 0;
        int robot = -1;
        std::string state;
        /// Lines of name and value, shown when the node is picked.
        std::vector<std::pair<std::string, std::string>> details;
    };

    std::vector<Marker> markers;
    std::vector<Disk> disks;
    std::vector<Cell> cells;
    std::vector<Node> nodes;
    std::vector<std::pair<int, int>> edges;
    std::vector<Line> lines;
    /// What the robots have fenced off as too shallow. They overlap each other and the land.
    std::vector<Disk> shoals;
    /// Under an imperfect radio, robot i has robot j's samples up to the time `heard_s[i][j]`.
    std::vector<std::vector<double>> heard_s;
};

/// A number that an algorithm wants plotted over time. Readouts with one `plot` share its axis.
struct Readout {
    std::string key;
    std::string label;
    std::string plot;
    double value = 0;
};

}  // namespace transect
