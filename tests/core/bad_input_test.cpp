#include <sys/resource.h>

#include <QProcess>
#include <QTcpServer>

#include "core/base/limits.h"
#include "tests/fuzz/targets.h"
#include "tests/made_logs.h"
#include "tests/support.h"

namespace {

std::string repeated(std::string_view text, std::size_t count) {
    std::string all;
    while (all.size() < count * text.size()) all += all.empty() ? text : all;
    return all.substr(0, count * text.size());
}

std::string scenarioWith(const std::string& members) {
    return "{\"format\": 1, " + members + "}";
}

}  // namespace

class BadInputTest : public QObject {
    Q_OBJECT

    /// What the command line says on standard error, with 1 GiB of memory. It must not crash.
    std::string complaint(const QString& arguments) const {
        QProcess process;
#ifndef TRANSECT_ADDRESS_SANITIZER  // The sanitizer reserves terabytes.
        process.setChildProcessModifier([] {
            const rlimit cap{1 << 30, 1 << 30};
            setrlimit(RLIMIT_DATA, &cap);
        });
#endif
        QProcessEnvironment environment = QProcessEnvironment::systemEnvironment();
        // Each thread's buffers count against the cap, so it would else depend on the cores.
        environment.insert("OPENBLAS_NUM_THREADS", "1");
        process.setProcessEnvironment(environment);
        process.setWorkingDirectory(folder_.path("").c_str());
        process.start(TRANSECT_CLI, QProcess::splitCommand(arguments + " --threads 1"));
        if (!process.waitForFinished(120'000) || process.exitStatus() != QProcess::NormalExit ||
            process.exitCode() > 1)
            qFatal("%s: %s", qPrintable(arguments), process.readAllStandardError().constData());
        return process.readAllStandardError().toStdString();
    }

    void writeSparse(const std::string& name, std::size_t bytes) const {
        std::filesystem::resize_file(folder_.write(name, "{").path(), bytes);
    }

    Folder folder_;

private slots:
    void hugeFilesAreRefusedUnread() {
        writeSparse("a.csv", limits::kFileBytes + (1 << 30));
        VERIFY_MENTIONS(complaint("inspect a.csv"), "65 GiB, past the limit of 64");
        writeSparse("a.json", std::size_t{2} << 30);
        VERIFY_MENTIONS(complaint("run a.json"), "past the limit of 64 MB");
        VERIFY_MENTIONS(complaint("sweep a.json -o out"), "past the limit of 64 MB");
    }

    void tablesHaveLimits() {
        folder_.write("rows.csv", "x,y,z\n" + repeated("1,2,3\n", limits::kSamples + 100'000));
        VERIFY_MENTIONS(complaint("inspect rows.csv"), "more than 20,000,000");
        folder_.write("columns.csv", repeated(repeated("1,", 5000) + "1\n", 3));
        VERIFY_MENTIONS(complaint("inspect columns.csv"), "past the limit of 1000");
        folder_.write("line.csv", "x,y,z\n" + repeated("1", 4 * limits::kLineBytes));
        VERIFY_MENTIONS(complaint("inspect line.csv"), "line 2 is longer");
    }

    void outlinesAndGridsHaveLimits() {
        std::string ring = "POLYGON((";
        for (std::size_t i = 0; i <= limits::kVertices; ++i)
            ring += fmt::format("{} {},", i, i % 2);
        folder_.write("a.wkt", ring + "0 900, 0 0))");
        VERIFY_MENTIONS(complaint("inspect a.wkt"), "1,000,000");
        folder_.write("a.asc",
                      "ncols 90000\nnrows 90000\nxllcorner 0\nyllcorner 0\ncellsize 1\n1\n");
        VERIFY_MENTIONS(complaint("inspect a.asc"), "a.asc");
        folder_.write("few.csv", "x,y,z\n0,0,1\n900,0,2\n0,900,3\n900,900,5\n");
        VERIFY_MENTIONS(complaint("map few.csv --cell-m 0.01 -o a.tif"), "50,000,000");
    }

    void teamsStudiesAndNestingHaveLimits() {
        VERIFY_MENTIONS(complaint("run --example sf1 --robots 1000000"), "from 1 to 100");
        folder_.write("deep.json", repeated("[", 5'000'000));
        VERIFY_MENTIONS(complaint("run deep.json"), "nested more than 32 deep");
        std::string list = "[1";
        for (int i = 2; i <= 2000; ++i) list += fmt::format(",{}", i);
        folder_.write("study.json",
                      scenarioWith(fmt::format("\"examples\": [\"sf1\"], \"seeds\": {0}], \"set\": "
                                               "{{\"max_var\": {0}], \"budget_m\": {0}]}}",
                                               list)));
        VERIFY_MENTIONS(complaint("sweep study.json -o out"), "past the limit of 100,000");
    }

    void aRecordCannotClaimMoreThanTheLimit() {
        folder_.write("a.bag", "#ROSBAG V2.0\n" +
                                   sized(sized("op=\x05") + sized("compression=lz4") +
                                         sized("size=" + bytesOf(4'000'000'000U))) +
                                   sized("x"));
        VERIFY_MENTIONS(complaint("inspect a.bag"), "past the limit of 512 MB");
    }

    void noFileOpensAnAddressOrRunsACommand() {
        QTcpServer server;
        QVERIFY(server.listen(QHostAddress::LocalHost));
        const std::string url = fmt::format("http://127.0.0.1:{}/a", server.serverPort());
        const std::string square = "[[[0, 0], [0.01, 0], [0, 0.01], [0, 0]]]";
        for (const std::string& name :
             {url + ".tif", "/vsicurl/" + url + ".tif", "NETCDF:" + url + ".nc",
              std::string("$(touch ran).tif"), std::string("| touch ran")}) {
            folder_.write("a.json", scenarioWith("\"field\": {\"raster\": \"" + name + "\"}"));
            VERIFY_MENTIONS(complaint("run a.json"), "No such file");
        }
        folder_.write("a.json", scenarioWith("\"crs\": \"" + url +
                                             "\", \"area\": {\"boundary\": [" + square + "]}"));
        VERIFY_MENTIONS(complaint("run a.json"), url);
        const std::map<QString, std::string> files{
            {"a.geojson",
             "{\"type\": \"Polygon\", \"crs\": {\"type\": \"link\", \"properties\": {\"href\": \"" +
                 url + "\"}}, \"coordinates\": " + square + "}"},
            {"b.geojson",
             "{\"type\": \"Polygon\", \"crs\": {\"type\": \"name\", \"properties\": {\"name\": \"" +
                 url + "\"}}, \"coordinates\": " + square + "}"},
            {"a.kml",
             "<kml xmlns='http://www.opengis.net/kml/2.2'><Document><NetworkLink><Link><href>" +
                 url + "</href></Link></NetworkLink><Placemark><styleUrl>" + url +
                 "#s</styleUrl><Point><coordinates>5,60</coordinates></Point></Placemark></"
                 "Document></kml>"},
            {"a.gpx", "<!DOCTYPE gpx [<!ENTITY e SYSTEM '" + url +
                          "'>]><gpx><wpt lat='60' lon='5'><name>&e;</name></wpt></gpx>"},
            {"a.tif",
             "<VRTDataset rasterXSize='1' rasterYSize='1'><VRTRasterBand "
             "band='1'><SimpleSource><SourceFilename>/vsicurl/" +
                 url + "</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>"}};
        for (const auto& [name, bytes] : files) {
            folder_.write(name.toStdString(), bytes);
            complaint("inspect " + name);
        }
        QVERIFY(!server.waitForNewConnection(0));
        QVERIFY(!std::filesystem::exists(folder_.path("ran")));
    }

    /// Seeds that were refused would leave the fuzzer with nothing to reach.
    void theFuzzersSeedsAreRead() {
        for (const FuzzTarget& target : fuzzTargets()) {
            for (const std::string& seed : target.seeds())
                VERIFY_MENTIONS(
                    target.name + errorOf([&] { target.parse(seed, folder_.path("")); }),
                    target.name + "(no error)");
        }
    }
};

QTEST_GUILESS_MAIN(BadInputTest)
#include "bad_input_test.moc"
