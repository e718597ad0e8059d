#include <expat.h>

#include <numeric>

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/io/logs/scanners.h"
#include "core/io/table/time_cell.h"

namespace transect {
namespace {

struct GpxChannel {
    const char* name;
    const char* unit;
};

/// By the element's name in lower case, without its prefix. The water's temperature outranks the
/// air's.
const std::map<std::string, GpxChannel> kChannels{{"depth", {"depth", "m"}},
                                                  {"wtemp", {"temperature", "°C"}},
                                                  {"temperature", {"temperature", "°C"}},
                                                  {"atemp", {"temperature", "°C"}},
                                                  {"temp", {"temperature", "°C"}},
                                                  {"ele", {"altitude", "m"}},
                                                  {"speed", {"speed", "m/s"}}};

/// Collects every waypoint, route point and track point, with the one channel asked for.
class GpxReader {
public:
    explicit GpxReader(std::string channel) : channel_(std::move(channel)) {}

    void read(const InputFile& file, const Progress& progress, Findings& findings) {
        const std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser(
            XML_ParserCreate(nullptr), XML_ParserFree);
        XML_SetUserData(parser.get(), this);
        // Only numbers and times are read, and those are the same in every code page.
        XML_SetUnknownEncodingHandler(
            parser.get(),
            [](void*, const char*, XML_Encoding* encoding) -> int {
                std::iota(std::begin(encoding->map), std::end(encoding->map), 0);
                return XML_STATUS_OK;
            },
            nullptr);
        XML_SetElementHandler(
            parser.get(),
            [](void* self, const char* name, const char** attributes) {
                static_cast<GpxReader*>(self)->open(name, attributes);
            },
            [](void* self, const char* name) { static_cast<GpxReader*>(self)->close(name); });
        XML_SetCharacterDataHandler(parser.get(), [](void* self, const char* text, int size) {
            std::string& kept = static_cast<GpxReader*>(self)->text_;
            if (kept.size() < 200) kept.append(text, std::min(size, 200));
        });
        const auto input = file.stream();
        std::string chunk(1 << 16, '\0');
        for (std::size_t done = 0; *input; done += chunk.size()) {
            progress.report("Reading", real(done) / real(file.size() + 1));
            input->read(chunk.data(), std::ssize(chunk));
            if (points.size() > limits::kSamples)
                fail("the file has more than {} points", formatNumber(real(limits::kSamples)));
            if (XML_Parse(parser.get(), chunk.data(), static_cast<int>(input->gcount()), !*input) ==
                XML_STATUS_OK)
                continue;
            const std::string fault =
                fmt::format("line {}: {}", XML_GetCurrentLineNumber(parser.get()),
                            XML_ErrorString(XML_GetErrorCode(parser.get())));
            if (points.empty()) fail("this is not valid GPX: {}", fault);
            return findings.push_back(
                {"cut_off",
                 fmt::format(
                     "The file is cut off or damaged ({}). Everything before that has been read.",
                     fault)});
        }
    }

    std::vector<SurveyPoint> points;
    std::vector<std::string> channels;
    std::string unit;

private:
    static std::string plainName(std::string_view name) {
        return lowercase(name.substr(name.find(':') + 1));
    }
    static bool isPoint(const std::string& name) {
        return name == "trkpt" || name == "wpt" || name == "rtept";
    }

    void open(const char* name, const char** attributes) {
        text_.clear();
        if (!isPoint(plainName(name))) return;
        point_ = {{kNoValue, kNoValue}, kNoValue, kNoValue, points.size()};
        for (; *attributes; attributes += 2) {
            const std::string_view key = attributes[0];
            if (key == "lon" || key == "lat")
                (key == "lon" ? point_->position.x : point_->position.y) =
                    parseNumber(trimmed(attributes[1])).value_or(kNoValue);
        }
    }

    void close(const char* full_name) {
        const std::string name = plainName(full_name);
        const std::string text(trimmed(std::exchange(text_, {})));
        if (!point_) return;
        if (isPoint(name)) return points.push_back(*std::exchange(point_, std::nullopt));
        if (name == "time") point_->time_s = parseIsoTime(text);
        if (name == "fix" && text == "none") point_->position = {};
        const auto known = kChannels.find(name);
        const std::optional<double> value = parseNumber(text);
        if (!value || name == "name" || name == "cmt" || name == "desc") return;
        const std::string channel = known == kChannels.end() ? name : known->second.name;
        if (channels.size() < limits::kColumns &&
            std::ranges::find(channels, channel) == channels.end())
            channels.push_back(channel);
        if (channel != channel_ || (name == "atemp" && !std::isnan(point_->value))) return;
        point_->value = *value;
        if (known != kChannels.end()) unit = known->second.unit;
    }

    std::string channel_;
    std::optional<SurveyPoint> point_;
    std::string text_;
};

Survey readGpx(const InputFile& file, const ReadingOptions& options) {
    Survey survey{"gpx", Crs::wgs84()};
    GpxReader reader("depth");
    reader.read(file, options.progress, survey.findings);
    survey.channels = reader.channels;
    survey.quantity.name =
        options.positions_only ? "" : chooseChannel(survey.channels, options, survey.findings);
    if (!survey.quantity.name.empty() && survey.quantity.name != "depth") {
        Findings said_already;
        (reader = GpxReader(survey.quantity.name)).read(file, options.progress, said_already);
    }
    survey.quantity.unit = reader.unit;
    for (SurveyPoint& point : reader.points) {
        if (!isPlausibleFix(point.position)) {
            survey.skip("no valid fix");
            continue;
        }
        ++survey.positions;
        survey.bounds.add(point.position);
        survey.track.push_back(point);
        if (options.positions_only) point.value = 0;
        if (std::isnan(point.value)) {
            survey.skip("no value");
        } else {
            survey.samples.push_back(point);
        }
    }
    return survey;
}

}  // namespace

Format gpxFormat() {
    // Its readings are at its positions, so nothing needs placing.
    return {"GPX", FileKind::Log, {".gpx"}, readGpx, [](const FileHead& head) {
                return head.mentions("<gpx");
            }};
}

}  // namespace transect
