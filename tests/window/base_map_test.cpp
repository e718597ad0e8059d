#include <QBuffer>
#include <QTcpServer>
#include <QTcpSocket>

#include "tests/window/project_window.h"
#include "widgets/panels/form_dialog.h"

namespace {

const QColor kTileColour(200, 30, 160);

/// Serves one plain tile for every address, on loopback.
class TileServer : public QTcpServer {
public:
    TileServer() {
        REQUIRE(listen(QHostAddress::LocalHost));
        source = {QString("http://127.0.0.1:%1/{z}/{x}/{y}.png").arg(serverPort()),
                  "© The test's tiles"};
        connect(this, &QTcpServer::newConnection, this, [this] {
            while (QTcpSocket* socket = nextPendingConnection())
                connect(socket, &QTcpSocket::readyRead, this, [this, socket] { answer(*socket); });
        });
    }

    std::optional<TileSource> source;
    QList<QByteArray> requests;
    bool is_silent = false;

private:
    void answer(QTcpSocket& socket) {
        if (!socket.peek(socket.bytesAvailable()).endsWith("\r\n\r\n")) return;
        requests << socket.readAll();
        if (is_silent) return;
        QImage tile(256, 256, QImage::Format_RGB32);
        tile.fill(kTileColour);
        QBuffer png;
        tile.save(&png, "PNG");
        socket.write("HTTP/1.1 200 OK\r\nContent-Length: " + QByteArray::number(png.data().size()) +
                     "\r\n\r\n" + png.data());
    }
};

bool isOfTile(const QColor& colour) {
    return std::abs(colour.hue() - kTileColour.hue()) < 15 && colour.saturation() > 25;
}

}  // namespace

class BaseMapTest : public QObject, ProjectWindow {
    Q_OBJECT

    static constexpr Point kLake{15.1, 58.2};

    void startAtLake(const std::optional<TileSource>& tiles) {
        start();
        window_->findChild<BaseMapMenu*>()->setTiles(tiles);
        action("new at").trigger();
        auto& dialog = *window_->findChild<FormDialog*>();
        dialog.findChild<QLineEdit*>("Latitude")->setText("58°12′N");
        dialog.findChild<QLineEdit*>("Longitude")->setText("15.1");
        dialog.accept();
        REQUIRE(
            distance(
                project().frame().toLonLat({project().world->setup.area.bounds().centre()}).front(),
                kLake) < 1e-6);
    }
    bool showsTiles() { return isOfTile(views().canvas->grab().toImage().pixelColor(12, 150)); }

private slots:
    void initTestCase() { isolateSettings(folder_); }
    void cleanup() {
        if (window_) keepPicture(*window_, QTest::currentTestFunction());
        if (window_) window_->findChild<BaseMapMenu*>()->setTiles(std::nullopt);
        window_.reset();
    }

    void tilesAreNumberedAsOnTheWeb() {
        // At zoom 16, the Brandenburg Gate is in column 35203 and row 21493.
        const Frame frame(Crs::wgs84(), {13.3777, 52.5163});
        const std::vector<Tile> tiles = tilesFor(frame, Box::around({0, 0}, 1), 1 / 1.5);
        QVERIFY(tiles == std::vector<Tile>({{16, 35203, 21493}}));
        VERIFY_REFUSED(TileSource("file:///{z}/{x}/{y}.png", {}), "not an address of tiles");
    }

    void tilesAreFetchedOnceUnderOurNameAndServeADayWithNoNetwork() {
        TileServer server;
        startAtLake(server.source);
        WAIT_FOR(showsTiles());
        QCOMPARE(views().canvas->scene().backdrop->credit(), "© The test's tiles");
        VERIFY_MENTIONS(server.requests.front().toStdString(), "User-Agent: Transect/");
        VERIFY_AT_MOST(server.requests.size(), 60);
        QCOMPARE(QSet(server.requests.begin(), server.requests.end()).size(),
                 server.requests.size());
        window_.reset();
        server.close();
        startAtLake(server.source);
        WAIT_FOR(showsTiles());
    }

    void aSilentServerLeavesTheWindowFreeAndIsNotFlooded() {
        TileServer server;
        server.is_silent = true;
        startAtLake(server.source);
        WAIT_FOR(server.requests.size() == 2);
        type(*views().scenario, "fleet.robots", "3");
        QCOMPARE(history().undoText(), "Set Robots to 3");
        QCOMPARE(server.requests.size(), 2);
    }

    void aSavedProjectDoesNotCarryTheServer() {
        TileServer server;
        startAtLake(server.source);
        window_->document().save(qt(folder_.path("a.json")));
        QVERIFY(folder_.read("a.json").find("127.0.0.1") == std::string::npos);
    }

    void aChartHasTheTilesAndTheirCreditOrSaysWhyNot() {
        TileServer server;
        start();
        window_->findChild<BaseMapMenu*>()->setTiles(server.source);
        window_->launch({}, "lake", {}, false);
        WAIT_FOR(views().survey->current());
        const MappedSurveys& lake = *views().survey->current();
        ChartChoices choices{.title = "Lake", .tiles = server.source};
        Deliverables files(lake, {}, choices);
        QVERIFY(files.write(folder_.path("a.png")).empty());
        QVERIFY(isOfTile(QImage(qt(folder_.path("a.png"))).pixelColor(150, 120)));
        files.write(folder_.path("a.svg"));
        VERIFY_MENTIONS(folder_.read("a.svg"), "Base map: © The test");

        TileServer gone;
        gone.close();
        choices.tiles = gone.source;
        VERIFY_MENTIONS(Deliverables(lake, {}, choices).write(folder_.path("b.png")).at(0),
                        "cannot be reached");
    }
};

QTEST_MAIN(BaseMapTest)
#include "base_map_test.moc"
