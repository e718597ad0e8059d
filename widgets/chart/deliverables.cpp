#include "widgets/chart/deliverables.h"

#include "core/base/text.h"
#include "core/base/version.h"
#include "core/io/geodata/contour_file.h"
#include "core/io/output_file.h"
#include "core/workflow/saved_model.h"
#include "widgets/basemap/tile_fetcher.h"
#include "widgets/chart/report.h"
#include "widgets/style/theme.h"

namespace transect {
namespace {

bool hasExtensionAmong(const std::filesystem::path& path,
                       const std::vector<std::string>& extensions) {
    return std::ranges::count(extensions, extensionOf(path)) > 0;
}

QString coordinatesText(const Crs& crs) {
    if (crs.empty()) return "Local metres";
    return crs == Crs::wgs84() ? "WGS 84" : qt(crs.name);
}

/// "north_bay" as "North Bay". A name that has capitals keeps its own.
QString titleFrom(const std::string& name) {
    QString title = qt(name).replace('_', ' ').simplified();
    if (title.isEmpty()) return "Survey";
    if (title != title.toLower()) return title;
    QStringList words = title.split(' ');
    for (QString& word : words) word[0] = word[0].toUpper();
    return words.join(' ');
}

std::shared_ptr<const Backdrop> backdropFor(const SurveyResult& survey, const ChartChoices& choices,
                                            const Viewport& view, const Page& page,
                                            Warnings& warnings) {
    // At this resolution the lettering of web tiles prints at about its intended size.
    constexpr double kTileDpi = 150;
    const double units_per_inch = 25.4 / page.mmPerUnit();
    const Frame& frame = survey.fitted.frame;
    Backdrop backdrop;
    if (choices.tiles) {
        const std::vector<Tile> tiles =
            tilesFor(frame, view.visible(), view.pixels_per_m * kTileDpi / units_per_inch);
        const QString problem = TileFetcher::fetchAndWait(*choices.tiles, tiles);
        backdrop.addTiles(*choices.tiles, tiles, frame);
        if (!problem.isEmpty()) warnings.push_back(problem.toStdString());
        if (problem.isEmpty() && backdrop.pictures.empty())
            warnings.emplace_back(
                frame.crs().empty()
                    ? "The survey is in plain metres, so no tiles can be placed under it."
                    : "The tile server has no tiles of this place.");
    }
    if (!choices.image.empty()) {
        const InputFile image(choices.image.string());
        if (!backdrop.addImage(image, frame, view.visible(),
                               view.pixels_per_m * page.dpi / units_per_inch))
            warnings.push_back(
                fmt::format("The base map {} does not reach the area.", image.name()));
    }
    return backdrop.pictures.empty() ? nullptr
                                     : std::make_shared<const Backdrop>(std::move(backdrop));
}

}  // namespace

ChartChoices chartChoicesOf(const Scenario& scenario) {
    ChartChoices choices{titleFrom(scenario.name)};
    if (!scenario.background.empty()) choices.image = scenario.folder / scenario.background;
    return choices;
}

Deliverables::Deliverables(const SurveyResult& survey, MapChoices map, ChartChoices chart,
                           Progress progress)
    : survey_(survey),
      map_choices_(std::move(map)),
      chart_choices_(std::move(chart)),
      progress_(std::move(progress)) {}

std::vector<std::string> Deliverables::extensions() {
    std::vector<std::string> all;
    for (const auto* some : {&gridExtensions(), &contourExtensions(), &figureExtensions()})
        all.insert(all.end(), some->begin(), some->end());
    return all;
}

bool Deliverables::isChart(const std::filesystem::path& path) {
    return hasExtensionAmong(path, figureExtensions());
}

const std::shared_ptr<const Relief>& Deliverables::relief() {
    if (!relief_)
        relief_ = std::make_shared<const Relief>(reliefOf(survey_.fitted, map_choices_, progress_));
    return relief_;
}

const Relief& Deliverables::reliefOfGrid() {
    const bool has_given_ground =
        !survey_.fitted.boundary.empty() || map_choices_.bounds || map_choices_.reach_m;
    if (has_given_ground) return *relief();
    if (!relief_of_grid_) {
        MapChoices choices = map_choices_;
        choices.reach_m = gridReachM(survey_.fitted, map_choices_);
        choices.contour_interval = relief()->interval;
        relief_of_grid_ = reliefOf(survey_.fitted, choices, progress_);
    }
    return *relief_of_grid_;
}

Page Deliverables::page() {
    return pageFor(relief()->area.bounds(), chart_choices_.paper, chart_choices_.dpi);
}

Chart Deliverables::bareChart() {
    const FittedSurvey& fitted = survey_.fitted;
    const ShownQuantity shown(fitted);
    Chart chart{.title = chart_choices_.title,
                .frame = fitted.frame,
                .crs = map_choices_.crs.empty() ? fitted.frame.crs() : map_choices_.crs,
                .outline = fitted.surroundings.water,
                .relief = relief(),
                .factor = shown.factor,
                .label = qt(shown.quantity.label()),
                .colours = &ColourMap::named(shown.is_depth ? "water" : "viridis"),
                .is_bed = shown.is_depth,
                .is_of_directions = fitted.isOfDirections()};
    const QString dates = datesOf(survey_.gathered.survey);
    chart.subtitle = shown.is_depth ? "Bathymetric chart" : "Survey map";
    if (!dates.isEmpty()) chart.subtitle += "\nSurveyed " + dates;
    if (survey_.water) {
        chart.facts = factsOf(*survey_.water);
        chart.deepest = {survey_.water->deepest, survey_.water->value_at_deepest};
    } else if (shown.is_depth) {
        const Raster& mean = relief()->mean;
        const std::size_t cell =
            std::ranges::max(relief()->area.cellsOf(mean.grid), {},
                             [&](std::size_t i) { return shown.factor * mean.values[i]; });
        chart.deepest = {mean.grid.centre(cell), mean.values[cell]};
        chart.facts = {{"Mapped area", qt(formatArea(relief()->area.area()))},
                       {"Greatest depth", shown.sizeText(std::abs(mean.values[cell]), 3)}};
    }
    chart.facts.emplace_back(shown.is_depth ? "Soundings" : "Samples",
                             qt(formatNumber(real(fitted.observations.size()))));
    if (fitted.validation && !std::isnan(fitted.validation->rmse))
        chart.facts.emplace_back("Typical error", shown.sizeText(fitted.validation->rmse));
    chart.facts.emplace_back("Contours", "every " + shown.sizeText(relief()->interval, 6));
    chart.facts.emplace_back("Coordinates", coordinatesText(chart.crs));
    chart.notes
        << (shown.is_depth
                ? "Depths between the survey's tracks are estimates, and hazards may lie there."
                : "Values between the samples are estimates.");
    if (chart.outline.empty()) {
        chart.sample_places = positionsOf(fitted.observations);
        chart.notes.back() += " Dots mark where it was measured.";
    }
    if (survey_.water) chart.notes.back() += " The volume's ± is its 95 % interval.";
    if (!survey_.scenario.credit.empty()) chart.notes << qt(survey_.scenario.credit);
    return chart;
}

Chart Deliverables::chart(Warnings& warnings) {
    if (chart_) return *chart_;
    Chart made = bareChart();
    made.backdrop = backdropFor(survey_, chart_choices_, chartView(relief()->area.bounds(), page()),
                                page(), warnings);
    if (made.backdrop && !made.backdrop->credits.isEmpty())
        made.notes << "Base map: " + made.backdrop->credit();
    made.notes << qt("Made with Transect " + version() + ".");
    return chart_.emplace(std::move(made));
}

Warnings Deliverables::write(const std::filesystem::path& path) {
    checkOutput(path, extensions());
    const FittedSurvey& fitted = survey_.fitted;
    Warnings warnings;
    if (isChart(path)) {
        writeFigure(chartFigure(chart(warnings), page()), page(), path);
    } else if (hasExtensionAmong(path, contourExtensions())) {
        const Relief& shapes = reliefOfGrid();
        ContourLayers layers{fitted.frame, fitted.quantity, shapes.contours, shapes.bands};
        const Chart look = bareChart();
        for (const Band& band : layers.bands)
            layers.colours.push_back(look.colourAt((band.low + band.high) / 2));
        warnings = writeContourFile(layers, map_choices_.crs, path);
    } else {
        if (!map_) map_ = mapSurvey(fitted, map_choices_, progress_);
        writeSurveyMap(fitted, *map_, path);
        const std::string caution =
            datumCaution(fitted.frame.crs(), map_->crs, fitted.frame.origin());
        if (!caution.empty()) warnings.push_back(caution);
    }
    return warnings;
}

Warnings Deliverables::writeModel(const std::filesystem::path& path) {
    saveModel(survey_.fitted, path);
    return {};
}

Warnings Deliverables::writeReport(const std::filesystem::path& path) {
    Warnings warnings;
    const Chart first = chart(warnings);
    writePdf(reportPages(survey_, first, page()), first.title, path);
    return warnings;
}

}  // namespace transect
