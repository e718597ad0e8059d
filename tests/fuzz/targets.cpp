#include "tests/fuzz/targets.h"

#include <fstream>

#include "core/base/stopwatch.h"
#include "core/base/text.h"
#include "core/io/any_file.h"
#include "core/io/geodata/netcdf_units.h"
#include "core/io/geodata/outline_file.h"
#include "core/io/geodata/vector_limits.h"
#include "core/io/logs/decompress.h"
#include "core/io/project/blobs.h"
#include "core/io/project/model_file.h"
#include "core/io/project/scenario_file.h"
#include "core/io/table/level_file.h"
#include "core/io/table/time_zone.h"
#include "core/link/mavlink/rover_settings.h"
#include "core/model/covariates.h"
#include "core/protocol/mavlink_telemetry.h"
#include "core/protocol/rosbridge.h"
#include "core/study/study.h"
#include "core/workflow/replay.h"
#include "core/workflow/saved_model.h"
#include "core/workflow/simulation.h"
#include "tests/made_logs.h"
#include "tests/made_workbooks.h"

namespace transect::testing {
namespace {

namespace fs = std::filesystem;
using Inputs = std::vector<std::string>;

class Deaf final : public Telemetry {
    void fix(const Fix& /*fix*/) override {}
    void reading(const Reading& /*reading*/) override {}
    void reject(std::string_view /*reason*/) override {}
};

InputFile asFile(std::string_view bytes, const fs::path& path) {
    std::ofstream(path, std::ios::binary) << bytes;
    return InputFile(path);
}

std::string testData(const std::string& name) {
    return InputFile(name, TRANSECT_TEST_DATA).head(1 << 20);
}

/// A reader of surveys, which must give only numbers.
FuzzTarget surveys(const std::string& name, const std::string& extension,
                   std::function<Inputs()> seeds) {
    return {name, std::move(seeds), [extension](std::string_view bytes, const fs::path& scratch) {
                for (const SurveyPoint& sample :
                     readSurvey(asFile(bytes, scratch / ("a" + extension))).samples) {
                    if (!isFinite(sample.position) || !std::isfinite(sample.value))
                        throw std::logic_error("a sample is not a number");
                }
            }};
}

/// Lines without a checksum get one, since the fuzzer would never guess it.
void parseNmea(std::string_view bytes, const fs::path& scratch) {
    std::string text;
    for (const std::string_view line : split(bytes, '\n'))
        text += line.starts_with('G') ? nmea::sentence(line) : std::string(line) + "\n";
    surveys("", ".nmea", {}).parse(text, scratch);
}

Inputs sentences() {
    return {gga("235959", 0) + "GPDPT,4.0,0.5\n" + gga("000001", 1),
            "GPRMC,090000,A,6000.0,N,00500.0,E,3.5,90,210625,,\nGPZDA,090001,21,06,2025,,\nGPDBT,"
            "10,f,3,M,1.6,F\n"
            "GPMTW,12.5,C\nGPXDR,C,12,C,WATER\nGPVTG,90,T,,M,3,N,5,K\nGPGLL,6000.1,N,00500.0,E,"
            "090002,A\n"};
}

Inputs tables() {
    Inputs seeds;
    seeds.emplace_back(
        "time,lat,lon,depth (m)\n"
        "2025-06-21T09:00:00Z,60.1,5.2,3.5\n"
        "2025-06-21T09:00:01+01:00,60.2,5.3,4\n");
    seeds.emplace_back(
        "Survey\r\n\"Date\";Time;X;Y;Sal psu;robot\r\n"
        "21.06.2025;09:00:00;1.200,5;3,25;30,1;a\r\n"
        "22.06.2025;9:00 PM;2;4;NaN;b\r\n");
    seeds.emplace_back(
        "lat\tlon\tdepth\ttime\n"
        "60°06'30\"N\t5°12.5'E\t12\t1750496400000\n"
        "60 07.1 N\t5 13 E\t-9999\t1750496401000\n");
    seeds.emplace_back(
        "lat_ddmm,lon_ddmm,depth,gps_valid,tz,time\n"
        "4812.0754,01130.5,3.37 m,T,EDT,2025-06-21 09:00\n"
        "4812.1,01130.6,<1,F,EDT,2025-06-21 09:01\n");
    seeds.emplace_back("site,x,y,,site,zinc\nA,0,0,,B,3\nB,10,5,,A,4\nC,3,9,,C,5\n");
    seeds.emplace_back(
        "\xFF\xFEx\0,\0y\0,\0z\0\n\0"
        "1\0,\0"
        "2\0,\0"
        "3\0",
        24);
    return seeds;
}

/// Three lines: the sheet's rows, a cell's format and the shared strings. They are zipped here,
/// since the fuzzer would never guess a checksum.
void parseXlsx(std::string_view bytes, const fs::path& scratch) {
    std::vector<std::string_view> parts = split(bytes, '\n');
    parts.resize(3);
    readSurvey(xlsxOf(scratch / "a.xlsx", std::string(parts[0]), std::string(parts[1]),
                      std::string(parts[2])));
}

Inputs xlsxParts() {
    return {
        "<row r='1'><c r='A1' t='s'><v>0</v></c><c t='inlineStr'><is><t>y</t></is></c><c "
        "t='str'><v>depth</v></c><c t='s'><v>1</v></c></row>"
        "<row r='3'><c r='A3'><v>1</v></c><c><v>2</v></c><c><v>3.5</v></c><c "
        "s='1'><v>45000.5</v></c></row>\n"
        "yyyy-mm-dd hh:mm\n<si><t>x</t></si><si><r><t>ti</t></r><r><t>me</t></r></si>"};
}

Inputs odsSheets() {
    return {
        "<table:table "
        "table:name='A'><table:table-row><table:table-cell><text:p>x</text:p></table:table-cell>"
        "<table:table-cell><text:p>y</text:p></"
        "table:table-cell><table:table-cell><text:p>depth<text:s "
        "text:c='2'/>(m)</text:p></table:table-cell>"
        "<table:table-cell><text:p>time</text:p></table:table-cell></"
        "table:table-row><table:table-row table:number-rows-repeated='2'>"
        "<table:table-cell office:value='1.5' table:number-columns-repeated='3'/><table:table-cell "
        "office:date-value='2025-06-21T09:00:00'/></table:table-row></table:table>"};
}

/// A reader of outlines, through to the area in metres.
FuzzTarget outlines(const std::string& name, const std::string& extension,
                    std::function<Inputs()> seeds) {
    return {name, std::move(seeds), [extension](std::string_view bytes, const fs::path& scratch) {
                const Outline outline = readOutline(asFile(bytes, scratch / ("a" + extension)));
                Findings findings;
                placeOutline(outline, Frame::around(outline.crs, outline.vertices()), findings);
            }};
}

/// A unit on the first line, and a calendar on the second.
void parseNetcdfUnits(std::string_view bytes, const fs::path& /*scratch*/) {
    std::vector<std::string_view> lines = split(bytes, '\n');
    lines.resize(2);
    const std::string unit(lines[0]);
    netcdf::sizeIn(unit, "m");
    if (netcdf::countsFromMoment(unit))
        netcdf::TimeScale(unit, std::string(lines[1])).secondsAt(400.5);
}

void parseZone(std::string_view bytes, const fs::path& /*scratch*/) {
    if (!offsetNamedIn(bytes)) TimeZone(bytes).toUtc(1.7e9, 0);
}

/// A saved model is read, and then maps a few samples at its own place.
void parseModel(std::string_view bytes, const fs::path& scratch) {
    const fs::path path = asFile(bytes, scratch / "model.json").path();
    const SavedModel saved = readModelFile(InputFile(path));
    const Frame frame = Frame::around(saved.crs, std::vector{saved.middle});
    const Box water = Box::around(frame.toLocal(saved.middle), 100);
    FittedSurvey survey{.frame = frame, .quantity = saved.quantity, .boundary = Region::of(water)};
    survey.surroundings.water = survey.boundary;
    for (const Point place : survey.boundary.spreadPoints(12)) {
        Observation& sample =
            survey.observations.emplace_back(Observation{place, 5 + place.x / 1e6});
        sample.time_s = 10 * real(survey.observations.size());
        sample.depth_m = static_cast<float>(survey.observations.size() % 4);
    }
    const auto image = std::make_shared<const Raster>(Raster::filled(Grid::withCells(water, 4), 1));
    for (const char* name : {"image.tif", "clay"})
        if (saved.learned.explanation)
            survey.surroundings.covariates.push_back(
                griddedCovariate(name, image, survey.boundary));
    fitSurvey(survey, withModelFile({}, path), false);
    survey.model->predict(water.corners());
}

/// Each message is a byte for its kind and 63 for its payload, which needs no checksum.
void parseRoverSettings(std::string_view bytes, const fs::path& /*scratch*/) {
    constexpr int kOwnSystem = 255;
    mavlink::RoverSettings settings(kOwnSystem);
    const auto& layouts = mavlink::layouts();
    for (std::size_t at = 0; at < bytes.size(); at += 64) {
        settings.take({layouts[static_cast<unsigned char>(bytes[at]) % layouts.size()],
                       bytes.substr(at + 1, 63)},
                      real(at));
        settings.fenceRequests(real(at));
    }
    settings.closeQuestions();
    settings.safeguards();
    settings.fenceCheck();
    settings.failsafeCheck();
}

Inputs roverSettings() {
    using mavlink::Id;
    using mavlink::Message;
    constexpr int kFence = 1;
    constexpr int kCircle = 5003;
    constexpr std::size_t kHeaderBytes = 10;
    constexpr std::size_t kChecksumBytes = 2;
    std::vector messages{Message(Id::HomePosition, {{"latitude", 6e8}, {"longitude", 5e7}}),
                         Message(Id::MissionCount, {{"count", 1}, {"mission_type", kFence}}),
                         Message(Id::MissionItemInt, {{"command", kCircle},
                                                      {"param1", 50},
                                                      {"x", 6e8},
                                                      {"y", 5e7},
                                                      {"mission_type", kFence}})};
    for (const std::string& name : mavlink::RoverSettings::parameterNames())
        messages.push_back(Message(Id::ParamValue, {{"param_value", name == "FENCE_TYPE" ? 7 : 1}})
                               .setText("param_id", name));
    std::string bytes;
    for (const Message& message : messages) {
        const auto& layouts = mavlink::layouts();
        const std::string frame = message.frame();
        std::string record(
            1, static_cast<char>(std::ranges::find(layouts, message.id(), &mavlink::Layout::id) -
                                 layouts.begin()));
        record += frame.substr(kHeaderBytes, frame.size() - kHeaderBytes - kChecksumBytes);
        record.resize(64);
        bytes += record;
    }
    return {bytes};
}

/// As a stream, as a log, and as a message's number and payload, which needs no checksum.
void parseMavlink(std::string_view bytes, const fs::path& scratch) {
    Deaf deaf;
    mavlink::VehicleDecoder decoder;
    mavlink::Parser parser;
    std::vector<mavlink::Message> messages = parser.feed(bytes.substr(0, bytes.size() / 2));
    std::ranges::copy(parser.feed(bytes.substr(bytes.size() / 2)), std::back_inserter(messages));
    for (std::size_t at = 0; at < bytes.size(); at += 64) {
        const auto& layouts = mavlink::layouts();
        messages.emplace_back(layouts[static_cast<unsigned char>(bytes[at]) % layouts.size()],
                              bytes.substr(at + 1, 63));
    }
    for (const mavlink::Message& message : messages) {
        message.describe();
        decoder.take(message, 0, deaf);
    }
    surveys("", ".tlog", {}).parse(bytes, scratch);
}

void parseRosbridge(std::string_view bytes, const fs::path& /*scratch*/) {
    Deaf deaf;
    ros::BridgeReader reader;
    for (const std::string_view frame : split(bytes, '\n')) {
        const Json message = reader.read(frame);
        if (message.contains("msg"))
            reader.decode(ros::textAt(message, "topic"), message["msg"], deaf);
    }
}

Inputs frames() {
    return {
        R"({"op":"publish","topic":"/fix","msg":{"header":{"stamp":{"secs":5,"nsecs":1}},"status":{"status":0},"latitude":60,"longitude":5}})",
        R"({"op":"publish","topic":"/depth","msg":{"range":null,"min_range":0,"max_range":[9,true]}})",
        R"({"op":"fragment","id":"a","num":0,"total":2.1,"data":"{\"topic\":\"/d\","})"
        "\n"
        R"({"op":"fragment","id":"a","num":1,"total":2.1,"data":"\"msg\":{\"data\":1}}"})"};
}

