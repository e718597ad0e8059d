#include "core/io/logs/dataflash_records.h"

#include "core/base/text.h"

namespace transect {

bool DataFlashReporter::reads(std::string_view record) {
    return record == "GPS" || record == "DPTH" || record == "RFND";
}

int DataFlashReporter::instanceOf(const DataFlashRecord& record) const {
    const double stated = record.number({"I", "Inst", "Instance"});
    // An old DPTH record is of the first range finder that looks down.
    if (std::isnan(stated) && record.name() == "DPTH" && !sounders_.empty())
        return sounders_.begin()->first;
    constexpr double kLargestByte = 255;
    return floorToInt(std::fmin(std::fmax(0, stated), kLargestByte));
}

std::string DataFlashReporter::enlist(const std::string& record, int instance) {
    std::string origin = fmt::format("{} {}", record, instance + 1);
    senders_.try_emplace(origin, Sender{record, instance});
    return origin;
}

void DataFlashReporter::report(const std::string& origin, double time_s, std::string_view channel,
                               std::string_view unit, double value, int rank) {
    scan_.out.reading(
        {time_s, channel, unit, std::isfinite(value) ? value : kNoValue, {origin, rank}});
}

void DataFlashReporter::reportDepth(const std::string& record, int instance, Ping ping,
                                    const Verdict& verdict) {
    const std::string origin = enlist(record, instance);
    Sender& sender = senders_.at(origin);
    sender.marked_bad += verdict.is_good ? 0 : 1;
    const bool is_kept = verdict.is_good || scan_.options.keeps_flagged;
    sender.too_far += verdict.is_too_far && !is_kept ? 1 : 0;
    const double depth_m = is_kept && ping.depth_m > 0 ? ping.depth_m : kNoValue;
    // DPTH has each ping once, where RFND repeats it.
    report(origin, ping.time_s, "depth", "m", depth_m, record == "DPTH" ? 0 : 1);
}

void DataFlashReporter::takeFix(const DataFlashRecord& record, double time_s) {
    constexpr double kGpsEpochS = 315'964'800;
    constexpr double kWeekS = 604'800;
    constexpr double kLeapSeconds = 18;
    const std::string origin = enlist("GPS", instanceOf(record));
    const Point position{record.number({"Lng"}), record.number({"Lat"})};
    const bool valid = record.number({"Status"}) >= 3 && isPlausibleFix(position);
    scan_.out.fix({time_s, position, valid, {origin}});
    report(origin, time_s, "altitude", "m", record.number({"Alt"}));
    report(origin, time_s, "speed", "m/s", record.number({"Spd"}));
    const double utc_s = kGpsEpochS + kWeekS * record.number({"GWk", "Week"}) +
                         record.number({"GMS", "TimeMS"}) / 1e3 - kLeapSeconds;
    if (valid && scan_.time_offset_s == 0 && std::isfinite(utc_s - time_s))
        scan_.time_offset_s = utc_s - time_s;
}

void DataFlashReporter::takeDepth(const DataFlashRecord& record, double time_s) {
    const int instance = instanceOf(record);
    settle(instance, Verdict());
    const Ping ping{time_s, record.number({"Depth"})};
    // In a log without RFND, there is nothing to wait for.
    if (const auto sounder = sounders_.find(instance); sounder != sounders_.end()) {
        sounder->second.waiting = ping;
    } else {
        reportDepth("DPTH", instance, ping, Verdict());
    }
    // 0 stands for none.
    if (const double temperature = record.number({"Temp"}); std::abs(temperature) > 0)
        report(enlist("DPTH", instance), time_s, "temperature", "°C", temperature);
}

void DataFlashReporter::takeRange(const DataFlashRecord& record, double time_s, int instance,
                                  const std::string& suffix) {
    // The states before these are not connected, no data, and too near.
    constexpr int kTooFar = 3;
    constexpr int kGood = 4;
    if (record.number({"Orient" + suffix}) != kLookingDown) return;
    const double status = record.number({"Stat" + suffix});
    // Here 0 is an invalid signal, and -1 an unknown one.
    const double quality = record.number({"Quality"});
    const bool is_in_range = std::isnan(status) || status == kGood;
    const Verdict verdict{time_s, is_in_range && quality != 0, status == kTooFar};
    settle(instance, verdict);
    sounders_[instance].verdict = verdict;
    reportDepth("RFND", instance, {time_s, record.number({"Dist" + suffix})}, verdict);
    if (quality >= 0) report(enlist("RFND", instance), time_s, "signal_quality", "%", quality);
}

void DataFlashReporter::settle(int instance, const Verdict& next) {
    // RFND is written many times a second, unless the log's rate is limited.
    constexpr double kVerdictLastsS = 1.5;
    const auto found = sounders_.find(instance);
    if (found == sounders_.end()) return;
    const std::optional<Ping> ping = std::exchange(found->second.waiting, std::nullopt);
    if (!ping) return;
    const auto gapTo = [&](const Verdict& verdict) {
        return std::abs(verdict.time_s - ping->time_s);
    };
    const Verdict& last = found->second.verdict;
    const Verdict& nearest = gapTo(next) < gapTo(last) ? next : last;
    reportDepth("DPTH", instance, *ping, gapTo(nearest) <= kVerdictLastsS ? nearest : Verdict());
}

void DataFlashReporter::take(const DataFlashRecord& record) {
    const std::string& name = record.name();
    if (name == "PARM") parameters_.set(record.text("Name"), record.number({"Value"}));
    const std::string_view asked = scan_.options.value;
    const bool is_asked =
        asked.size() > name.size() && asked.starts_with(name) && asked[name.size()] == '.';
    if (!is_asked && !reads(name)) return;
    // In old logs, the GPS record's TimeMS is the satellites' and its T is the board's.
    const double time_us = record.number({"TimeUS"});
    const double time_s =
        std::isnan(time_us) ? record.number({"T", "TimeMS"}) / 1e3 : time_us / 1e6;
    if (is_asked)
        report(enlist(name, instanceOf(record)), time_s, asked, "",
               record.number({asked.substr(name.size() + 1)}));
    if (name == "GPS") {
        takeFix(record, time_s);
    } else if (name == "DPTH") {
        takeDepth(record, time_s);
    } else if (name == "RFND") {
        takeRange(record, time_s, instanceOf(record), "");
        takeRange(record, time_s, 0, "1");
        takeRange(record, time_s, 1, "2");
    }
}

void DataFlashReporter::tellOfMarks(const Sender& sounder, Survey& survey) {
    const std::string& channel = survey.quantity.name;
    const std::string as_logged = sounder.record == "DPTH" ? "DPTH.Depth" : "RFND.Dist";
    if (sameChannel(channel, "depth") && sounder.too_far > 0)
        survey.findings.push_back(
            {"beyond_range",
             fmt::format("The autopilot marks {} depths as beyond the greatest range that is set "
                         "for its sounder, so they are left out. If that range is too short, the "
                         "deepest water is missing.",
                         formatNumber(real(sounder.too_far), 9)),
             Gravity::Warning, Remedy{"value", as_logged, "read every depth as it was logged"}});
    if (channel == as_logged && sounder.marked_bad > 0)
        survey.findings.push_back(
            {"marked_readings_kept",
             fmt::format("{} includes {} readings that the autopilot marks as bad.", as_logged,
                         formatNumber(real(sounder.marked_bad), 9)),
             Gravity::Warning, Remedy{"value", std::string("depth"), "leave them out"}});
}

void DataFlashReporter::finish() {
    for (const auto& entry : sounders_) settle(entry.first, Verdict());
    scan_.annotate = [senders = senders_, parameters = parameters_](const Sources& sources,
                                                                    Survey& survey) {
        const auto sounder = senders.find(sources.readings);
        const auto receiver = senders.find(sources.fixes);
        if (sounder == senders.end() || receiver == senders.end()) return;
        if (sounder->second.record != "DPTH" && sounder->second.record != "RFND") return;
        tellOfMarks(sounder->second, survey);
        // A GPS record has the position of the antenna itself.
        const Point offset_m = parameters.rangeFinder(sounder->second.instance) -
                               parameters.antenna(receiver->second.instance);
        if (offset_m != Point{}) survey.sensor_offset_m = offset_m;
    };
}

}  // namespace transect
