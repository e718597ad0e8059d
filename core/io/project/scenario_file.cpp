#include "core/io/project/scenario_file.h"

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/io/line_reader.h"
#include "core/io/output_file.h"
#include "core/io/project/field_json.h"
#include "core/io/project/fieldwork_json.h"
#include "core/mission/scenario_settings.h"

namespace transect {
namespace {

const std::vector<std::string> kSections{"area",       "fleet", "sensor",
                                         "navigation", "radio", "mission"};

/// Reads a section's declared settings. `others` are its further keys.
void readSettings(const JsonField& section, std::vector<std::string> others, Settings& settings) {
    const std::string prefix = section.path() + ".";
    for (const Parameter& parameter : scenarioParameters()) {
        if (!parameter.name.starts_with(prefix)) continue;
        others.push_back(parameter.name.substr(prefix.size()));
        if (const auto given = section.find(others.back()))
            parameter.check(settings[parameter.name] = valueOf(*given));
    }
    section.allowKeys(others);
}

Ring readRing(const JsonField& field) {
    Ring ring = field.points(3);
    if (ring.size() > 3 && ring.front() == ring.back()) ring.pop_back();
    return ring;
}

/// One ring, a polygon as a list of rings, or a list of such polygons.
std::vector<Polygon> readBoundary(const JsonField& field) {
    int depth = 0;
    for (const Json* inner = &field.json(); inner->is_array() && !inner->empty();
         inner = &inner->front())
        ++depth;
    if (depth < 3) return {{readRing(field), {}}};
    std::vector<Polygon> polygons;
    for (const JsonField& part : depth == 3 ? std::vector{field} : field.items()) {
        const std::vector<JsonField> rings = part.items();
        if (rings.empty()) part.reject("a list of rings");
        polygons.push_back({readRing(rings.front()), {}});
        for (const JsonField& hole : std::span(rings).subspan(1))
            polygons.back().holes.push_back(readRing(hole));
    }
    return polygons;
}

Json boundaryJson(const std::vector<Polygon>& polygons) {
    if (polygons.size() == 1 && polygons[0].holes.empty()) return toJson(polygons[0].outer);
    Json parts = Json::array();
    for (const Polygon& polygon : polygons) {
        parts.push_back(Json::array());
        for (const Ring* ring : polygon.rings()) parts.back().push_back(toJson(*ring));
    }
    return parts;
}

void readArea(const JsonField& area, Scenario& scenario) {
    readSettings(area,
                 {"file", "boundary", "keep_out_file", "keep_outs", "current_file", "background"},
                 scenario.settings);
    readText(area, "file", scenario.area_file);
    readText(area, "keep_out_file", scenario.keep_out_file);
    readText(area, "current_file", scenario.current_file);
    readText(area, "background", scenario.background);
    if (const auto boundary = area.find("boundary")) scenario.boundary = readBoundary(*boundary);
    if (!scenario.boundary.empty() && !scenario.area_file.empty())
        fail("area has both a file and a boundary, but must have only one");
    if (const auto keep_outs = area.find("keep_outs")) {
        for (const JsonField& ring : keep_outs->items())
            scenario.keep_outs.push_back(readRing(ring));
    }
}

std::vector<Settings> readMembers(const JsonField& list) {
    std::vector<std::string> keys;
    for (const Parameter& parameter : memberParameters()) keys.push_back(parameter.name);
    std::vector<Settings> members;
    for (const JsonField& member : list.items()) {
        member.allowKeys(keys);
        Settings& own = members.emplace_back();
        for (const Parameter& parameter : memberParameters()) {
            if (const auto given = member.find(parameter.name))
                own[parameter.name] = given->number(parameter.min, parameter.max);
        }
    }
    if (std::ssize(members) > limits::kRobots)
        list.reject(fmt::format("a list of at most {}", limits::kRobots));
    return members;
}

Json membersJson(const std::vector<Settings>& members) {
    Json list = Json::array();
    for (const Settings& member : members) {
        Json& object = list.emplace_back(Json::object());
        for (const auto& [name, value] : member) {
            if (!std::holds_alternative<std::monostate>(value)) object[name] = toJson(value);
        }
    }
    return list;
}

/// The first release can open such a file.
bool fitsFormat1(const Scenario& scenario) {
    for (const char* later :
         {"fleet.turn_radius_m", "fleet.reserve", "fleet.least_depth_m", "fleet.budget_through",
          "fleet.berth_gap_m", "area.current_east_mps", "area.current_north_mps", "mission.vary",
          "mission.goal", "mission.level"}) {
        if (scenario.settings.contains(later)) return false;
    }
    return scenario.fieldwork.empty() && scenario.members.empty() &&
           scenario.current_file.empty() && !(scenario.field && scenario.field->from_surveys);
}

}  // namespace

Scenario parseScenario(std::string_view json) {
    const Json document = parseJson(json);
    if (document.contains("transect_model"))
        fail("this is a saved model, and not a project; it goes with a survey");
    const JsonField root(document, "");
    const int format = root.formatVersion(kScenarioFormat);
    std::vector<std::string> keys{"format", "name",  "description", "credit",
                                  "crs",    "field", "density",     "algorithm"};
    keys.insert(keys.end(), kSections.begin(), kSections.end());
    if (format >= 2) keys.insert(keys.end(), fieldworkKeys().begin(), fieldworkKeys().end());
    root.allowKeys(keys);

    Scenario scenario;
    readText(root, "name", scenario.name);
    readText(root, "description", scenario.description);
    readText(root, "credit", scenario.credit);
    readText(root, "crs", scenario.crs);
    if (const auto field = root.find("field")) scenario.field = readField(*field);
    if (const auto density = root.find("density")) scenario.density = readField(*density);
    if (const auto area = root.find("area")) readArea(*area, scenario);
    if (const auto fleet = root.find("fleet")) {
        readSettings(*fleet, {"starts", "depot", "members"}, scenario.settings);
        if (const auto members = fleet->find("members")) scenario.members = readMembers(*members);
        if (const auto starts = fleet->find("starts")) scenario.starts = starts->points(0);
        if (const auto depot = fleet->find("depot")) scenario.depot = depot->point();
        if (std::ssize(scenario.starts) > limits::kRobots)
            fleet->at("starts").reject(fmt::format("a list of at most {}", limits::kRobots));
    }
    for (const char* name : {"sensor", "navigation", "radio", "mission"}) {
        if (const auto section = root.find(name)) readSettings(*section, {}, scenario.settings);
    }
    if (const auto algorithm = root.find("algorithm")) {
        algorithm->allowKeys({"name", "parameters"});
        scenario.algorithm = algorithm->at("name").text();
        if (const auto parameters = algorithm->find("parameters")) {
            for (const auto& [name, value] : parameters->members())
                scenario.parameters[name] = valueOf(value);
        }
    }
    scenario.fieldwork = readFieldwork(root);
    return scenario;
}

std::vector<Settings> parseMembers(std::string_view json) {
    const Json list = within("fleet.members", [&] { return parseJson(json); });
    return readMembers(JsonField(list, "fleet.members"));
}

Scenario readScenario(const InputFile& file) {
    Scenario scenario =
        within(file.name(), [&] { return parseScenario(readText(file, limits::kJsonBytes)); });
    scenario.folder = file.path().parent_path();
    std::error_code absent;
    if (std::filesystem::is_regular_file(keptModelOf(file.path()), absent))
        scenario.kept_model = keptModelOf(file.path());
    return scenario;
}

std::filesystem::path keptModelOf(std::filesystem::path project) {
    return project.replace_extension(".model.json");
}

std::string scenarioText(const Scenario& scenario) {
    Json root{{"format", fitsFormat1(scenario) ? 1 : kScenarioFormat}};
    writeText(root, "name", scenario.name);
    writeText(root, "description", scenario.description);
    writeText(root, "credit", scenario.credit);
    writeText(root, "crs", scenario.crs);
    root["algorithm"]["name"] = scenario.algorithm;
    for (const auto& [name, value] : scenario.parameters)
        root["algorithm"]["parameters"][name] = toJson(value);
    for (const std::string& section : kSections) root[section] = Json::object();
    for (const auto& [name, value] : scenario.settings) {
        const std::size_t dot = name.find('.');
        if (!std::holds_alternative<std::monostate>(value))
            root[name.substr(0, dot)][name.substr(dot + 1)] = toJson(value);
    }
    if (!scenario.starts.empty()) root["fleet"]["starts"] = toJson(scenario.starts);
    if (scenario.depot) root["fleet"]["depot"] = toJson(*scenario.depot);
    if (!scenario.members.empty()) root["fleet"]["members"] = membersJson(scenario.members);

    Json& area = root["area"];
    writeText(area, "file", scenario.area_file);
    writeText(area, "keep_out_file", scenario.keep_out_file);
    writeText(area, "current_file", scenario.current_file);
    writeText(area, "background", scenario.background);
    if (!scenario.boundary.empty()) area["boundary"] = boundaryJson(scenario.boundary);
    for (const Ring& ring : scenario.keep_outs) area["keep_outs"].push_back(toJson(ring));
    for (const std::string& section : kSections) {
        if (root[section].empty()) root.erase(section);
    }
    if (scenario.field) root["field"] = toJson(*scenario.field);
    if (scenario.density) root["density"] = toJson(*scenario.density);
    writeFieldwork(scenario.fieldwork, root);
    return toReadableText(root);
}

std::vector<std::string*> filesNamedIn(Scenario& scenario) {
    std::vector names{&scenario.area_file, &scenario.keep_out_file, &scenario.current_file,
                      &scenario.background};
    for (std::optional<FieldSpec>* field : {&scenario.field, &scenario.density}) {
        if (!*field) continue;
        names.insert(names.end(), {&(*field)->raster, &(*field)->survey});
        for (Shape& shape : (*field)->shapes) names.push_back(&shape.file);
    }
    Fieldwork& fieldwork = scenario.fieldwork;
    MapOutput& output = fieldwork.output;
    names.insert(names.end(), {&fieldwork.model_file, &output.logo, &output.within_file});
    for (std::vector<std::string>* side : {&output.before, &output.after}) {
        for (std::string& file : *side) names.push_back(&file);
    }
    for (SurveySpec& survey : fieldwork.surveys) {
        names.push_back(&survey.file);
        for (Step& step : survey.recipe) names.push_back(&step.file);
    }
    for (std::string& raster : fieldwork.with_rasters) names.push_back(&raster);
    for (std::string& mission : fieldwork.missions) names.push_back(&mission);
    if (fieldwork.plan) names.push_back(&fieldwork.plan->choices.mission);
    std::erase_if(names, [](const std::string* name) { return name->empty(); });
    return names;
}

void writeScenario(Scenario scenario, const std::filesystem::path& path) {
    const std::filesystem::path folder = std::filesystem::absolute(path).parent_path();
    for (std::string* name : filesNamedIn(scenario)) {
        if (name->starts_with("example:")) continue;
        *name =
            std::filesystem::proximate(std::filesystem::absolute(scenario.folder / *name), folder)
                .string();
    }
    writeFile(path, scenarioText(scenario));
}

}  // namespace transect
