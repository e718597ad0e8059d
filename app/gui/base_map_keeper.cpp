#include "app/gui/base_map_keeper.h"

#include <QThreadPool>

namespace transect {
namespace {

constexpr int kSettleMs = 200;
/// The resolution of the whole area, which stands in wherever the view has just moved to.
constexpr double kOverviewPixels = 1200;
constexpr qint64 kCacheBytes = qint64{500} << 20;

}  // namespace

BaseMapKeeper::BaseMapKeeper(const MapCanvas& canvas) : canvas_(canvas) {
    settle_.setSingleShot(true);
    settle_.setInterval(kSettleMs);
    connect(&settle_, &QTimer::timeout, this, &BaseMapKeeper::refresh);
    connect(&canvas, &MapCanvas::viewMoved, &settle_, qOverload<>(&QTimer::start));
    connect(&job_, &LatestJob::failed, this, [this](const QString& message) {
        // It would fail again at every move.
        unreadable_ = order_.image;
        startOver();
        emit failed(message);
    });
}

void BaseMapKeeper::setImage(const std::filesystem::path& image) {
    if (order_.image == image) return;
    order_.image = image;
    unreadable_.clear();
    startOver();
}

void BaseMapKeeper::setTiles(std::optional<TileSource> tiles) {
    order_.tiles = std::move(tiles);
    fetcher_ = order_.tiles ? std::make_unique<TileFetcher>(*order_.tiles) : nullptr;
    has_warned_ = false;
    startOver();
    if (!fetcher_) return;
    QThreadPool::globalInstance()->start([] { TileCache::trimTo(kCacheBytes); });
    connect(fetcher_.get(), &TileFetcher::arrived, this, [this] {
        has_warned_ = false;
        if (!settle_.isActive()) settle_.start();
    });
    connect(fetcher_.get(), &TileFetcher::failed, this, [this](const QString& problem) {
        if (!std::exchange(has_warned_, true)) emit warned(problem);
    });
}

void BaseMapKeeper::followScene() {
    const Scene& scene = canvas_.scene();
    if (scene.area.empty()) return;
    const Box& area = scene.area.bounds();
    if (order_.frame.agreesWith(scene.frame) && order_.whole.contains(area.centre())) return;
    order_.frame = scene.frame;
    order_.whole = area.grown(0.4 * area.longerSide());
    unreadable_.clear();
    startOver();
}

void BaseMapKeeper::startOver() {
    job_.cancel();
    order_.overview.reset();
    settle_.start();
    if (std::exchange(backdrop_, nullptr)) emit changed();
}

std::shared_ptr<const Backdrop> BaseMapKeeper::backdropIn(const Frame& frame) const {
    return order_.frame.agreesWith(frame) ? backdrop_ : nullptr;
}

void BaseMapKeeper::refresh() {
    Order order = order_;
    order.view = canvas_.viewport();
    if (order.image == unreadable_) order.image.clear();
    if (order.whole.empty() || (!order.tiles && order.image.empty())) return;
    if (fetcher_)
        fetcher_->fetch(tilesFor(order.frame, order.view.visible(), order.view.pixels_per_m));
    job_.start([order](const Progress&) { return make(order); },
               [this](Made made) {
                   order_.overview = std::move(made.overview);
                   backdrop_ = std::move(made.backdrop);
                   emit changed();
               });
}

BaseMapKeeper::Made BaseMapKeeper::make(const Order& order) {
    const Box visible = order.view.visible();
    const double overview_per_m = kOverviewPixels / order.whole.longerSide();
    const bool needs_detail = order.view.pixels_per_m > overview_per_m ||
                              !order.whole.contains(visible.min) ||
                              !order.whole.contains(visible.max);
    Backdrop backdrop;
    if (order.tiles) {
        backdrop.addTiles(
            *order.tiles,
            tilesFor(order.frame, order.whole, std::min(overview_per_m, order.view.pixels_per_m)),
            order.frame);
        backdrop.addTiles(*order.tiles, tilesFor(order.frame, visible, order.view.pixels_per_m),
                          order.frame);
    }
    std::shared_ptr<const Backdrop> overview = order.overview;
    if (!order.image.empty()) {
        const InputFile image(order.image.string());
        if (!overview) {
            Backdrop read;
            if (!read.addImage(image, order.frame, order.whole, overview_per_m))
                fail("{}: the image does not reach the area", image.name());
            overview = std::make_shared<const Backdrop>(std::move(read));
        }
        backdrop.pictures.push_back(overview->pictures.front());
        backdrop.credits << overview->credits;
        if (needs_detail) backdrop.addImage(image, order.frame, visible, order.view.pixels_per_m);
    }
    return {
        backdrop.pictures.empty() ? nullptr : std::make_shared<const Backdrop>(std::move(backdrop)),
        overview};
}

}  // namespace transect
