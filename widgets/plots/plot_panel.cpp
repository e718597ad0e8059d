#include "widgets/plots/plot_panel.h"

namespace transect {

PlotPanel::PlotPanel(QStringList keys, QWidget* parent)
    : QWidget(parent), wanted_(std::move(keys)) {
    setBackgroundRole(QPalette::Base);
    setAutoFillBackground(true);
    grid_->setContentsMargins(8, 5, 8, 0);
    grid_->setVerticalSpacing(0);
    for (int i = 0; i < wanted_.size(); ++i) {
        auto* menu = menus_.emplace_back(new QComboBox);
        auto* view = views_.emplace_back(new PlotView);
        auto* save = save_buttons_.emplace_back(new QToolButton);
        menu->setAccessibleName(QString("Plot %1").arg(i + 1));
        menu->setSizeAdjustPolicy(QComboBox::AdjustToContents);
        save->setIcon(icon("figure"));
        save->setAutoRaise(true);
        save->setToolTip("Export this plot or its numbers");
        save->setAccessibleName(save->toolTip());
        grid_->addWidget(menu, 0, 2 * i);
        grid_->addWidget(save, 0, 2 * i + 1, Qt::AlignLeft);
        grid_->addWidget(view, 1, 2 * i, 1, 2);
        grid_->setColumnStretch(2 * i + 1, 1);
        connect(view, &PlotView::picked, this, &PlotPanel::picked);
        connect(view, &PlotView::zoomChanged, this, [this] {
            stale_ = source_ ? views_.size() : 0;
            timer_.start();
        });
        connect(save, &QToolButton::clicked, this, [this, menu] {
            if (source_) emit exportRequested(source_(menu->currentData().toString(), 0));
        });
        connect(menu, &QComboBox::activated, this, [this, menu, i] {
            wanted_[i] = menu->currentData().toString();
            next_ = i;
            stale_ = views_.size();
            timer_.start();
        });
    }
    timer_.setInterval(40);
    connect(&timer_, &QTimer::timeout, this, &PlotPanel::redrawNext);
}

void PlotPanel::setSource(Source source, const std::vector<PlotChoice>& choices) {
    source_ = std::move(source);
    QStringList keys;
    for (const PlotChoice& choice : choices) keys << choice.key;
    if (offered_ != keys) {
        offered_ = keys;
        QStringList taken = wanted_;
        for (int i = 0; i < wanted_.size(); ++i) {
            menus_[i]->clear();
            for (const PlotChoice& choice : choices) menus_[i]->addItem(choice.title, choice.key);
            const auto unused = std::ranges::find_if(
                keys, [&](const QString& key) { return !taken.contains(key); });
            const qsizetype place =
                keys.contains(wanted_[i]) ? keys.indexOf(wanted_[i]) : unused - keys.begin();
            menus_[i]->setCurrentIndex(static_cast<int>(std::min(place, keys.size() - 1)));
            taken << menus_[i]->currentData().toString();
        }
    }
    stale_ = views_.size();
    if (!timer_.isActive()) timer_.start();
}

void PlotPanel::want(const QString& key) {
    if (std::exchange(wanted_.back(), key) != key) offered_.clear();
}

void PlotPanel::setPlaceholder(const QString& text) {
    for (PlotView* view : views_) view->setPlaceholder(text);
}

std::vector<std::pair<QString, Plot>> PlotPanel::allPlots() const {
    std::vector<std::pair<QString, Plot>> plots;
    for (int i = 0; i < offered_.size(); ++i)
        plots.emplace_back(menus_.front()->itemText(i), source_(offered_[i], 0));
    return plots;
}

void PlotPanel::resizeEvent(QResizeEvent* /*event*/) {
    // In less, the labels of a plot's ticks run into each other.
    constexpr int kLeastPlotWidth = 200;
    for (int i = 1; i < wanted_.size(); ++i) {
        const bool has_room = width() >= (i + 1) * kLeastPlotWidth;
        menus_[i]->setVisible(has_room);
        save_buttons_[i]->setVisible(has_room);
        views_[i]->setVisible(has_room);
        grid_->setColumnStretch(2 * i + 1, has_room ? 1 : 0);
    }
}

void PlotPanel::showEvent(QShowEvent* /*event*/) {
    timer_.start();
}

void PlotPanel::redrawNext() {
    // A few for each pixel, and more once the user looks closer.
    constexpr std::size_t kUsualPoints = 2500;
    constexpr std::size_t kZoomedPoints = 30'000;
    if (stale_ == 0) return timer_.stop();
    // To Qt, a dock behind another tab is visible too.
    if (visibleRegion().isEmpty()) return;
    --stale_;
    const std::size_t index = std::exchange(next_, (next_ + 1) % views_.size());
    views_[index]->setPlot(source_(menus_[index]->currentData().toString(),
                                   views_[index]->isZoomed() ? kZoomedPoints : kUsualPoints));
}

}  // namespace transect
