// What a log says of its own readings and of its clock.
#include "core/io/any_file.h"
#include "tests/made_dataflash.h"
#include "tests/made_logs.h"
#include "tests/support.h"

namespace {

/// 2024-06-01 10:00 UTC.
constexpr double kMorningS = 1717236000;

std::vector<double> valuesOf(const Survey& survey) {
    std::vector<double> values;
    for (const SurveyPoint& sample : survey.samples) values.push_back(sample.value);
    return values;
}

std::string rmc(double second, const char* date) {
    return nmea::sentence(fmt::format("GPRMC,1000{:05.2f},A,{},3.9,0,{},,,A", second,
                                      nmea::positionFields({5, latitudeAt(second)}), date));
}

std::string dpt(double depth_m) {
    return nmea::sentence(fmt::format("SDDPT,{},0", depth_m));
}

std::string tagged(const std::string& stamp, const std::string& sentence) {
    return "\\" + std::string(trimmed(nmea::sentence("c:" + stamp).substr(1))) + "\\" + sentence;
}

}  // namespace

class LogRulesTest : public QObject {
    Q_OBJECT

    Folder folder_;

private slots:
    void aDepthThatTheAutopilotMarksBadIsLeftOut_data() {
        QTest::addColumn<bool>("depth_first");
        QTest::newRow("RFND first") << false;
        QTest::newRow("DPTH first") << true;
    }
    void aDepthThatTheAutopilotMarksBadIsLeftOut() {
        QFETCH(bool, depth_first);
        DataFlashWriter log = boatLog();
        log.define("RFND", "QBfBB", "TimeUS,Instance,Dist,Stat,Orient");
        const std::vector<double> states{4, 3, 4, 2, 1, 4, 3, 4};
        for (std::size_t k = 0; k < states.size(); ++k) {
            const double second = real(k);
            log.add("GPS", {1e6 * second, 0, 3, latitudeAt(second), 5});
            if (depth_first) log.add("DPTH", {1e6 * second, 1, 10 + second});
            // One that looks ahead sees nothing all the while.
            log.add("RFND", {1e6 * second, 0, 50, 3, 0});
            log.add("RFND", {1e6 * second, 1, 10 + second, states[k], 25});
            if (!depth_first) log.add("DPTH", {1e6 * second + 40, 1, 10 + second});
        }
        for (const std::string& form : log.bothForms()) {
            const InputFile file = folder_.write("a.log", form);
            const Survey survey = readSurvey(file);
            QCOMPARE(valuesOf(survey), (std::vector<double>{10, 12, 15, 17}));
            QCOMPARE(survey.skipped.at("invalid reading"), 4U);
            VERIFY_MENTIONS(findingOf(survey.findings, "beyond_range").text, "2 depths");
            QCOMPARE(readSurvey(file, {.keeps_flagged = true}).samples.size(), states.size());
            const Survey as_logged = readSurvey(file, {.value = "DPTH.Depth"});
            QCOMPARE(as_logged.samples.size(), states.size());
            VERIFY_MENTIONS(findingOf(as_logged.findings, "marked_readings_kept").text,
                            "4 readings");
        }
    }

    void anOldLogHasTwoRangeFindersInOneRecord() {
        DataFlashWriter log;
        log.define("GPS", "QBLL", "TimeUS,Status,Lat,Lng");
        log.define("RFND", "QfBBfBB", "TimeUS,Dist1,Stat1,Orient1,Dist2,Stat2,Orient2");
        log.define("DPTH", "Qf", "TimeUS,Depth");
        for (const double second : {0, 1, 2}) {
            log.add("GPS", {1e6 * second, 3, latitudeAt(second), 5});
            log.add("RFND", {1e6 * second, 50, 3, 0, 10 + second, second == 1 ? 2.0 : 4.0, 25});
            log.add("DPTH", {1e6 * second, 10 + second});
        }
        for (const std::string& form : log.bothForms())
            QCOMPARE(valuesOf(readSurvey(folder_.write("a.log", form))),
                     (std::vector<double>{10, 12}));
    }

    void gnsIsAFixIfAnySystemMeasuresIt() {
        std::string text;
        int second = 0;
        for (const char* modes : {"AN", "NDN", "NNR", "NNN", "EEN", "F"}) {
            text +=
                nmea::sentence(fmt::format("GNGNS,1000{:02}.00,{},{},12,0.9,88.1,40,,,V", second,
                                           nmea::positionFields({5, latitudeAt(second)}), modes));
            text += dpt(10 + second++);
        }
        const Survey survey = readSurvey(folder_.write("a.txt", text));
        QCOMPARE(valuesOf(survey), (std::vector<double>{10, 11, 12, 15}));
        VERIFY_NEAR(survey.samples.back().position.y, latitudeAt(5), 1e-7);
    }

