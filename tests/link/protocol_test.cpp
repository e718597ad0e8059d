#include <nlohmann/json.hpp>

#include "core/io/json_reader.h"
#include "core/link/sample_placer.h"
#include "core/protocol/mavlink.h"
#include "core/protocol/nmea.h"
#include "core/protocol/rosbridge.h"
#include "core/protocol/steering.h"
#include "tests/support.h"

namespace {

std::string fragment(int number, const char* data) {
    return Json{{"op", "fragment"}, {"id", 0}, {"num", number}, {"total", 2.02}, {"data", data}}
        .dump();
}

struct Collected final : Telemetry {
    void fix(const Fix& fix) override { ++(fix.valid ? fixes : no_fixes); }
    void reading(const Reading& reading) override {
        if (reading.channel == "depth") depths.push_back(reading.value);
    }
    void reject(std::string_view /*reason*/) override {}

    int fixes = 0;
    int no_fixes = 0;
    std::vector<double> depths;
};

std::vector<SamplePlacer::Event> samplesOf(SamplePlacer& placer) {
    std::vector<SamplePlacer::Event> events = placer.take(kInfinity);
    std::erase_if(events, [](const SamplePlacer::Event& event) { return std::isnan(event.value); });
    return events;
}

}  // namespace

class ProtocolTest : public QObject {
    Q_OBJECT

private slots:
    void mavlinkAgreesBothWaysWithNodeMavlink() {
        const Json answers = readJson(InputFile(TRANSECT_TEST_DATA "/mavlink_frames.json"));
        QCOMPARE(answers.size(), mavlink::layouts().size());
        for (const Json& answer : answers) {
            const QByteArray frame =
                QByteArray::fromHex(answer["frame"].get<std::string>().c_str());
            const std::optional<mavlink::Message> read =
                mavlink::readFrame(frame.toStdString()).message;
            QVERIFY2(read, answer["id"].dump().c_str());
            mavlink::Message written(read->id());
            written.system = 7;
            written.component = 9;
            written.sequence = 3;
            for (const auto& field : answer["fields"].items()) {
                if (field.value().is_string()) {
                    QCOMPARE(read->text(field.key()), field.value().get<std::string>());
                    written.setText(field.key(), field.value().get<std::string>());
                } else {
                    QCOMPARE((*read)[field.key()], field.value().get<double>());
                    written.set(field.key(), field.value());
                }
            }
            QCOMPARE(QByteArray::fromStdString(written.frame()).toHex(), frame.toHex());
        }
    }

    void splitAndCorruptedFramesLoseOnlyThemselves() {
        Random random(1);
        std::string stream;
        std::vector<double> intact;
        for (int i = 1; i <= 2000; ++i) {
            std::string frame =
                mavlink::Message(mavlink::Id::WaterDepth, {{"distance", i}, {"healthy", 1}})
                    .frame();
            if (i % 5 == 1)
                frame[random.below(frame.size())] ^= static_cast<char>(1 << random.below(7));
            if (i % 5 != 1) intact.push_back(i);
            stream += frame + (i % 7 == 0 ? "\xFD\x09noise" : "");
        }
        stream.append(300, '\0');
        mavlink::Parser parser;
        std::vector<double> received;
        for (std::size_t at = 0, size = 0; at < stream.size(); at += size) {
            size = 1 + random.below(60);
            for (const mavlink::Message& message :
                 parser.feed(std::string_view(stream).substr(at, size)))
                received.push_back(message["distance"]);
        }
        QCOMPARE(received, intact);
    }

    void anUnknownMessageIsNoBadFrame() {
        const std::string lookalike("\xFE\x01\x00\x01\x01\x00xxx", 9);
        const std::string unknown = std::string("\xFE\x09\x00\x01\x01\xC8", 6) + lookalike + "cc";
        mavlink::Parser parser;
        QCOMPARE(parser.feed(unknown + mavlink::Message(mavlink::Id::Heartbeat).frame()).size(),
                 1U);
        QCOMPARE(parser.badFrames(), 0U);
        parser.feed(lookalike);
        QCOMPARE(parser.badFrames(), 1U);
    }

