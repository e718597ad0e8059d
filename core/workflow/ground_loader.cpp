#include "core/workflow/ground_loader.h"

#include "core/geo/region_ops.h"
#include "core/io/any_file.h"
#include "core/io/geodata/current_file.h"
#include "core/io/geodata/outline_file.h"
#include "core/io/geodata/raster_placement.h"
#include "core/model/mapper.h"
#include "core/workflow/prepared_survey.h"
#include "core/workflow/saved_model.h"
#include "core/workflow/survey_fit.h"

namespace transect {
namespace {

/// A field's file, read but not yet placed.
struct FieldFile {
    std::optional<SourceRaster> raster;
    std::optional<Survey> survey;
    /// A stored scenario keeps the true field that it always had, which is the textbook's map.
    ModelSpec model{.transform = TransformChoice::None, .stationary = true};
    std::vector<Path> shoreline;
    bool has_outline = false;
};

FieldFile readFieldFile(const std::optional<FieldSpec>& spec, const Scenario& scenario,
                        const std::string& key) {
    FieldFile file;
    if (spec && !spec->raster.empty()) {
        file.raster = within(key + ".raster", [&] {
            return readRaster(InputFile(spec->raster, scenario.folder), spec->variable, {},
                              scenario.crs);
        });
    } else if (spec && !spec->survey.empty()) {
        file.survey = within(key + ".survey", [&] {
            const InputFile input(spec->survey, scenario.folder);
            Survey survey =
                readSurvey(input, {.value = spec->variable, .may_lack_crs = !scenario.crs.empty()});
            requireSamples(survey, input.name());
            return survey;
        });
        if (file.survey->crs.empty()) file.survey->crs = Crs::parse(scenario.crs);
    }
    return file;
}

FieldData placeField(FieldFile file, const Frame& frame, const Region& area, Findings& findings) {
    if (file.raster) {
        addFindings(findings, file.raster->findings);
        FieldData data{{}, file.raster->frame_s, file.raster->quantity};
        PlacedRaster placed = placeRaster(std::move(*file.raster), frame, findings);
        data.frames = std::move(placed.frames);
        data.outline = placed.outline;
        return data;
    }
    if (!file.survey) return {};
    addFindings(findings, file.survey->findings);
    const Observations observations = localObservations(*file.survey, frame);
    const Region outline = area.empty() ? convexHull(positionsOf(observations)) : area;
    if (outline.empty()) fail("the survey's samples span no area; give the scenario a boundary");
    const Surroundings surroundings{file.has_outline ? outline : Region(),
                                    localLines(file.shoreline, frame),
                                    file.survey->quantity.isDepth()};
    const ModelUse use{frame, outline.bounds(), surroundings, file.survey->quantity.unit,
                       file.survey->robots};
    SurveyMapper mapper(withModelPlaced(file.model, use), observations, surroundings);
    const ModelPtr model = mapper.map({});
    addLocalFindings(findings, mapper.findings(), frame);
    return fieldOf(*model, outline, file.survey->quantity);
}

FieldFile readOwnSurveys(const Scenario& scenario) {
    const ModelSpec model = modelSpecOf(scenario);
    FieldFile file{.survey = prepareSurveys(scenario, model).survey,
                   .model = model,
                   .shoreline = scenario.fieldwork.shoreline,
                   .has_outline = !scenario.fieldwork.has_stand_in_area};
    requireSamples(*file.survey, "the surveys");
    return file;
}

/// Around the area, in the scenario's coordinate system or else the first that a file has.
Frame chooseFrame(const Scenario& scenario, const FieldFile& field, const FieldFile& density,
                  const std::optional<Outline>& outline) {
    std::vector<std::pair<Crs, std::vector<Point>>> sources;
    for (const FieldFile* file : {&field, &density}) {
        if (file->raster) sources.emplace_back(file->raster->crs, file->raster->rim());
        if (file->survey) sources.emplace_back(file->survey->crs, file->survey->samplePositions());
    }
    if (outline) sources.emplace_back(outline->crs, outline->vertices());
    Crs crs = within("crs", [&] { return Crs::parse(scenario.crs); });
    if (scenario.crs.empty() && !sources.empty()) crs = sources.front().first;
    if (!scenario.boundary.empty())
        return within("area.boundary",
                      [&] { return Frame::around(crs, scenario.boundary.front().outer); });
    if (sources.empty()) fail("area is missing: give area.boundary, area.file or field.raster");
    auto& [source_crs, points] = outline ? sources.back() : sources.front();
    reproject(points, source_crs, crs);
    return Frame::around(crs, points);
}

}  // namespace

FieldData fieldOf(const Model& map, const Region& area, const Quantity& quantity,
                  const Progress& progress) {
    const Grid grid = Grid::withCells(area.bounds(), 200 * 200);
    const Raster mean{grid, map.predict(grid.centres(), progress).mean};
    return {{std::make_shared<const Raster>(mean)}, {}, quantity, area};
}

Ground loadGround(const Scenario& scenario, SurveyedField surveyed, Findings& findings) {
    FieldFile field = readFieldFile(scenario.field, scenario, "field");
    FieldFile density = readFieldFile(scenario.density, scenario, "density");
    std::optional<Outline> outline;
    if (!scenario.area_file.empty())
        outline = within("area.file", [&] {
            return readOutline(InputFile(scenario.area_file, scenario.folder), scenario.crs);
        });

    Ground ground{chooseFrame(scenario, field, density, outline)};
    if (outline)
        ground.outline =
            within("area.file", [&] { return placeOutline(*outline, ground.frame, findings); });
    if (!scenario.keep_out_file.empty()) {
        ground.keep_outs = within("area.keep_out_file", [&] {
            const InputFile file(scenario.keep_out_file, scenario.folder);
            return placeOutline(readKeepOuts(file, scenario.crs), ground.frame, findings);
        });
    }
    Findings said_later;
    const Region area =
        outline ? ground.outline : placePolygons(scenario.boundary, ground.frame, "", said_later);
    // Only now, so that the frame is the same whenever the surveys are mapped.
    const bool is_of_surveys = scenario.field && scenario.field->from_surveys;
    if (is_of_surveys && surveyed == SurveyedField::Now && !scenario.fieldwork.surveys.empty())
        field = readOwnSurveys(scenario);
    ground.field =
        within("field", [&] { return placeField(std::move(field), ground.frame, area, findings); });
    ground.density = within(
        "density", [&] { return placeField(std::move(density), ground.frame, area, findings); });
    if (!scenario.current_file.empty()) {
        const Box& bounds = (area.empty() ? ground.field.outline : area).bounds();
        if (bounds.empty())
            fail("area.current_file needs an area: give area.boundary or area.file");
        // With room for an outline that is redrawn.
        ground.current = within("area.current_file", [&] {
            return readCurrent(InputFile(scenario.current_file, scenario.folder), ground.frame,
                               bounds.grown(bounds.longerSide() / 10));
        });
    }
    return ground;
}

bool sharesGround(const Scenario& a, const Scenario& b) {
    const auto files = [](const Scenario& scenario) {
        const FieldSpec field = scenario.field.value_or(FieldSpec());
        const FieldSpec density = scenario.density.value_or(FieldSpec());
        return std::array{scenario.crs,         scenario.folder.string(),
                          scenario.area_file,   scenario.keep_out_file,
                          field.raster,         field.survey,
                          field.variable,       density.raster,
                          density.survey,       density.variable,
                          scenario.current_file};
    };
    const auto isOfSurveys = [](const Scenario& scenario) {
        return scenario.field && scenario.field->from_surveys;
    };
    return files(a) == files(b) && isOfSurveys(a) == isOfSurveys(b);
}

std::shared_ptr<const Ground> withPictures(std::shared_ptr<const Ground> ground,
                                           const Scenario& scenario) {
    for (const std::optional<FieldSpec>* spec : {&scenario.field, &scenario.density}) {
        if (!*spec) continue;
        for (const Shape& shape : (*spec)->shapes) {
            if (shape.kind != ShapeKind::Picture || ground->pictures.contains(shape.file)) continue;
            auto larger = std::make_shared<Ground>(*ground);
            larger->pictures[shape.file] =
                std::make_shared<const Raster>(readPicture(InputFile(shape.file, scenario.folder)));
            ground = std::move(larger);
        }
    }
    return ground;
}

}  // namespace transect
