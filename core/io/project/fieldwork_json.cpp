#include "core/io/project/fieldwork_json.h"

#include "core/base/limits.h"
#include "core/io/project/field_json.h"
#include "core/io/project/model_file.h"

namespace transect {
namespace {

/// In the enum's order.
const std::vector<std::string> kStarts{"nothing", "surveys", "mission"};
/// Beyond any coordinate or count, and far from overflowing.
constexpr int kLargest = 1'000'000'000;

std::vector<JsonField> itemsOf(const JsonField& object, const std::string& key) {
    const std::optional<JsonField> list = object.find(key);
    return list ? list->items() : std::vector<JsonField>();
}

/// The items of a list of a fixed length, whose form is `rule`.
std::vector<JsonField> partsOf(const JsonField& list, std::size_t length, std::string_view rule) {
    std::vector<JsonField> parts = list.items();
    if (parts.size() != length) list.reject(rule);
    return parts;
}

Point pointOf(const std::vector<JsonField>& parts) {
    return {parts[0].number(-kLargest, kLargest), parts[1].number(-kLargest, kLargest)};
}

Settings readSettings(const JsonField& object, const std::string& key) {
    Settings settings;
    if (const std::optional<JsonField> given = object.find(key)) {
        for (const auto& [name, value] : given->members()) {
            if (!value.json().is_null()) settings[name] = valueOf(value);
        }
    }
    return settings;
}

void writeSettings(Json& object, const std::string& key, const Settings& settings) {
    for (const auto& [name, value] : settings) object[key][name] = toJson(value);
}

Step readStep(const JsonField& json) {
    json.allowKeys({"step", "set", "only_for", "channel", "file", "rows"});
    Step step{json.at("step").text(), readSettings(json, "set")};
    readText(json, "only_for", step.only_for);
    readText(json, "channel", step.channel);
    readText(json, "file", step.file);
    for (const JsonField& row : itemsOf(json, "rows")) {
        const std::vector<JsonField> parts = partsOf(row, 2, "[row, value]");
        step.rows[static_cast<std::size_t>(parts[0].integer(0, kLargest))] = parts[1].number();
    }
    return step;
}

Json stepJson(const Step& step) {
    Json json{{"step", step.kind}};
    writeSettings(json, "set", step.settings);
    writeText(json, "only_for", step.only_for);
    writeText(json, "channel", step.channel);
    writeText(json, "file", step.file);
    for (const auto& [row, value] : step.rows) json["rows"].push_back(Json::array({row, value}));
    return json;
}

SurveySpec readSurveySpec(const JsonField& json) {
    json.allowKeys({"file", "reading", "recipe"});
    SurveySpec survey{json.at("file").text(), readSettings(json, "reading")};
    for (const JsonField& step : itemsOf(json, "recipe")) survey.recipe.push_back(readStep(step));
    return survey;
}

Json surveyJson(const SurveySpec& survey) {
    Json json{{"file", survey.file}};
    writeSettings(json, "reading", survey.reading);
    for (const Step& step : survey.recipe) json["recipe"].push_back(stepJson(step));
    return json;
}

MapOutput readOutput(const JsonField& json) {
    constexpr double kLeastStep = 1e-30;
    json.allowKeys({"cell_m", "contour_interval", "crs", "asked", "logo", "within_file", "within",
                    "before", "after"});
    MapOutput output;
    if (const auto given = json.find("cell_m")) output.cell_m = given->number(kLeastStep);
    if (const auto given = json.find("contour_interval"))
        output.contour_interval = given->number(kLeastStep);
    readText(json, "crs", output.crs);
    output.asked = readSettings(json, "asked");
    readText(json, "logo", output.logo);
    readText(json, "within_file", output.within_file);
    for (const JsonField& corner : itemsOf(json, "within"))
        output.within.push_back(pointOf(partsOf(corner, 2, "[x, y]")));
    for (const JsonField& file : itemsOf(json, "before")) output.before.push_back(file.text());
    for (const JsonField& file : itemsOf(json, "after")) output.after.push_back(file.text());
    return output;
}

Json outputJson(const MapOutput& output) {
    Json json = Json::object();
    if (output.cell_m) json["cell_m"] = *output.cell_m;
    if (output.contour_interval) json["contour_interval"] = *output.contour_interval;
    writeText(json, "crs", output.crs);
    writeSettings(json, "asked", output.asked);
    writeText(json, "logo", output.logo);
    writeText(json, "within_file", output.within_file);
    if (!output.within.empty()) json["within"] = toJson(output.within);
    if (!output.before.empty()) json["before"] = output.before;
    if (!output.after.empty()) json["after"] = output.after;
    return json;
}

PlanDrawing::Tour readTour(const JsonField& json) {
    json.allowKeys({"robot", "sites", "route"});
    PlanDrawing::Tour tour{json.at("robot").integer(0, limits::kRobots - 1),
                           json.at("sites").integer(0, kLargest)};
    for (const JsonField& vertex : json.at("route").items()) {
        const std::vector<JsonField> parts = partsOf(vertex, 4, "[x, y, samples, 1 if a goal]");
        tour.route.push_back(
            {pointOf(parts), parts[2].integer(0, kLargest), parts[3].integer(0, 1) == 1});
    }
    if (tour.route.size() < 2) json.at("route").reject("a list of at least 2 vertices");
    return tour;
}

Json tourJson(const PlanDrawing::Tour& tour) {
    Json json{{"robot", tour.robot}, {"sites", tour.sites}};
    for (const Waypoint& vertex : tour.route)
        json["route"].push_back(Json::array(
            {vertex.position.x, vertex.position.y, vertex.samples, vertex.is_goal ? 1 : 0}));
    return json;
}

SavedPlan readPlan(const JsonField& json) {
    json.allowKeys({"method", "parameters", "asked", "clearance_m", "from", "mission",
                    "mission_time_s", "model", "max_var", "on_the_move", "sites", "disks",
                    "tours"});
    PlanChoices choices{json.at("method").text(), readSettings(json, "parameters"),
                        readSettings(json, "asked"), json.at("clearance_m").number(0, 1e6),
                        static_cast<PlanChoices::Start>(json.at("from").choice(kStarts))};
    if (choices.start == PlanChoices::Start::Mission) {
        choices.mission = json.at("mission").text();
        choices.mission_time_s = json.at("mission_time_s").number(0);
    }
    PlanDrawing drawing{readPrior(json.at("model")), json.at("max_var").number(0),
                        json.at("on_the_move").flag()};
    for (const JsonField& site : itemsOf(json, "sites")) {
        const std::vector<JsonField> parts = partsOf(site, 3, "[x, y, samples]");
        drawing.sites.push_back({pointOf(parts), 0, parts[2].number(1e-9, kLargest)});
    }
    for (const JsonField& disk : itemsOf(json, "disks")) {
        const std::vector<JsonField> parts = partsOf(disk, 3, "[x, y, radius]");
        drawing.disks.push_back({pointOf(parts), parts[2].number(0, kLargest)});
    }
    for (const JsonField& tour : itemsOf(json, "tours")) drawing.tours.push_back(readTour(tour));
    return {std::move(choices), std::make_shared<const PlanDrawing>(std::move(drawing))};
}

Json planJson(const SavedPlan& plan) {
    const PlanChoices& choices = plan.choices;
    const PlanDrawing& drawing = *plan.drawing;
    Json json{{"method", choices.method}};
    writeSettings(json, "parameters", choices.parameters);
    writeSettings(json, "asked", choices.model);
    json["clearance_m"] = choices.clearance_m;
    json["from"] = kStarts[static_cast<std::size_t>(choices.start)];
    if (choices.start == PlanChoices::Start::Mission) {
        json["mission"] = choices.mission;
        json["mission_time_s"] = choices.mission_time_s;
    }
    json["model"] = priorJson(drawing.prior);
    json["max_var"] = drawing.max_var;
    json["on_the_move"] = drawing.on_the_move;
    for (const Observation& site : drawing.sites)
        json["sites"].push_back(Json::array({site.position.x, site.position.y, site.count}));
    for (const Disk& disk : drawing.disks)
        json["disks"].push_back(Json::array({disk.centre.x, disk.centre.y, disk.radius_m}));
    for (const PlanDrawing::Tour& tour : drawing.tours) json["tours"].push_back(tourJson(tour));
    return json;
}

}  // namespace

const std::vector<std::string>& fieldworkKeys() {
    static const std::vector<std::string> keys{
        "surveys", "channel",  "model", "shoreline",  "match_levels", "stand_in_area",
        "output",  "missions", "plan",  "model_file", "with_rasters", "with_columns"};
    return keys;
}

Fieldwork readFieldwork(const JsonField& root) {
    Fieldwork fieldwork;
    for (const JsonField& survey : itemsOf(root, "surveys"))
        fieldwork.surveys.push_back(readSurveySpec(survey));
    readText(root, "channel", fieldwork.channel);
    fieldwork.model = readSettings(root, "model");
    readText(root, "model_file", fieldwork.model_file);
    for (const JsonField& file : itemsOf(root, "with_rasters"))
        fieldwork.with_rasters.push_back(file.text());
    for (const JsonField& name : itemsOf(root, "with_columns"))
        fieldwork.with_columns.push_back(name.text());
    for (const JsonField& line : itemsOf(root, "shoreline")) {
        Path& path = fieldwork.shoreline.emplace_back();
        for (const JsonField& vertex : line.items())
            path.push_back(pointOf(partsOf(vertex, 2, "[x, y]")));
        if (path.size() < 2) line.reject("a list of at least 2 vertices");
    }
    if (const auto given = root.find("match_levels")) fieldwork.match_levels = given->flag();
    if (const auto given = root.find("stand_in_area")) fieldwork.has_stand_in_area = given->flag();
    if (const auto output = root.find("output")) fieldwork.output = readOutput(*output);
    for (const JsonField& mission : itemsOf(root, "missions"))
        fieldwork.missions.push_back(mission.text());
    if (const auto plan = root.find("plan")) fieldwork.plan = readPlan(*plan);
    return fieldwork;
}

void writeFieldwork(const Fieldwork& fieldwork, Json& root) {
    for (const SurveySpec& survey : fieldwork.surveys)
        root["surveys"].push_back(surveyJson(survey));
    writeText(root, "channel", fieldwork.channel);
    writeSettings(root, "model", fieldwork.model);
    writeText(root, "model_file", fieldwork.model_file);
    if (!fieldwork.with_rasters.empty()) root["with_rasters"] = fieldwork.with_rasters;
    if (!fieldwork.with_columns.empty()) root["with_columns"] = fieldwork.with_columns;
    for (const Path& line : fieldwork.shoreline) root["shoreline"].push_back(toJson(line));
    if (fieldwork.match_levels) root["match_levels"] = true;
    if (fieldwork.has_stand_in_area) root["stand_in_area"] = true;
    if (fieldwork.output != MapOutput()) root["output"] = outputJson(fieldwork.output);
    if (!fieldwork.missions.empty()) root["missions"] = fieldwork.missions;
    if (fieldwork.plan) root["plan"] = planJson(*fieldwork.plan);
}

}  // namespace transect