void parseScenarioAndSave(std::string_view bytes, const fs::path& /*scratch*/) {
    const Scenario scenario = parseScenario(bytes);
    const std::string saved = scenarioText(scenario);
    try {
        parseScenario(saved);
    } catch (const Error& error) {
        throw std::logic_error(std::string("a saved scenario does not open: ") + error.what());
    }
}

/// Through to the first steps, where numbers in range can still make a degenerate world.
void loadScenario(std::string_view bytes, const fs::path& scratch) {
    Scenario scenario = parseScenario(bytes);
    scenario.folder = scratch;
    // A valid scenario can ask for hours of planning, so the fault is work that cannot be
    // cancelled.
    const Stopwatch clock;
    const Progress impatient([&](std::string_view, double) { return clock.seconds() < 5; });
    try {
        const auto engine =
            simulate(loadProject(std::move(scenario)), {.map_updates = 0, .progress = impatient});
        for (int step = 0; step < 3; ++step) engine->step();
    } catch (const Cancelled&) {
        return;
    }
}

/// The first byte picks the kind of record. The rest is compressed here, to reach what is inside.
void parseRecord(std::string_view bytes, const fs::path& /*scratch*/) {
    if (bytes.empty()) return;
    const std::string blob = compressed("zstd", std::string(bytes.substr(1)));
    if (bytes[0] == 'g') blobs::decodeGround(blob);
    if (bytes[0] == 'o') blobs::decodeOverlay(blob);
    if (bytes[0] == 'r') blobs::decodeRoute(blob);
    if (bytes[0] == 'n') blobs::decodeReadouts(blob);
    if (bytes[0] == 'm') {
        if (const Raster raster = blobs::decodeRaster(blob); !raster.values.empty())
            raster.at({1, 1});
    }
}

