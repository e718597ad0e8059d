#include "app/gui/view_layout.h"

#include <QEvent>
#include <QScopedValueRollback>
#include <QVBoxLayout>

namespace transect {
namespace {

/// A layout that was saved with other docks is not restored.
constexpr int kLayoutVersion = 2;
/// A view gets cramped before it makes the window larger than the screen.
constexpr QSize kLeastViewSize(220, 120);

}  // namespace

ViewLayout::ViewLayout(QMainWindow& window, QWidget* map)
    : window_(window), map_(map), views_{map} {
    tabs_->setObjectName("views");
    tabs_->setAccessibleName("The view in the centre");
    tabs_->setDrawBase(false);
    tabs_->setExpanding(false);
    tabs_->addTab("Map");
    stack_->addWidget(map);
    stack_->setMinimumSize(kLeastViewSize);
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins({});
    column->setSpacing(0);
    column->addWidget(tabs_);
    column->addWidget(stack_, 1);
    connect(tabs_, &QTabBar::currentChanged, this,
            [this](int tab) { showInCentre(views_.at(tab)); });

    window.setCorner(Qt::BottomLeftCorner, Qt::LeftDockWidgetArea);
    window.setCorner(Qt::BottomRightCorner, Qt::RightDockWidgetArea);
    window.setDockOptions(window.dockOptions() | QMainWindow::GroupedDragging);
    window.setTabPosition(Qt::AllDockWidgetAreas, QTabWidget::North);

    // It waits until the user has let go of the window's edge.
    constexpr int kSettledMs = 300;
    resized_.setSingleShot(true);
    resized_.setInterval(kSettledMs);
    connect(&resized_, &QTimer::timeout, this, &ViewLayout::followWindowSize);
    connect(this, &ViewLayout::centreChanged, &resized_, qOverload<>(&QTimer::start));
    window.installEventFilter(this);
}

bool ViewLayout::eventFilter(QObject* /*watched*/, QEvent* event) {
    if (event->type() == QEvent::Resize) resized_.start();
    return false;
}

void ViewLayout::followWindowSize() {
    if (cover_ || isSmall() == is_arranged_small_) return;
    QWidget* view = centre();
    if (isSmall()) large_layout_ = save();
    restore(large_layout_);
    showInCentre(view);
}

QDockWidget* ViewLayout::addView(const QString& title, QWidget* view) {
    views_ << view;
    view->setMinimumSize(kLeastViewSize);
    tabs_->setTabToolTip(tabs_->addTab(title), "Show it in the centre");
    return addPanel(title, view);
}

QDockWidget* ViewLayout::addPanel(const QString& title, QWidget* panel) {
    auto* dock = new QDockWidget(title, &window_);
    dock->setObjectName(title);
    dock->setWidget(panel);
    connect(dock, &QDockWidget::visibilityChanged, this,
            [this, dock](bool is_in_front) { followDock(dock, is_in_front); });
    connect(dock, &QDockWidget::visibilityChanged, this, &ViewLayout::fitTitleBars,
            Qt::QueuedConnection);
    docks_ << dock;
    homes_[panel] = dock;
    return dock;
}

void ViewLayout::fitTitleBars() {
    for (QDockWidget* dock : std::as_const(docks_)) {
        if (dock->objectName() == "Workbench" || dock->isHidden()) continue;
        const bool has_tab =
            !dock->isFloating() &&
            !std::ranges::all_of(window_.tabifiedDockWidgets(dock), &QWidget::isHidden);
        if (has_tab == (dock->titleBarWidget() != nullptr)) continue;
        if (dock->titleBarWidget()) dock->titleBarWidget()->deleteLater();
        dock->setTitleBarWidget(has_tab ? new QWidget : nullptr);
    }
}

void ViewLayout::followDock(QDockWidget* dock, bool is_in_front) {
    in_front_.remove(dock);
    if (is_in_front) in_front_ << dock;
    // The user has asked for a dock whose view is away, or for any while the window is covered.
    if (is_in_front && !is_arranging_ && (cover_ || !dock->widget()))
        QMetaObject::invokeMethod(this, &ViewLayout::showMap, Qt::QueuedConnection);
}

QDockWidget* ViewLayout::dock(const QString& title) const {
    return *std::ranges::find(docks_, title, &QObject::objectName);
}

bool ViewLayout::isSmall() const {
    // Any less, and docks on three sides leave the map no room.
    return window_.width() < 1200 || window_.height() < 640;
}

void ViewLayout::showInCentre(QWidget* view) {
    QWidget* before = centre();
    if (view == before) return;
    if (view != map_) {
        if (homes_.contains(view)) homes_[view]->setWidget(nullptr);
        stack_->addWidget(view);
    }
    stack_->setCurrentWidget(view);
    if (before != map_) stack_->removeWidget(before);
    if (homes_.contains(before)) {
        homes_[before]->setWidget(before);
        before->show();
    }
    if (cover_ == before) std::exchange(cover_, nullptr)->deleteLater();
    const QSignalBlocker quiet(tabs_);
    tabs_->setVisible(!cover_);
    if (!cover_) tabs_->setCurrentIndex(static_cast<int>(views_.indexOf(view)));
    hideOnly(unwantedDocks());
    emit centreChanged();
}

void ViewLayout::cover(QWidget* page) {
    showMap();
    cover_ = page;
    showInCentre(page);
}

void ViewLayout::setIdle(const QList<QWidget*>& views) {
    if (views == idle_) return;
    idle_ = views;
    hideOnly(unwantedDocks());
}

QSet<QDockWidget*> ViewLayout::unwantedDocks() const {
    QDockWidget* vacated = homes_.value(centre());
    const auto isBelow = [this](QDockWidget* dock) {
        return dock && window_.dockWidgetArea(dock) == Qt::BottomDockWidgetArea;
    };
    // A view from below has come for the height.
    const bool needs_height = isSmall() || isBelow(vacated);
    QSet<QDockWidget*> unwanted;
    for (QDockWidget* dock : docks_) {
        QWidget* content = homes_.key(dock);
        // The tabs above the map still reach every view.
        const bool lacks_room =
            (needs_height && isBelow(dock)) || (isSmall() && views_.contains(content));
        const bool is_spare = cover_ || idle_.contains(content) || lacks_room;
        if (dock == vacated || (is_spare && !dock->isFloating())) unwanted << dock;
    }
    return unwanted;
}

void ViewLayout::hideOnly(const QSet<QDockWidget*>& unwanted) {
    const QScopedValueRollback arranging(is_arranging_, true);
    const QSet<QDockWidget*> was_in_front = in_front_;
    QList<QDockWidget*> to_raise;
    for (QDockWidget* dock : std::as_const(docks_)) {
        const bool is_newly_unwanted =
            unwanted.contains(dock) && (!unwanted_.contains(dock) || !dock->widget());
        if (is_newly_unwanted && !dock->isHidden()) {
            put_away_[dock] = was_in_front.contains(dock);
            dock->hide();
        } else if (!unwanted.contains(dock) && put_away_.contains(dock)) {
            dock->show();
            if (put_away_.take(dock)) to_raise << dock;
        }
    }
    unwanted_ = unwanted;
    for (QDockWidget* dock : std::as_const(to_raise)) dock->raise();
}

void ViewLayout::reset() {
    const QSize size = window_.size();
    const bool is_small = isSmall();
    is_arranged_small_ = is_small;
    showMap();
    hideOnly({});
    const auto place = [this](Qt::DockWidgetArea area, const QStringList& tabs) {
        for (const QString& title : tabs) {
            dock(title)->setFloating(false);
            window_.removeDockWidget(dock(title));
            window_.addDockWidget(area, dock(title));
            if (title != tabs.front()) window_.tabifyDockWidget(dock(tabs.front()), dock(title));
            dock(title)->show();
        }
        dock(tabs.front())->raise();
        in_front_ << dock(tabs.front());
    };
    in_front_.clear();
    // In a stack, a panel of fixed height would hold the others to it.
    dock("Layers")->widget()->setSizePolicy(QSizePolicy::Preferred,
                                            is_small ? QSizePolicy::Preferred : QSizePolicy::Fixed);
    if (is_small) {
        place(Qt::LeftDockWidgetArea, {"Workbench", "Layers", "Hardware"});
        place(Qt::RightDockWidgetArea, {"Uncertainty", "3D", "Graph"});
    } else {
        place(Qt::LeftDockWidgetArea, {"Workbench"});
        place(Qt::LeftDockWidgetArea, {"Layers"});
        place(Qt::RightDockWidgetArea, {"Uncertainty"});
        place(Qt::RightDockWidgetArea, {"3D", "Graph", "Hardware"});
        window_.resizeDocks({dock("Uncertainty"), dock("3D")}, {100, 150}, Qt::Vertical);
    }
    place(Qt::BottomDockWidgetArea, {"Plots", "Trace", "Compare", "Profile"});
    const int left = is_small ? 310 : 296;
    const int right = is_small ? 290 : std::max(330, window_.width() / 4);
    window_.resizeDocks({dock("Workbench"), dock("Uncertainty")}, {left, right}, Qt::Horizontal);
    window_.resizeDocks({dock("Plots")}, {window_.height() * 2 / 7}, Qt::Vertical);
    hideOnly(unwantedDocks());
    // With every dock open for a moment, the window may have grown.
    window_.layout()->activate();
    window_.resize(size);
}

QByteArray ViewLayout::save() {
    showMap();
    hideOnly({});
    return window_.saveState(kLayoutVersion);
}

void ViewLayout::restore(const QByteArray& state) {
    reset();
    // A layout from a larger screen would not fit.
    if (isSmall()) return;
    hideOnly({});
    window_.restoreState(state, kLayoutVersion);
    hideOnly(unwantedDocks());
}

}  // namespace transect
