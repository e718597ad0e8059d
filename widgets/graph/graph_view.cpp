#include "widgets/graph/graph_view.h"

#include <QHeaderView>
#include <QKeyEvent>

#include "core/base/text.h"
#include "widgets/panels/forms.h"

namespace transect {

int nodeAt(const Overlay& graph, Point place) {
    int best = -1;
    for (int i = 0; i < std::ssize(graph.nodes); ++i) {
        const Overlay::Node& node = graph.nodes[i];
        if (Box::around(node.position, node.size_m / 2).contains(place) &&
            (best < 0 ||
             distance(place, node.position) < distance(place, graph.nodes[best].position)))
            best = i;
    }
    return best;
}

GraphCanvas::GraphCanvas(QWidget* parent) : NavigableView(parent) {
    setAccessibleName("Graph");
    setToolTip("Click a node, or step through them with Page Up and Page Down");
    springs_.setInterval(16);
    connect(&springs_, &QTimer::timeout, this, [this] {
        if (!isVisible() || !layout_.relax(graph())) springs_.stop();
        frame();
    });
    connect(this, &NavigableView::clicked, this, [this](Point place) {
        const std::vector<Point>& places = layout_.places();
        const auto nearest =
            std::ranges::min_element(places, {}, [&](Point p) { return distance(p, place); });
        const bool hit =
            nearest != places.end() &&
            distance(*nearest, place) < std::max(layout_.unit() / 2, 8 / viewport().pixels_per_m);
        emit picked(hit ? static_cast<int>(nearest - places.begin()) : -1);
    });
}

void GraphCanvas::setGraph(std::shared_ptr<const MapState> map, const Region& area,
                           bool by_forces) {
    map_ = map ? std::move(map) : std::make_shared<MapState>();
    area_ = area;
    layout_.follow(graph(), by_forces);
    if (by_forces) springs_.start();
    frame();
}

void GraphCanvas::setGraphStyle(const GraphStyle& style) {
    style_ = style;
    update();
}

void GraphCanvas::frame() {
    setContent(graphBounds(graph(), layout_, area_.bounds()), {10, 26, 10, 10});
    update();
}

void GraphCanvas::showEvent(QShowEvent* /*event*/) {
    springs_.start();
}

void GraphCanvas::keyPressEvent(QKeyEvent* event) {
    const int count = static_cast<int>(graph().nodes.size());
    const int step = event->key() == Qt::Key_PageDown ? 1 : event->key() == Qt::Key_PageUp ? -1 : 0;
    if (step == 0 || count == 0) return NavigableView::keyPressEvent(event);
    emit picked(style_.selected < 0 ? 0 : (style_.selected + step + count) % count);
}

void GraphCanvas::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    const Inks& inks = Inks::current();
    painter.fillRect(rect(), inks.paper);
    if (graph().nodes.empty()) {
        painter.setPen(palette().color(QPalette::PlaceholderText));
        painter.drawText(rect().adjusted(20, 0, -20, 0), Qt::AlignCenter | Qt::TextWordWrap,
                         "An algorithm's graph grows here. Try rag on the example sf2.");
    }
    if (!graph().nodes.empty() && !layout_.isByForces()) {
        painter.setRenderHint(QPainter::Antialiasing);
        const QPainterPath water = viewport().map(area_.parts());
        painter.fillPath(water, inks.water);
        painter.strokePath(water, QPen(inks.line, 1));
    }
    paintGraph(painter, graph(), layout_, style_, viewport(), inks);
    paintGraphKey(&painter, graph(), style_, QRectF(rect()).adjusted(10, 4, -4, 0), inks);
}

GraphView::GraphView(QWidget* parent)
    : QWidget(parent),
      canvas_(new GraphCanvas),
      layout_(new QComboBox),
      colour_(new QComboBox),
      details_(readOnlyTable({"", ""})) {
    layout_->addItems({"Map layout", "Force layout"});
    layout_->setObjectName("layout");
    layout_->setAccessibleName("Layout");
    colour_->addItems({"By robot", "By state"});
    colour_->setAccessibleName("Colour");
    details_->setObjectName("node");
    details_->setAccessibleName("The chosen node");
    details_->horizontalHeader()->hide();
    details_->hide();
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins({});
    column->setSpacing(0);
    QHBoxLayout* menus = rowOf({layout_, colour_, nullptr});
    menus->setContentsMargins(8, 2, 8, 4);
    column->addLayout(menus);
    column->addWidget(canvas_, 1);
    column->addWidget(details_);
    for (QComboBox* menu : {layout_, colour_})
        connect(menu, &QComboBox::currentIndexChanged, this, &GraphView::refresh);
    connect(canvas_, &GraphCanvas::picked, this, &GraphView::select);
}

void GraphView::setGraph(std::shared_ptr<const MapState> map, const Region& area) {
    if (map == map_ && area.parts() == area_.parts()) return;
    map_ = std::move(map);
    area_ = area;
    if (!map_ || selected_ >= std::ssize(map_->overlay.nodes)) select(-1);
    refresh();
}

void GraphView::select(int node) {
    if (selected_ == node) return;
    selected_ = node;
    refresh();
    emit selected(node);
}

void GraphView::refresh() {
    canvas_->setGraph(map_, area_, layout_->currentIndex() == 1);
    canvas_->setGraphStyle({colour_->currentIndex() == 1, selected_});
    details_->setVisible(selected_ >= 0);
    if (selected_ < 0) return;
    const Overlay::Node& node = canvas_->graph().nodes[selected_];
    QList<QStringList> rows{{QString("Node %1").arg(selected_ + 1),
                             QString("robot %1, %2").arg(node.robot + 1).arg(qt(node.state))},
                            {"Size", qt(formatDistance(node.size_m))}};
    for (const auto& [name, value] : node.details) rows << QStringList{qt(name), qt(value)};
    setRows(details_, rows);
    fitHeight(details_, 5);
}

}  // namespace transect