Inputs records() {
    const Raster raster{{{{0, 0}, {2, 2}}, 2, 2}, {1, 2, kNoValue, 4}};
    const Region square = Region::of(raster.grid.bounds);
    Ground ground{{}, square, square};
    ground.field = {{std::make_shared<const Raster>(raster)}, 60, {"Depth", "m"}, square};
    Overlay overlay{{{{1, 1}}},
                    {{{1, 1}, 2}},
                    {{square.parts()}},
                    {{{1, 1}, 2, 0, "NEW", {{"a", "b"}}}},
                    {{0, 0}}};
    overlay.heard_s = {{0, 1}, {2, 3}};
    const auto plain = [](const std::string& blob) { return decompress("zstd", blob, 1 << 20); };
    return {"g" + plain(blobs::encode(ground)),
            "o" + plain(blobs::encode(overlay)),
            "r" + plain(blobs::encode(Route{{{1, 2}, 1}})),
            "n" + plain(blobs::encode(std::vector<Readout>{{"a", "b", "c", 1}})),
            "m" + plain(blobs::encode(raster, false)),
            "m" + plain(blobs::encode(raster, true))};
}

void parseMission(std::string_view bytes, const fs::path& scratch) {
    const Replay replay(asFile(bytes, scratch / "a.transect"));
    for (const double time_s : {replay.durationS() / 2, replay.durationS()})
        replay.at(time_s).correctedSamples();
}

}  // namespace

