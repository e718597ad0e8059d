#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/io/line_reader.h"
#include "core/io/logs/scanners.h"
#include "core/protocol/fix_track.h"

namespace transect {
namespace {

struct Stamp {
    double own_s = 0;
    double logged_s = 0;
};

/// Keeps one channel's readings and the fixes, by origin, and the names of all other channels.
class Collector final : public Telemetry {
public:
    struct Fixes {
        int rank = 0;
        bool geographic = true;
        std::vector<FixTrack::Entry> entries;
        std::vector<double> logged_s;
        std::size_t valid = 0;
        std::size_t invalid = 0;
        std::size_t since_reading = 0;
        Box bounds;
    };
    struct Readings {
        int rank = 0;
        std::string unit;
        bool untimed = false;
        std::vector<Stamp> stamps;
        std::vector<double> values;
        std::size_t valid = 0;
    };

    explicit Collector(std::string channel) : channel_(std::move(channel)) {}

    void fix(const Fix& fix) override {
        constexpr std::size_t kWholeTrack = 200'000;
        Fixes& list = entryOf(fixes, fix.origin);
        list.geographic = fix.geographic;
        ++(fix.valid ? list.valid : list.invalid);
        if (fix.valid) list.bounds.add(fix.position);
        // In a long log, fixes far from any reading are not needed to place one.
        if (++list.since_reading > 50 && list.entries.size() > kWholeTrack) {
            list.entries.pop_back();
            list.logged_s.pop_back();
        }
        list.entries.push_back({fix.time_s, fix.position, fix.valid});
        list.logged_s.push_back(fix.logged_s);
    }

    void reading(const Reading& reading) override {
        if (!std::isnan(reading.value) && channels.size() < 5 * limits::kColumns &&
            !channels.contains(reading.channel))
            channels.emplace(reading.channel, channels.size());
        if (!sameChannel(reading.channel, channel_)) return;
        for (auto& entry : fixes) entry.second.since_reading = 0;
        Readings& list = entryOf(readings, reading.origin);
        if (list.values.size() >= limits::kSamples)
            fail("the log has more than {} readings, which is the limit",
                 formatNumber(real(limits::kSamples)));
        if (list.values.empty()) list.unit = reading.unit;
        list.untimed = reading.untimed;
        list.stamps.push_back({reading.time_s, reading.logged_s});
        list.values.push_back(reading.value);
        list.valid += std::isnan(reading.value) ? 0 : 1;
    }

    void reject(std::string_view reason) override { ++rejected[std::string(reason)]; }

    std::vector<std::string> channelNames() const {
        std::vector<std::string> names(channels.size());
        for (const auto& [name, place] : channels) names[place] = asUtf8(name);
        return names;
    }

    std::map<std::string, Fixes, std::less<>> fixes;
    std::map<std::string, Readings, std::less<>> readings;
    std::map<std::string, std::size_t, std::less<>> channels;
    std::map<std::string, std::size_t> rejected;

private:
    template <typename List>
    static List& entryOf(std::map<std::string, List, std::less<>>& lists, const Origin& origin) {
        auto found = lists.find(origin.name);
        if (found == lists.end()) found = lists.emplace(origin.name, List{origin.rank}).first;
        return found->second;
    }

