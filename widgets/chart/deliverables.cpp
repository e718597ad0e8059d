#include "widgets/chart/deliverables.h"

#include <QImageReader>

#include "core/base/text.h"
#include "core/base/version.h"
#include "core/io/geodata/contour_file.h"
#include "core/io/output_file.h"
#include "core/workflow/saved_model.h"
#include "widgets/basemap/tile_fetcher.h"
#include "widgets/chart/report.h"
#include "widgets/chart/storage_curve.h"
#include "widgets/style/theme.h"

namespace transect {
namespace {

bool hasExtensionAmong(const std::filesystem::path& path,
                       const std::vector<std::string>& extensions) {
    return std::ranges::count(extensions, extensionOf(path)) > 0;
}

std::string textIn(const Settings& asked, const std::string& name) {
    return asked.contains(name) ? toText(asked.at(name)) : "";
}

std::vector<Fact> signatureOf(const Settings& asked) {
    std::vector<Fact> lines;
    for (const Parameter& parameter : signatureParameters()) {
        const std::string text = textIn(asked, parameter.name);
        if (!text.empty() && parameter.name != "quantity")
            lines.emplace_back(qt(parameter.label), qt(text));
    }
    if (!lines.empty() && textIn(asked, "date").empty()) lines.emplace_back("Date", todayText());
    return lines;
}

QImage readLogo(const std::filesystem::path& path) {
    // Sharp in print, and no burden to a report that has it on every page.
    constexpr QSize kMostPixels(1200, 300);
    if (path.empty()) return {};
    const InputFile file(path.string());
    QImageReader reader(qt(file.path().string()));
    reader.setAutoTransform(true);
    QImage logo = reader.read();
    if (logo.isNull())
        fail("{}: the logo cannot be read as a picture; give a PNG or a JPEG", file.name());
    if (logo.width() <= kMostPixels.width() && logo.height() <= kMostPixels.height()) return logo;
    return logo.scaled(kMostPixels, Qt::KeepAspectRatio, Qt::SmoothTransformation);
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
    const MapOutput& output = scenario.fieldwork.output;
    if (!output.logo.empty()) choices.logo = scenario.folder / output.logo;
    choices.asked = output.asked;
    return choices;
}

Deliverables::Deliverables(const SurveyResult& survey, MapChoices map, ChartChoices chart,
                           Questions questions, Progress progress)
    : survey_(survey),
      map_choices_(std::move(map)),
      chart_choices_(std::move(chart)),
      questions_(std::move(questions)),
      shown_(survey, questions_, textIn(chart_choices_.asked, "quantity")),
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

const Answers& Deliverables::answers() {
    if (!answers_) answers_ = answer(survey_, questions_, map_choices_, progress_);
    return *answers_;
}

const Raster& Deliverables::scores() {
    // A cell is about a millimetre on the page.
    constexpr double kCells = 60'000;
    if (!scores_)
        scores_ = ChanceMap(survey_.fitted, relief()->area, kCells, progress_)
                      .scoresOf(questions_.threshold.value());
    return *scores_;
}

const std::shared_ptr<const Relief>& Deliverables::relief() {
    if (!relief_)
        relief_ = std::make_shared<const Relief>(
            reliefOf(survey_.fitted, map_choices_, progress_, std::abs(shown_.factor)));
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
    const Crs& crs = map_choices_.crs.empty() ? survey_.fitted.frame.crs() : map_choices_.crs;
    return surveyChart(
        {.title = chart_choices_.title, .signature = signatureOf(chart_choices_.asked), .crs = crs},
        charted(), relief());
}

std::vector<Chart> Deliverables::sideCharts(const Chart& of_change) const {
    const ComparedSurveys& compared = *survey_.compared;
    const std::string name = textIn(chart_choices_.asked, "quantity");
    // Over the ground of the change, so that each page has the same frame.
    const auto reliefOfSide = [&](const SurveyResult& side, std::optional<double> interval) {
        FittedSurvey fitted = side.fitted;
        fitted.boundary = of_change.relief->area;
        return std::make_shared<const Relief>(
            reliefOf(fitted, {.contour_interval = interval}, progress_, std::abs(shown_.factor)));
    };
    const auto earlier = reliefOfSide(compared.before, {});
    const auto later = reliefOfSide(compared.after, earlier->interval);
    std::vector<Chart> charts;
    for (const auto& [side, relief, which] : {std::tuple(&compared.before, earlier, "Before"),
                                              std::tuple(&compared.after, later, "After")}) {
        const Chart blank{.title = of_change.title,
                          .signature = of_change.signature,
                          .logo = of_change.logo,
                          .crs = of_change.crs,
                          .backdrop = of_change.backdrop};
        Chart& chart = charts.emplace_back(
            surveyChart(blank, {*side, {}, ShownQuantity(*side, questions_, name)}, relief));
        chart.subtitle = sideText(which, *side);
        chart.samples = usedSamplesOf(side->fitted);
        if (chart.backdrop) chart.notes << "Base map: " + chart.backdrop->credit();
        chart.scale = {std::min(earlier->bands.front().low, later->bands.front().low),
                       std::max(earlier->bands.back().high, later->bands.back().high)};
    }
    return charts;
}

Chart Deliverables::chart(Warnings& warnings) {
    if (chart_) return *chart_;
    Chart made = bareChart();
    made.logo = readLogo(chart_choices_.logo);
    if (questions_.threshold) markLimit(made, charted(), scores());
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
        if (!map_) map_ = mapWithAnswers(survey_, questions_.threshold, map_choices_, progress_);
        writeSurveyMap(fitted, *map_, path);
        const std::string caution =
            datumCaution(fitted.frame.crs(), map_->crs, fitted.frame.origin());
        if (!caution.empty()) warnings.push_back(caution);
    }
    return warnings;
}

Warnings Deliverables::writeModel(const std::filesystem::path& path) {
    if (survey_.compared) fail("a change has no model to save; save that of one of its surveys");
    saveModel(survey_.fitted, path);
    return {};
}

Warnings Deliverables::writeStorage(const std::filesystem::path& path) {
    const std::optional<StorageTable>& table = answers().storage;
    if (!table && survey_.fitted.boundary.empty() && shown_.is_depth)
        failWith({"boundary", {}, "give one"}, "a stage-storage table needs the water's outline");
    if (!table)
        fail(
            "a stage-storage table is of the depths or the bed's heights of one survey, and not of "
            "{}",
            shown_.quantity.name);
    if (isChart(path)) {
        writeFigure(storageFigure(*table),
                    {.width_mm = Page::kTwoColumnsMm, .dpi = chart_choices_.dpi, .font_pt = 10},
                    path);
    } else {
        checkOutput(path, {".csv"});
        writeStorageCsv(*table, path);
    }
    return {};
}

Warnings Deliverables::writeChance(const std::filesystem::path& path) {
    if (!questions_.threshold) fail("a chance needs a level for the value to be above or below");
    Warnings warnings;
    const Chart look =
        chanceChart(isChart(path) ? chart(warnings) : bareChart(), charted(), scores());
    if (isChart(path)) {
        writeFigure(chartFigure(look, page()), page(), path);
        return warnings;
    }
    const Relief shapes = reliefOf(look.relief->area, look.relief->mean, look.relief->interval);
    const Quantity chance{"Chance", "%"};
    ContourLayers layers{survey_.fitted.frame, chance, shapes.contours, shapes.bands};
    for (const Band& band : layers.bands)
        layers.colours.push_back(look.colourAt((band.low + band.high) / 2));
    return writeContourFile(layers, map_choices_.crs, path);
}

Warnings Deliverables::writeReport(const std::filesystem::path& path) {
    Warnings warnings;
    const Chart first = chart(warnings);
    std::vector<Chart> charts{first};
    if (questions_.threshold) charts.push_back(chanceChart(first, charted(), scores()));
    charts.push_back(uncertaintyChart(first, shown_));
    if (survey_.compared) {
        std::ranges::move(sideCharts(first), std::back_inserter(charts));
    } else {
        charts.push_back(tracksChart(first, survey_));
    }
    writePdf(reportPages(charted(), charts, page()), first.title, path);
    return warnings;
}

}  // namespace transect
