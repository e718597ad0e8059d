#include "core/io/project/field_json.h"

#include "core/base/error.h"

namespace transect {
namespace {

constexpr std::size_t kMostShapes = 20'000;
const std::vector<std::string> kKinds{"blob", "front", "polygon", "stroke", "random", "picture"};
const std::vector<std::string> kBlends{"add", "subtract", "set", "smooth"};

struct ShapeNumber {
    const char* key;
    double Shape::*member;
    double min;
    double max;
};

std::vector<ShapeNumber> numbersOf(ShapeKind kind) {
    const ShapeNumber value{"value", &Shape::value, -1e30, 1e30};
    const ShapeNumber radius{"radius_m", &Shape::size_m, 1e-6, 1e8};
    const ShapeNumber width{"width_m", &Shape::size_m, 0, 1e8};
    const ShapeNumber aspect{"aspect", &Shape::aspect, 1e-3, 1e3};
    const ShapeNumber angle{"angle_deg", &Shape::angle_deg, -360, 360};
    const ShapeNumber seed{"seed", &Shape::seed, 0, 2e9};
    switch (kind) {
        case ShapeKind::Blob: return {value, radius, aspect, angle};
        case ShapeKind::Front:
            return {value,
                    width,
                    {"wave_m", &Shape::wave_m, 0, 1e8},
                    {"wavelength_m", &Shape::length_m, 1e-6, 1e8},
                    seed};
        case ShapeKind::Polygon: return {value, width};
        case ShapeKind::Stroke: return {value, radius, {"softness", &Shape::softness, 0, 1}};
        case ShapeKind::Random:
            return {value, {"length_scale_m", &Shape::length_m, 1e-6, 1e8}, seed, radius, aspect,
                    angle};
        case ShapeKind::Picture: break;
    }
    return {value};
}

bool hasCentre(ShapeKind kind) {
    return kind == ShapeKind::Blob || kind == ShapeKind::Random;
}

Shape readShape(const JsonField& json) {
    Shape shape;
    shape.kind = static_cast<ShapeKind>(json.at("type").choice(kKinds));
    std::vector<std::string> keys{"type", "mode", hasCentre(shape.kind) ? "at" : "points"};
    for (const ShapeNumber& number : numbersOf(shape.kind)) {
        keys.emplace_back(number.key);
        if (const auto given = json.find(number.key))
            shape.*number.member = given->number(number.min, number.max);
    }
    if (shape.kind == ShapeKind::Blob) keys.emplace_back("velocity_mps");
    if (shape.kind == ShapeKind::Picture) keys.emplace_back("file");
    json.allowKeys(keys);

    if (const auto mode = json.find("mode")) {
        shape.blend = static_cast<Blend>(mode->choice(kBlends));
        if (shape.blend == Blend::Smooth && shape.kind != ShapeKind::Stroke)
            mode->reject("add, subtract or set; only a stroke can smooth");
    }
    if (const auto velocity = json.find("velocity_mps")) shape.velocity_mps = velocity->point();
    if (shape.moves() && shape.blend == Blend::Set)
        json.at("mode").reject("add or subtract for a blob that moves");
    if (shape.kind == ShapeKind::Picture) shape.file = json.at("file").text();
    if (!hasCentre(shape.kind)) {
        shape.points = json.at("points").points(shape.kind == ShapeKind::Polygon  ? 3
                                                : shape.kind == ShapeKind::Stroke ? 1
                                                                                  : 2);
    } else if (shape.kind == ShapeKind::Blob || json.find("at")) {
        shape.points = {json.at("at").point()};
    }
    return shape;
}

Json shapeJson(const Shape& shape) {
    Json json{{"type", kKinds[static_cast<std::size_t>(shape.kind)]}};
    if (shape.blend != Blend::Add) json["mode"] = kBlends[static_cast<std::size_t>(shape.blend)];
    for (const ShapeNumber& number : numbersOf(shape.kind)) json[number.key] = shape.*number.member;
    if (shape.moves()) json["velocity_mps"] = toJson(shape.velocity_mps);
    writeText(json, "file", shape.file);
    if (!hasCentre(shape.kind)) {
        json["points"] = toJson(shape.points);
    } else if (!shape.points.empty()) {
        json["at"] = toJson(shape.points.front());
    }
    return json;
}

}  // namespace

FieldSpec readField(const JsonField& json) {
    json.allowKeys({"name", "unit", "raster", "survey", "variable", "frame_s", "repeat", "base",
                    "min", "max", "cells", "shapes", "from_surveys"});
    FieldSpec field;
    readText(json, "name", field.name);
    readText(json, "unit", field.unit);
    readText(json, "raster", field.raster);
    readText(json, "survey", field.survey);
    readText(json, "variable", field.variable);
    if (!field.raster.empty() && !field.survey.empty())
        fail("{} has both a raster and a survey, but must have only one", json.path());
    if (const auto given = json.find("from_surveys")) field.from_surveys = given->flag();
    if (field.from_surveys && !(field.raster.empty() && field.survey.empty()))
        fail("{} comes from the surveys, and so must name no file of its own", json.path());
    if (const auto given = json.find("frame_s")) field.frame_s = given->number(1e-3, 1e12);
    if (const auto given = json.find("repeat")) field.repeat = given->flag();
    if (const auto given = json.find("base")) field.base = given->number(-1e30, 1e30);
    if (const auto given = json.find("min")) field.min = given->number(-1e30, 1e30);
    if (const auto given = json.find("max"))
        field.max = given->number(field.min.value_or(-1e30), 1e30);
    if (const auto given = json.find("cells")) field.cells = given->integer(8, 4096);
    if (const auto shapes = json.find("shapes")) {
        if (shapes->json().size() > kMostShapes)
            shapes->reject(fmt::format("a list of at most {}", kMostShapes));
        for (const JsonField& shape : shapes->items()) field.shapes.push_back(readShape(shape));
    }
    return field;
}

Json toJson(const FieldSpec& field) {
    Json json = Json::object();
    writeText(json, "name", field.name);
    writeText(json, "unit", field.unit);
    writeText(json, "raster", field.raster);
    writeText(json, "survey", field.survey);
    writeText(json, "variable", field.variable);
    if (field.from_surveys) json["from_surveys"] = true;
    if (field.frame_s) json["frame_s"] = *field.frame_s;
    if (field.repeat) json["repeat"] = true;
    if (field.base != 0) json["base"] = field.base;
    if (field.min) json["min"] = *field.min;
    if (field.max) json["max"] = *field.max;
    if (field.cells != FieldSpec().cells) json["cells"] = field.cells;
    for (const Shape& shape : field.shapes) json["shapes"].push_back(shapeJson(shape));
    return json;
}

Value valueOf(const JsonField& json) {
    if (json.json().is_null()) return {};
    if (json.json().is_boolean()) return json.flag();
    if (json.json().is_string()) return json.text();
    if (!json.json().is_number()) json.reject("a number, text, true or false");
    return json.json().get<double>();
}

Json toJson(const Value& value) {
    if (const bool* flag = std::get_if<bool>(&value)) return *flag;
    if (const double* number = std::get_if<double>(&value)) return *number;
    if (const std::string* text = std::get_if<std::string>(&value)) return *text;
    return nullptr;
}

Json toJson(Point point) {
    return Json::array({point.x, point.y});
}

Json toJson(const Path& points) {
    Json list = Json::array();
    for (const Point point : points) list.push_back(toJson(point));
    return list;
}

void readText(const JsonField& object, const std::string& key, std::string& text) {
    if (const auto given = object.find(key)) text = given->text();
}

void writeText(Json& object, const std::string& key, const std::string& text) {
    if (!text.empty()) object[key] = text;
}

}  // namespace transect