    std::string channel_;
};

/// Of the origins with anything valid, the one of lowest rank, and of those the fullest.
template <typename Lists>
auto bestOrigin(Lists& lists, std::string_view what, Findings& findings) {
    const auto best = std::ranges::max_element(lists, {}, [](const auto& entry) {
        return std::tuple(entry.second.valid > 0, -entry.second.rank, entry.second.valid);
    });
    std::vector<std::string> others;
    for (const auto& entry : lists) {
        if (&entry != &*best && entry.second.valid > 0) others.push_back(entry.first);
    }
    if (!others.empty())
        findings.push_back(
            {"source_chosen",
             fmt::format("{} from {}, and not from {}.", what, best->first, joined(others)),
             Gravity::Note});
    return best;
}

/// Readings without a time of their own share out the wait for the next fix.
void spreadUntimed(std::vector<Stamp>& stamps, const FixTrack& track) {
    const double usual_s = std::min(
        track.intervalS(), (stamps.back().own_s - stamps.front().own_s) / real(stamps.size()));
    for (std::size_t first = 0, end = 0; first < stamps.size(); first = end) {
        const double start_s = stamps[first].own_s;
        for (end = first + 1; end < stamps.size() && stamps[end].own_s == start_s;) ++end;
        const auto next =
            std::ranges::upper_bound(track.entries(), start_s, {}, &FixTrack::Entry::time_s);
        double step_s = usual_s > 0 ? usual_s : track.intervalS();
        if (next != track.entries().end()) {
            // A tag block may have moved the clock on before that fix.
            const bool is_overtaken = end < stamps.size() && stamps[end].own_s > start_s;
            const double end_s =
                std::fmin(next->time_s, is_overtaken ? stamps[end].own_s : kInfinity);
            step_s = (end_s - start_s) / real(end - first);
        }
        for (std::size_t i = first; i < end; ++i) stamps[i].own_s += step_s * real(i - first);
    }
}

void placeReadings(Collector::Readings& readings, const FixTrack& track, bool own_clock,
                   Survey& survey) {
    if (readings.untimed) spreadUntimed(readings.stamps, track);
    survey.quantity.unit = asUtf8(readings.unit);
    for (std::size_t i = 0; i < readings.values.size(); ++i) {
        const double time_s = own_clock ? readings.stamps[i].own_s : readings.stamps[i].logged_s;
        const auto place = track.at(time_s);
        if (const auto* refusal = std::get_if<FixTrack::Refusal>(&place)) {
            survey.skip(reasonOf(*refusal));
        } else if (std::isnan(readings.values[i])) {
            survey.skip("invalid reading");
        } else {
            survey.samples.push_back({std::get<Point>(place), readings.values[i], time_s, i});
        }
    }
}

Survey assemble(Collector& log, const Scan& scan, Survey survey) {
    const ReadingOptions& options = scan.options;
    survey.skipped = log.rejected;
    survey.channels_share_rows = false;
    if (!options.x.empty()) {
        std::vector<std::string> names;
        for (const auto& entry : log.fixes) names.push_back(entry.first);
        std::erase_if(log.fixes,
                      [&](const auto& entry) { return !sameChannel(entry.first, options.x); });
        if (log.fixes.empty())
            fail("no positions come from {}; they come from {}", inQuotes(options.x),
                 joined(names));
    }
    if (log.fixes.empty()) {
        survey.findings.push_back({"no_positions", "The log holds no positions."});
        log.fixes["none"];
    }
    auto& [fixes_origin, fixes] = *bestOrigin(log.fixes, "Positions are taken", survey.findings);
    Sources sources{fixes_origin};
    Collector::Readings* readings = nullptr;
    if (!log.readings.empty()) {
        const auto best = bestOrigin(log.readings, "Readings are taken", survey.findings);
        sources.readings = best->first;
        readings = &best->second;
    }
    survey.crs = fixes.geographic ? Crs::wgs84() : Crs::parse(options.crs);
    survey.positions = fixes.valid;
    survey.bounds = fixes.bounds;

    // The senders' own stamps are the more exact, but serve only if both sides have them.
    const auto lacksOwn = [](const Stamp& stamp) {
        return std::isnan(stamp.own_s) && !std::isnan(stamp.logged_s);
    };
    bool own_clock = !readings || std::ranges::none_of(readings->stamps, lacksOwn);
    for (std::size_t i = 0; i < fixes.entries.size(); ++i)
        own_clock = own_clock && !lacksOwn({fixes.entries[i].time_s, fixes.logged_s[i]});
    if (own_clock && readings && !fixes.entries.empty()) {
        const double skew_s = readings->stamps.front().own_s - readings->stamps.front().logged_s -
                              (fixes.entries.front().time_s - fixes.logged_s.front());
        own_clock = !(std::abs(skew_s) > 30);
    }
    for (std::size_t i = 0; i < fixes.entries.size() && !own_clock; ++i)
        fixes.entries[i].time_s = fixes.logged_s[i];
    const FixTrack track(std::move(fixes.entries), fixes.geographic);
    for (const FixTrack::Entry& entry : track.entries()) {
        if (entry.valid)
            survey.track.push_back({entry.position, 0, entry.time_s, survey.track.size()});
    }
    if (options.positions_only) survey.samples = survey.track;
    if (readings) placeReadings(*readings, track, own_clock, survey);
    if (!readings && fixes.invalid > 0) survey.skipped["no valid fix"] = fixes.invalid;
    for (std::vector<SurveyPoint>* points : {&survey.samples, &survey.track}) {
        for (SurveyPoint& point : *points) point.time_s += scan.time_offset_s;
    }
    if (scan.annotate) scan.annotate(sources, survey);
    return survey;
}

void tellOfUndecoded(Scan& scan) {
    std::vector<std::string> topics;
    for (const auto& [name, type] : scan.undecoded) {
        const std::string_view asked = scan.options.value;
        if (sameChannel(asked, name) || sameChannel(asked.substr(0, asked.find('.')), name))
            fail(
                "the topic {} cannot be decoded, since the bag does not define its type {}; "
                "convert "
                "the bag to MCAP where that type is installed",
                name, type);
        topics.push_back(fmt::format("{} ({})", name, type));
    }
    if (topics.empty()) return;
    scan.findings.push_back(
        {"undecoded_topics",
         fmt::format(
             "These topics cannot be decoded, so any depth in them is not read: {}. To read them, "
             "convert the bag to MCAP where their types are installed.",
             joined(topics))});
}

Survey readChannel(const InputFile& file, const std::string& format, Scanner scanner,
                   const ReadingOptions& options) {
    // Which channels there are shows only at the end, so a wrong first guess costs a second pass.
    std::string channel = options.positions_only  ? ""
                          : options.value.empty() ? "depth"
                                                  : options.value;
    for (bool second_pass = false;; second_pass = true) {
        Collector log(channel);
        Scan scan{file, log, options};
        scanner(scan);
        tellOfUndecoded(scan);
        Survey survey{.format = format, .channels = log.channelNames(), .findings = scan.findings};
        const bool found_as_asked = !log.readings.empty() && !options.value.empty();
        survey.quantity.name = options.positions_only ? ""
                               : found_as_asked
                                   ? channel
                                   : chooseChannel(survey.channels, options, survey.findings);
        if (survey.quantity.name.empty()) log.readings.clear();
        if (survey.quantity.name.empty() || sameChannel(survey.quantity.name, channel) ||
            second_pass) {
            return assemble(log, scan, std::move(survey));
        }
        channel = survey.quantity.name;
    }
}

}  // namespace

std::string chooseChannel(const std::vector<std::string>& channels, const ReadingOptions& options,
                          Findings& findings) {
    const auto named = [&](std::string_view name) {
        return std::ranges::find_if(
            channels, [&](const std::string& channel) { return sameChannel(channel, name); });
    };
    if (!options.value.empty()) {
        const int number = floorToInt(parseNumber(options.value).value_or(0));
        if (named(options.value) != channels.end()) return *named(options.value);
        if (number >= 1 && number <= std::ssize(channels)) return channels[number - 1];
        fail("there is no channel {}; the channels are {}", inQuotes(options.value),
             channels.empty() ? "none" : joined(channels));
    }
    for (const std::string_view usual : {"depth", "temperature", "altitude", "speed"}) {
        if (named(usual) == channels.end()) continue;
        if (usual != "depth")
            findings.push_back({"no_depth",
                                fmt::format("The log has no depth, so the value is {}.", usual),
                                Gravity::Warning, Remedy{"value", {}, "choose another channel"}});
        return *named(usual);
    }
    return channels.size() == 1 ? channels.front() : "";
}

LogReader logReader(std::string format, Scanner scanner) {
    return [format = std::move(format), scanner](const InputFile& file,
                                                 const ReadingOptions& options) {
        return readChannel(file, format, scanner, options);
    };
}

Format markedFormat(std::string title, const std::string& extension, const std::string& mark,
                    LogReader read) {
    const auto isMarked = [mark](const FileHead& head) { return head.bytes.starts_with(mark); };
    const auto readIfMarked = [=, read = std::move(read)](const InputFile& file,
                                                          const ReadingOptions& options) {
        if (!isMarked(FileHead(file)))
            fail("this is not a {} file, or its start is damaged", extension);
        return read(file, options);
    };
    return {std::move(title), FileKind::Log, {extension}, readIfMarked, isMarked};
}

std::string_view ByteStream::peek(std::size_t count) {
    count = std::min(count, left());
    if (count > limits::kRecordBytes)
        fail("a record of {} MB is past the limit of {} MB; the file may be damaged", count >> 20,
             limits::kRecordBytes >> 20);
    if (buffer_.size() - start_ < count) {
        scan_.reportProgress(taken_);
        buffer_.erase(0, std::exchange(start_, 0));
        const std::size_t had = buffer_.size();
        buffer_.resize(count + (1 << 18));
        input_->read(buffer_.data() + had, static_cast<std::streamsize>(buffer_.size() - had));
        buffer_.resize(had + input_->gcount());
    }
    return std::string_view(buffer_).substr(start_, count);
}

void ByteStream::skip(std::size_t count) {
    count = std::min(count, left());
    taken_ += count;
    const std::size_t buffered = std::min(count, buffer_.size() - start_);
    start_ += buffered;
    if (count > buffered)
        input_->seekg(static_cast<std::streamoff>(count - buffered), std::ios::cur);
}

}  // namespace transect