    void depthsBelowTheKeelAreTheLastResort() {
        const Survey survey = readSurvey(caseFile("dbk_only.nmea"));
        QCOMPARE(survey.samples.size(), 561U);
        QCOMPARE(survey.samples.front().value, 5.31);
        QCOMPARE(findingOf(survey.findings, "below_keel").remedy.value().setting, "offset");
        const Survey both = readSurvey(
            folder_.write("a.nmea", rmc(0, "010624") + nmea::sentence("SDDBK,,f,2.0,M,,F") +
                                        nmea::sentence("SDDBT,,f,3.0,M,,F")));
        QCOMPARE(valuesOf(both), std::vector<double>{3});
        QVERIFY(std::ranges::count(both.findings, "below_keel", &Finding::kind) == 0);
    }

    void aDateThatFallsBack1024WeeksIsTakenForward() {
        const Survey survey = readSurvey(caseFile("rollover.nmea"));
        QCOMPARE(survey.samples.size(), 561U);
        QCOMPARE(survey.samples.front().time_s, kMorningS);
        QCOMPARE(survey.samples.back().time_s, kMorningS + 1120);
        VERIFY_MENTIONS(findingOf(survey.findings, "week_rollover").text, "1,024 weeks");

        const auto timesOf = [&](const std::vector<const char*>& dates) {
            std::string text;
            for (std::size_t k = 0; k < dates.size(); ++k) text += rmc(real(k), dates[k]) + dpt(4);
            std::vector<double> times;
            for (const SurveyPoint& sample : readSurvey(folder_.write("a.nmea", text)).samples)
                times.push_back(sample.time_s - kMorningS);
            return times;
        };
        QCOMPARE(timesOf({"161004", "010624", "161004", "010624"}),
                 (std::vector<double>{0, 1, 2, 3}));
        // A year between two outings is no rollover.
        QCOMPARE(timesOf({"010624", "010625"}), (std::vector<double>{0, 365 * 86400 + 1}));
    }

    void aTagInWholeSecondsLeavesAFinerFixItsTime_data() {
        QTest::addColumn<double>("lead_s");
        QTest::newRow("one clock") << 0.0;
        QTest::newRow("a logger that is ahead") << 7.3;
    }
    void aTagInWholeSecondsLeavesAFinerFixItsTime() {
        QFETCH(double, lead_s);
        std::string text;
        const auto tagAt = [&](double second) {
            return fmt::format("{:.0f}", std::floor(kMorningS + second + lead_s));
        };
        for (int k = 0; k < 25; ++k) {
            const double second = k / 5.0;
            text += tagged(tagAt(second), gga(fmt::format("1000{:05.2f}", second).c_str(), second));
            text += tagged(tagAt(second + 0.15), dpt(10 + second));
        }
        const Survey survey = readSurvey(folder_.write("a.nmea", text));
        QCOMPARE(survey.samples.size(), 25U);
        for (const SurveyPoint& sample : survey.samples) {
            VERIFY_NEAR(sample.time_s, kMorningS + sample.value - 10, 1e-3);
            VERIFY_NEAR(sample.position.y, latitudeAt(sample.value - 10), 1e-7);
        }
    }

    void aTagStillPlacesAReadingBetweenSlowFixes() {
        const auto timeWith = [&](const char* first, const char* reading, const char* last) {
            const std::string text = tagged(first, rmc(0, "010624")) + tagged(reading, dpt(4)) +
                                     tagged(last, rmc(4, "010624"));
            return readSurvey(folder_.write("a.nmea", text)).samples.at(0).time_s - kMorningS;
        };
        QCOMPARE(timeWith("1717236000", "1717236003", "1717236004"), 3.0);
        QCOMPARE(timeWith("1717236000000", "1717236000250", "1717236004000"), 0.25);
    }

    void aLowranceLogMayBeginAtANegativeTime() {
        for (const std::uint16_t version : std::array<std::uint16_t, 2>{2, 3}) {
            std::string bytes = lowranceLog(version);
            bytes.replace(8 + (version == 2 ? 60 : 40), 4, bytesOf(kStartS));
            bytes.replace(8 + (version == 2 ? 140 : 124), 4, bytesOf(-479));
            const Survey survey = readSurvey(folder_.write("a.dat", bytes));
            VERIFY_NEAR(survey.samples.front().time_s, real(kStartS), 1e-3);
            VERIFY_NEAR(survey.samples.back().time_s, kStartS + kFixes - 1 + 0.479, 1e-3);
        }
    }
};

QTEST_GUILESS_MAIN(LogRulesTest)
#include "log_rules_test.moc"
