#include "widgets/graph/graph_painter.h"

#include <map>

#include "widgets/canvas/map_key.h"
#include "widgets/plots/plot.h"
#include "widgets/style/colour_map.h"

namespace transect {
namespace {

/// As a share of the side of its square.
constexpr double kNodeRadius = 0.17;

struct Group {
    QString name;
    QColor colour;
    std::vector<int> nodes;
};

std::vector<Group> groupsOf(const Overlay& graph, const GraphStyle& style) {
    std::map<std::pair<int, std::string_view>, std::vector<int>> members;
    for (int i = 0; i < std::ssize(graph.nodes); ++i) {
        const Overlay::Node& node = graph.nodes[i];
        members[style.by_state ? std::pair(0, std::string_view(node.state))
                               : std::pair(node.robot, std::string_view())]
            .push_back(i);
    }
    std::vector<Group> groups;
    for (auto& [key, nodes] : members) {
        // RAG's last state keeps its colour when the first is gone.
        const QColor of_state =
            seriesColour(key.second == "MODELED" ? 0 : static_cast<int>(groups.size()) + 1);
        groups.push_back({style.by_state ? qt(key.second) : QString("Robot %1").arg(key.first + 1),
                          style.by_state ? of_state : robotColour(key.first), std::move(nodes)});
    }
    return groups;
}

}  // namespace

Box graphBounds(const Overlay& graph, const GraphLayout& layout, const Box& area) {
    Box bounds = layout.isByForces() && !graph.nodes.empty() ? Box() : area;
    for (std::size_t node = 0; node < graph.nodes.size(); ++node) {
        const Box disk =
            Box::around(layout.places()[node], 1.3 * kNodeRadius * graph.nodes[node].size_m);
        bounds.add(disk.min);
        bounds.add(disk.max);
    }
    return bounds;
}

void paintGraph(QPainter& painter, const Overlay& graph, const GraphLayout& layout,
                const GraphStyle& style, const Viewport& view, const Inks& inks) {
    const QPolygonF places = view.map(layout.places());
    const auto radiusOf = [&](int node) {
        return std::max(1.0, kNodeRadius * graph.nodes[node].size_m * view.pixels_per_m);
    };
    const QRectF shown = view.rect.adjusted(-60, -60, 60, 60);
    const auto in_view =
        std::ranges::count_if(places, [&](QPointF p) { return shown.contains(p); });
    // With thousands in view a node is a few pixels, and plain squares are many times faster.
    const bool crowded = in_view > 1200 && painter.device()->devType() == QInternal::Widget;
    painter.setRenderHint(QPainter::Antialiasing, !crowded);

    QList<QLineF> edges;
    QList<QLineF> chosen;
    for (const auto& [a, b] : graph.edges) {
        if (shown.contains(places[a]) || shown.contains(places[b]))
            (a == style.selected || b == style.selected ? chosen : edges)
                << QLineF(places[a], places[b]);
    }
    painter.setPen(QPen(QColor(150, 156, 164), 0.7));
    painter.drawLines(edges);
    painter.setPen(QPen(inks.text, 1.8));
    painter.drawLines(chosen);
    painter.setPen(Qt::NoPen);
    for (const Group& group : groupsOf(graph, style)) {
        painter.setBrush(group.colour);
        for (const int node : group.nodes) {
            if (!shown.contains(places[node])) continue;
            const double radius = radiusOf(node);
            if (crowded) {
                painter.fillRect(
                    QRectF(places[node] - QPointF(radius, radius), QSizeF(2 * radius, 2 * radius)),
                    group.colour);
            } else {
                painter.drawEllipse(places[node], radius, radius);
            }
        }
    }
    if (style.selected < 0 || style.selected >= places.size()) return;
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setBrush(Qt::NoBrush);
    painter.setPen(QPen(inks.alarm, 2));
    painter.drawEllipse(places[style.selected], radiusOf(style.selected) + 3,
                        radiusOf(style.selected) + 3);
}

double paintGraphKey(QPainter* painter, const Overlay& graph, const GraphStyle& style,
                     const QRectF& rect, const Inks& inks) {
    constexpr std::size_t kMostGroups = 10;
    std::vector<KeyEntry> key;
    for (const Group& group : groupsOf(graph, style))
        key.push_back({group.name, KeyEntry::Shape::Point, group.colour});
    return key.size() > kMostGroups ? 0 : paintKey(painter, key, rect, inks);
}

}  // namespace transect