    void steeringSaysWhichWayTheLegLies() {
        // Northbound, and a hundredth of a mile to the east of the line.
        const auto sentences = nmea::steer({5, 60}, {5, 60.1}, {5 + 0.02 / 60, 60}, 7);
        const nmea::Sentence apb = *nmea::parse(sentences[0]);
        const nmea::Sentence rmb = *nmea::parse(sentences[1]);
        QVERIFY(apb.checksum_ok && rmb.checksum_ok && apb.text(3) == "L" && rmb.text(2) == "L");
        QCOMPARE(apb.number(2), 0.01);
        QCOMPARE(apb.number(10), 359.9);
        QCOMPARE(rmb.number(9), 6.0);
        VERIFY_AT_MOST(distance(rmb.position(5), {5, 60.1}), 1e-8);
    }

    void nullIsNeverZero() {
        ros::BridgeReader reader;
        Collected out;
        for (const std::string number : {"null", "NaN", "-Infinity", "3"})
            reader.decode("/depth", reader.read("{\"data\": " + number + "}"), out);
        reader.decode("/fix",
                      reader.read(R"({"status": {"status": 0}, "latitude": null, "longitude": 5})"),
                      out);
        QCOMPARE(out.depths.size(), 4U);
        QCOMPARE(spreadOf(out.depths).count, 1U);
        QCOMPARE(out.no_fixes, 1);
        QVERIFY(reader.read(fragment(1, ": \"NaN\"}")).is_null());
        QCOMPARE(ros::textAt(reader.read(fragment(0, "{\"a\"")), "a"), "NaN");
    }

    void aLatchedMessageCountsOnce() {
        ros::LatchFilter latches;
        const Json reading{{"data", 3}};
        latches.noteSubscription("/depth", 0);
        QVERIFY(!latches.isDeliveredAgain("/depth", reading, 0.1));
        latches.noteSubscription("/depth", 5);
        QVERIFY(latches.isDeliveredAgain("/depth", reading, 5.1));
        // A flat bed, and then a slow sensor.
        QVERIFY(!latches.isDeliveredAgain("/depth", reading, 5.3));
        latches.noteSubscription("/depth", 10);
        QVERIFY(!latches.isDeliveredAgain("/depth", reading, 13));
    }

    void everyFrameOfARealBridgeIsUnderstood() {
        PUBLIC_DATA(path, "logs/rosbridge_capture.jsonl");
        ros::BridgeReader reader;
        Collected out;
        int answers = 0;
        std::ifstream capture(path);
        for (std::string line; std::getline(capture, line);) {
            const Json entry = Json::parse(line);
            if (entry["dir"] != "server->client") continue;
            const Json message = reader.read(entry["raw"].get<std::string>());
            if (ros::textAt(message, "op") == "publish")
                reader.decode(message["topic"], message["msg"], out);
            answers += ros::textAt(message, "op") == "service_response" ? 1 : 0;
        }
        QCOMPARE(std::tuple(out.fixes, out.no_fixes, answers), std::tuple(5, 2, 3));
        QCOMPARE(out.depths.size(), 6U);
        QCOMPARE(spreadOf(out.depths).count, 2U);
    }

    void aBurstIsPlacedByItsOwnTimes() {
        SamplePlacer placer("depth");
        for (int second = 0; second <= 2000; ++second) {
            placer.add(Fix{real(second), {real(second), 1}, true, {}, false}, 5);
            placer.add(Reading{second + 0.25, "depth", "m", second + 0.25, {"sounder"}}, 5);
            placer.add(Reading{second + 0.25, "depth", "m", -1, {"spare", 1}}, 5);
        }
        const std::vector<SamplePlacer::Event> samples = samplesOf(placer);
        QCOMPARE(samples.size(), 2001U);
        for (const SamplePlacer::Event& sample : std::span(samples).first(2000))
            QCOMPARE(sample.position.x, sample.value);
    }

    void readingsWithoutAFixAreCountedAndLeftOut() {
        SamplePlacer placer("depth");
        for (int second = 0; second < 30; ++second) {
            if (second < 10 || second >= 20)
                placer.add(Fix{1000.0 + second, {real(second), 1}, second != 3, {}, false}, second);
            placer.add(Reading{kNoValue, "depth", "m", second + 0.4, {"sounder"}}, second + 0.4);
        }
        const std::vector<SamplePlacer::Event> samples = samplesOf(placer);
        for (const SamplePlacer::Event& sample : samples)
            VERIFY_NEAR(sample.position.x, sample.value, 0.41);
        QCOMPARE(samples.size(), 19U);
        QCOMPARE(placer.skipped().at("no valid fix") + placer.skipped().at("stale fix"), 11U);
    }
};

QTEST_GUILESS_MAIN(ProtocolTest)
#include "protocol_test.moc"
