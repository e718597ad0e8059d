#include "widgets/basemap/tile_fetcher.h"

#include <QEventLoop>
#include <QNetworkAccessManager>
#include <QNetworkReply>
#include <QTimer>

#include "core/base/version.h"

namespace transect {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t kMostAtOnce = 2;
constexpr std::chrono::milliseconds kSilenceAllowed = 10s;
constexpr auto kPauseAfterFailure = 30s;
constexpr auto kLongestWait = 30s;
/// A tile is some tens of kilobytes.
constexpr qint64 kMostBytes = 4 << 20;
constexpr int kNotModified = 304;
constexpr int kNoContent = 204;
constexpr int kNotFound = 404;

QNetworkRequest requestFor(const QUrl& url, const QDateTime& checked) {
    QNetworkRequest request(url);
    request.setHeader(
        QNetworkRequest::UserAgentHeader,
        QString::fromStdString("Transect/" + version() + " (desktop survey workbench)"));
    request.setTransferTimeout(static_cast<int>(kSilenceAllowed.count()));
    // The user has agreed to this server, and to no other.
    request.setAttribute(QNetworkRequest::RedirectPolicyAttribute,
                         QNetworkRequest::SameOriginRedirectPolicy);
    if (checked.isValid())
        request.setHeader(QNetworkRequest::IfModifiedSinceHeader, checked.toUTC());
    return request;
}

}  // namespace

TileFetcher::TileFetcher(TileSource source) : source_(std::move(source)), cache_(source_) {}

void TileFetcher::fetch(const std::vector<Tile>& tiles) {
    waiting_.clear();
    if (!pause_.hasExpired()) return;
    for (const Tile& tile : tiles) {
        const bool is_settled =
            std::ranges::count(running_, tile) + std::ranges::count(absent_, tile) > 0;
        if (!is_settled && !cache_.isFresh(tile)) waiting_.push_back(tile);
    }
    startNext();
}

void TileFetcher::startNext() {
    while (!waiting_.empty() && running_.size() < kMostAtOnce) {
        const Tile tile = running_.emplace_back(waiting_.front());
        waiting_.pop_front();
        if (!network_) network_ = new QNetworkAccessManager(this);
        QNetworkReply* reply =
            network_->get(requestFor(source_.urlOf(tile), cache_.checkedAt(tile)));
        connect(reply, &QNetworkReply::downloadProgress, reply, [reply](qint64 received, qint64) {
            if (received > kMostBytes) reply->abort();
        });
        connect(reply, &QNetworkReply::finished, this,
                [this, tile, reply] { finish(tile, *reply); });
    }
}

void TileFetcher::finish(const Tile& tile, QNetworkReply& reply) {
    reply.deleteLater();
    std::erase(running_, tile);
    const int status = reply.attribute(QNetworkRequest::HttpStatusCodeAttribute).toInt();
    QString problem;
    if (status == kNotModified) {
        cache_.confirm(tile);
    } else if (status == kNotFound || status == kNoContent) {
        absent_.push_back(tile);
    } else if (reply.error() != QNetworkReply::NoError) {
        problem = status > 0 ? QString("answers with status %1").arg(status) : "cannot be reached";
    } else if (cache_.store(tile, reply.readAll())) {
        emit arrived();
    } else {
        problem = "sent no PNG or JPEG tile that could be kept";
    }
    if (!problem.isEmpty() && pause_.hasExpired()) {
        waiting_.clear();
        pause_.setRemainingTime(kPauseAfterFailure);
        emit failed(QString("The tile server %1 %2, so only tiles that were seen before are shown.")
                        .arg(reply.url().host(), problem));
    }
    startNext();
    if (isIdle()) emit idle();
}

QString TileFetcher::fetchAndWait(const TileSource& source, const std::vector<Tile>& tiles) {
    TileFetcher fetcher(source);
    QString problem;
    QEventLoop loop;
    connect(&fetcher, &TileFetcher::idle, &loop, &QEventLoop::quit);
    connect(&fetcher, &TileFetcher::failed, &loop, [&](const QString& text) { problem = text; });
    QTimer::singleShot(kLongestWait, &loop, &QEventLoop::quit);
    fetcher.fetch(tiles);
    if (!fetcher.isIdle()) loop.exec();
    if (problem.isEmpty() && !fetcher.isIdle())
        return "The tile server is slow, so the base map has gaps.";
    return problem;
}

}  // namespace transect