const std::vector<FuzzTarget>& fuzzTargets() {
    const auto scenarios = [] {
        return Inputs{testData("format1.json"), testData("format2.json"),
                      testData("format3/change.json"), testData("format3/soil.json"),
                      testData("format3/team.json")};
    };
    static const std::vector<FuzzTarget> targets{
        surveys("table", ".csv", tables),
        {"xlsx", xlsxParts, parseXlsx},
        {"ods", odsSheets,
         [](std::string_view bytes, const fs::path& scratch) {
             readSurvey(odsOf(scratch / "a.ods", std::string(bytes)));
         }},
        {"usgs", [] { return Inputs{testData("cases/levels/tide_gauge.rdb")}; },
         [](std::string_view bytes, const fs::path& scratch) {
             readWaterLevels(asFile(bytes, scratch / "a.rdb"), {}).at(1.7e9);
         }},
        {"zone",
         [] {
             return Inputs{"Europe/Oslo", "+02:00", "Date Time, GMT-04:00"};
         },
         parseZone},
        {"netcdf-units",
         [] {
             return Inputs{"days since 1950-01-01 00:00:00 +2:00\njulian",
                           "hours since 2000-2-30\n360_day", "1000 ft"};
         },
         parseNetcdfUnits},
        outlines("kml", ".kml",
                 [] {
                     return Inputs{testData("cases/holes_one_tag.kml"),
                                   testData("cases/shore_open_path.kml")};
                 }),
        outlines("geojson", ".geojson", [] { return Inputs{testData("cases/bowl.geojson")}; }),
        outlines("wkt", ".wkt", [] { return Inputs{testData("cases/pond.wkt")}; }),
        {"shapefile", [] { return Inputs{testData("cases/no_prj.shp")}; },
         [](std::string_view bytes, const fs::path& scratch) {
             checkShapefiles(asFile(bytes, scratch / "a.shp").path(), {});
         }},
        {"nmea", sentences, parseNmea},
        {"mavlink", [] { return Inputs{telemetryLog().substr(0, 400)}; }, parseMavlink},
        {"rover-settings", roverSettings, parseRoverSettings},
        surveys("dataflash", ".bin", [] { return Inputs{dataFlashLog().substr(0, 400)}; }),
        surveys("dataflash-text", ".log",
                [] { return Inputs{testData("cases/dataflash_text.log")}; }),
        surveys("ulog", ".ulg", [] { return Inputs{ulog().substr(0, 500)}; }),
        surveys("lowrance", ".sl2",
                [] {
                    return Inputs{lowranceLog(2).substr(0, 808), lowranceLog(3).substr(0, 808)};
                }),
        surveys("zstd", ".zstd", [] { return Inputs{compressed("zstd", mcap(""))}; }),
        surveys("gslib", ".gslib", [] { return Inputs{testData("cases/gslib.dat")}; }),
        surveys("cast", ".cnv",
                [] {
                    return Inputs{testData("cases/seabird.cnv"), testData("cases/castaway.csv")};
                }),
        surveys("bag", ".bag",
                [] {
                    return Inputs{rosBag("none").substr(0, 1500), rosBag("lz4"), rosBag("bz2")};
                }),
        surveys("mcap", ".mcap",
                [] {
                    return Inputs{mcap("").substr(0, 900), mcap("zstd")};
                }),
        surveys(
            "gpx", ".gpx",
            [] {
                return Inputs{
                    "<gpx><trk><trkseg><trkpt lat='60' lon='5'><time>2025-06-21T09:00:00Z</time>"
                    "<extensions><depth>3.25</depth></extensions></trkpt></trkseg></trk></gpx>"};
            }),
        {"levels",
         [] {
             return Inputs{"time,level (cm)\n2024-05-01 10:00,20\n2024-05-01 11:00,60\n",
                           "01.05.2024 10:00 0,25\n"};
         },
         [](std::string_view bytes, const fs::path& scratch) {
             readWaterLevels(asFile(bytes, scratch / "a.csv"), {}).at(1.7e9);
         }},
        {"rosbridge", frames, parseRosbridge},
        {"scenario", scenarios, parseScenarioAndSave},
        {"world",
         [] {
             return Inputs{
                 testData("format1.json"), testData("format3/team.json"),
                 R"({"format": 1, "algorithm": {"name": "lawnmower"}, "area": {"boundary": [[0, 0], [90, 0], [0, 60]]}, "fleet": {"robots": 1, "speed_mps": 2, "turn_rate_dps": 60, "hit_radius_m": 1, "budget_m": 200}, "mission": {"time_limit_s": 90}, "field": {"cells": 16, "base": 1}})"};
         },
         loadScenario},
        {"study",
         [] {
             return Inputs{InputFile("example:rag-study.json").head(1 << 20),
                           InputFile("example:suite.json").head(1 << 20)};
         },
         [](std::string_view bytes, const fs::path& scratch) {
             studyJson(parseStudy(parseJson(bytes)), scratch);
         }},
        {"model",
         [] {
             return Inputs{testData("format1-model.json"), testData("format3/column.model.json"),
                           testData("format3/tide-model.json"),
                           testData("format3/soil-model.json")};
         },
         parseModel},
        {"record", records, parseRecord},
        {"mission",
         [] {
             return Inputs{testData("format1.transect"), testData("format2.transect"),
                           testData("format3/team.transect")};
         },
         parseMission}};
    return targets;
}

}  // namespace transect::testing
