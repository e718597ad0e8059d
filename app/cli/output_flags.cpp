#include "app/cli/output_flags.h"

#include "app/cli/headless.h"
#include "core/io/geodata/contour_file.h"
#include "core/io/output_file.h"
#include "core/workflow/prepared_survey.h"
#include "core/workflow/saved_model.h"
#include "core/workflow/target_points.h"
#include "widgets/style/theme.h"

namespace transect::cli {
namespace {

/// In the enum's order.
const std::vector<std::string> kPapers{"a4", "a3", "letter"};

}  // namespace

void OutputFlags::declare(Flags& flags) {
    grid_.declare(flags);
    slices_.declare(flags);
    asked_.declare(flags);
    flags.add("--levels", "X.csv", levels_,
              "The stage-storage table, or its curves as a .png, .svg or .pdf.");
    flags.add("--chance", "FILE", chances_,
              "The chance of --above or --below, as a chart, or as contours and bands.");
    flags.add("--at", "POINTS.csv", at_,
              "Predict at these points, in order, instead of on a grid.");
    flags.add("--contour-interval", "V", contour_interval_,
              "The step between contours, in the values' unit.");
    flags.add("--cleaned", "FILE.csv", cleaned_,
              "List the readings that cleaning left out, with their reasons.");
    flags.add("--save-model", "X.json", saved_model_, "Write all that was learned, for --model.");
    flags.add("--title", "TEXT", title_, "Of a chart or a report.");
    asked_.declareSignature(flags);
    flags.add("--paper", "a4|a3|letter", paper_, "Of a chart or a report; a4 unless given.")
        .oneOf(kPapers);
    flags.add("--dpi", "N", dpi_, "Of a chart; 200 unless given.");
    flags.add("--base-map", "FILE", base_map_, "A GeoTIFF or MBTiles image to put under a chart.");
    flags.add("--tiles", "osm|URL", tiles_,
              "Download a chart's base map from OpenStreetMap, or from an address with {z}, {x} "
              "and {y}.");
    flags.add("--tile-credit", "TEXT", tile_credit_, "Whose those tiles are.");
    flags.add("--report", "X.pdf", report_,
              "The chart with its uncertainty, tracks, files, steps, model and validation.");
    flags.add("-o,--output", "FILE", outputs_,
              "A grid (.tif, .csv), contours (.geojson; with bands .gpkg, .dxf, .kml, .kmz) or a "
              "chart (.png, .svg, .pdf).");
}

void OutputFlags::check(const FileList& inputs) const {
    const bool has_answers = asked_.asksForSums() || !levels_.empty() || !chances_.empty();
    if (outputs_.empty() && report_.empty() && saved_model_.empty() && !has_answers && needs_file_)
        throw UsageError("--output is required, or else --report or --save-model");
    asked_.check();
    if (slices_.areGiven() && (outputs_.empty() || !at_.empty() || mapChoices({}).draws > 0))
        throw UsageError("--every-s and --section need an --output, and take no --at or --draws");
    if (!at_.empty() && !mapChoices({}).crs.empty())
        throw UsageError(
            "--out-crs is for a grid, and the points of --at stay in the survey's coordinates");
    const auto isGrid = [](const std::string& file) {
        return std::ranges::count(gridExtensions(), extensionOf(file)) > 0;
    };
    if (mapChoices({}).draws > 0 && std::ranges::none_of(outputs_, isGrid))
        throw UsageError("--draws needs a .tif or a .csv to put them in");
    FileList read = inputs;
    read.insert(read.end(), {at_, base_map_});
    std::ranges::copy(asked_.files(), std::back_inserter(read));
    const auto checkFile = [&](const std::string& file,
                               const std::vector<std::string>& extensions) {
        if (file.empty()) return;
        checkOutput(file, extensions);
        refuseInput(file, read);
    };
    for (const std::string& output : outputs_) {
        checkFile(output, outputExtensions());
        if (output == report_) throw UsageError("the chart and the report need different names");
    }
    std::vector<std::string> of_levels = figureExtensions();
    of_levels.emplace_back(".csv");
    for (const std::string& file : levels_) checkFile(file, of_levels);
    std::vector<std::string> of_chances = figureExtensions();
    std::ranges::copy(contourExtensions(), std::back_inserter(of_chances));
    for (const std::string& file : chances_) checkFile(file, of_chances);
    std::vector<std::string> written{report_, cleaned_};
    for (const std::vector<std::string>* files : {&outputs_, &levels_, &chances_})
        written.insert(written.end(), files->begin(), files->end());
    for (const std::vector<std::string>* files : {&levels_, &chances_}) {
        for (const std::string& file : *files) {
            if (std::ranges::count(written, file) > 1)
                throw UsageError(file + " is named for two outputs, which need different names");
        }
    }
    checkFile(cleaned_, {".csv"});
    checkFile(report_, {".pdf"});
    checkFile(saved_model_, {".json"});
    mapChoices({}).validate();
    chartChoices({});
}

std::vector<std::string> OutputFlags::outputExtensions() const {
    if (slices_.areGiven()) return slices_.extensions();
    return at_.empty() ? Deliverables::extensions() : std::vector<std::string>{".csv"};
}

void OutputFlags::checkForChange() const {
    if (slices_.areGiven())
        throw UsageError("--every-s and --section are for one survey, and not for a change");
    if (!levels_.empty() || !saved_model_.empty())
        throw UsageError("--levels and --save-model are for one survey, and not for a change");
}

MapChoices OutputFlags::mapChoices(const MapOutput& saved) const {
    MapChoices choices = grid_.choices(saved);
    if (contour_interval_) choices.contour_interval = contour_interval_;
    return choices;
}

ChartChoices OutputFlags::chartChoices(const Scenario& scenario) const {
    ChartChoices choices = chartChoicesOf(scenario);
    if (!title_.empty()) choices.title = qt(title_);
    if (!base_map_.empty()) choices.image = InputFile(base_map_).path();
    choices.paper = static_cast<Paper>(std::ranges::find(kPapers, paper_) - kPapers.begin());
    choices.dpi = dpi_.value_or(choices.dpi);
    if (!tiles_.empty())
        choices.tiles = tiles_ == "osm" ? TileSource::openStreetMap()
                                        : TileSource(qt(tiles_), qt(tile_credit_));
    return choices;
}

void OutputFlags::writePoints(const SurveyResult& survey, const Questions& questions,
                              const Context& context, Json& result) const {
    const FittedSurvey& fitted = survey.fitted;
    const auto [points, local] = readTargetPoints(InputFile(at_), survey.scenario, fitted);
    const Prediction prediction = fitted.predict(local, context.console.progress());
    MapChoices choices = mapChoices({});
    choices.seed = static_cast<std::uint64_t>(context.seed.value_or(1));
    const Posterior::Draws draws = drawsAt(fitted, local, choices, context.console.progress());
    const MapLayers layers =
        layersAt(survey, questions.threshold, local, prediction, context.console.progress());
    context.clearToWrite(outputs_, {});
    for (const std::string& output : outputs_)
        writePredictions(points, prediction, output, choices.with_intervals, draws, layers);
    result["points"] = points.size();
}

void OutputFlags::write(const SurveyResult& survey, const Context& context, Json& result) const {
    if (!cleaned_.empty()) {
        context.clearToWrite({cleaned_}, {});
        writeCleaned(survey.gathered, cleaned_);
    }
    if (!saved_model_.empty()) {
        context.clearToWrite({saved_model_}, {});
        saveModel(survey.fitted, saved_model_);
    }
    // Starting Qt takes longer than a small map does.
    std::optional<Headless> qt_session;
    const auto hasChart = [](const std::vector<std::string>& files) {
        return std::ranges::any_of(files, Deliverables::isChart);
    };
    if (hasReport() || slices_.areGiven() || hasChart(outputs_) || hasChart(levels_) ||
        hasChart(chances_))
        qt_session.emplace();
    MapChoices choices = mapChoices(survey.scenario.fieldwork.output);
    choices.seed = static_cast<std::uint64_t>(context.seed.value_or(1));
    const Scenario asked = asked_.appliedTo(survey.scenario);
    const Questions questions = Questions::of(asked, survey.fitted.frame);
    Deliverables files(survey, choices, chartChoices(asked), questions, context.console.progress());
    context.console.tell(files.answers().findings);
    const bool with_storage = !levels_.empty() || questions.pool || questions.level_step;
    result.update(describeAnswers(files.answers(), with_storage));
    context.clearToWrite(levels_, {});
    for (const std::string& file : levels_) files.writeStorage(file);
    context.clearToWrite(chances_, {});
    for (const std::string& file : chances_) context.console.warn(files.writeChance(file));
    if (slices_.areGiven()) {
        slices_.write(survey.fitted, choices, outputs_, context, result);
    } else if (at_.empty()) {
        const Grid grid = surveyGrid(survey.fitted, choices);
        const Box& bounds = grid.bounds;
        result["grid"] = {{"columns", grid.columns},
                          {"rows", grid.rows},
                          {"bounds", {bounds.min.x, bounds.min.y, bounds.max.x, bounds.max.y}}};
        if (!choices.crs.empty()) result["grid"]["crs"] = choices.crs.name;
        context.clearToWrite(outputs_, {});
        for (const std::string& output : outputs_) context.console.warn(files.write(output));
    } else {
        writePoints(survey, questions, context, result);
    }
    if (hasReport()) context.console.warn(files.writeReport(report_));
}

}  // namespace transect::cli
