#include <QRegularExpression>

#include "app/cli/command.h"
#include "app/cli/headless.h"
#include "core/base/text.h"
#include "core/io/output_file.h"
#include "core/workflow/known_map.h"
#include "core/workflow/replay.h"
#include "widgets/figure/video.h"
#include "widgets/plots/comparison_plot.h"
#include "widgets/study/study_plots.h"

namespace transect::cli {
namespace {

bool isVideo(const std::string& path) {
    return extensionOf(path) == ".mp4" || extensionOf(path) == ".webm" ||
           extensionOf(path) == ".gif";
}

class FigureCommand final : public Command {
public:
    FigureCommand() : Command("figure", "Draw a mission's map, graph or plot.") {}

    void declare(Flags& flags) override {
        flags
            .add("mission", "X.transect", files_,
                 "The mission file. Several are compared, in panels or as curves. A study's folder "
                 "gives its plots.")
            .required();
        flags
            .add("--view", "VIEW", view_,
                 "truth, mean, variance, error, density, weights, graph or plot:METRIC; or all, "
                 "for a file of each. A map is the algorithm's own.")
            .required();
        flags.add("--time-s", "T[,T...]", times_,
                  "The moment, instead of the end. Several make a strip of panels.");
        flags.add("--width-mm", "W", width_mm_,
                  "88 unless given, or 180 for the maps of several missions.");
        flags.add("--height-mm", "H", height_mm_, "What suits the figure, unless given.");
        flags.add("--dpi", "N", dpi_, "300 unless given.");
        flags.add("--font-pt", "P", font_pt_, "8 unless given.");
        flags.add("--colours", "NAME", colours_,
                  "viridis, magma, cividis, deep, water, embers, blue-red or grey.");
        flags.addNumbers("--range", "MIN,MAX", 2, range_, "Fix the colour range.");
        flags.add("--layers", "NAME,...", layers_,
                  "Any of robots, tracks, routes, samples, basis, voronoi, shapes, contours, "
                  "scale, current, shoals, links and answer, or none.");
        flags.add("--known-to", "ROBOT", knower_,
                  "Map only what had reached this robot by radio. Robots count from 1.");
        flags.add("--scenario", "NAME", scenario_, "Of a study that has several.");
        flags.add("--robots", "N", robots_, "The team, for a study's curves, if it has several.");
        flags.addSwitch("--no-legend", no_legend_,
                        "Leave out the legend of a map's lines and marks.");
        flags
            .add("-o,--output", "FILE", outputs_,
                 "PNG, SVG or PDF; CSV for a plot's numbers; MP4, WebM or GIF for a map's video.")
            .required();
    }

    Json run(const Context& context) override {
        const bool is_known =
            isPlot(view_) || mapViews().contains(qt(view_)) || view_ == "graph" || view_ == "all";
        if (!is_known)
            throw UsageError(fmt::format(
                "there is no view {}; use truth, mean, variance, error, density, weights, "
                "graph, plot:METRIC or all",
                inQuotes(view_)));
        if (files_.size() > 1 &&
            (!times_.empty() || view_ == "graph" || std::ranges::any_of(outputs_, isVideo)))
            throw UsageError("several missions are compared at their ends, in a map or a plot");
        if (knower_ && !mapViews().contains(qt(view_)))
            throw UsageError("--known-to needs a map's view");
        const bool is_of_study = files_.size() == 1 && StudyFolder::isAt(files_.front());
        if (!is_of_study && (robots_ || !scenario_.empty()))
            throw UsageError("--scenario and --robots are for a study's folder");
        const Headless qt_session;
        if (is_of_study) return drawStudy(context);
        for (const std::string& file : files_) replays_.emplace_back(InputFile(file));
        Json result{{"files", Json::array()}};
        if (view_ != "all") {
            draw(view_, outputs_, result, context);
            return result;
        }
        for (const std::string& view : allViews()) {
            std::vector<std::string> outputs;
            for (const std::filesystem::path pattern : outputs_) {
                const std::string name =
                    qt(view).replace(QRegularExpression("\\W"), "-").toStdString();
                outputs.push_back(pattern.parent_path() / (pattern.stem().string() + "-" + name +
                                                           pattern.extension().string()));
            }
            draw(view, outputs, result, context);
        }
        return result;
    }

private:
    static bool isPlot(const std::string& view) { return view.starts_with("plot:"); }
    static QStringList mapViews() { return fieldKindKeys().first(5) << "weights"; }
    static FieldKind fieldOf(const QString& view) {
        return static_cast<FieldKind>(fieldKindKeys().indexOf(view));
    }
    Scene sceneOf(const Replay& replay, double time_s) const {
        Snapshot moment = replay.at(time_s);
        if (knower_) {
            KnownMap known(replay.project().world, *knower_ - 1);
            moment.map = std::make_shared<const MapState>(known.mapAt(moment, {}));
            moment.samples = LogView(known.samplesAt(moment));
            moment.corrections = {};
        }
        return Scene::of(replay.project(), std::move(moment));
    }

    Scene lastScene() const { return sceneOf(replays_.front(), times(replays_.front()).back()); }

    Json drawStudy(const Context& context) const {
        if (!isPlot(view_) || !times_.empty())
            throw UsageError("a study has only plots, such as --view plot:distance:rmse");
        const StudyResults results = StudyResults::of(StudyFolder::open(files_.front()));
        const Plot plot = chosenStudyPlot(results, scenario_, robots_, qt(view_.substr(5)));
        const Page page{width_mm_.value_or(plotWidthMm(plot)), height_mm_, dpi_.value_or(300),
                        font_pt_.value_or(8)};
        context.clearToWrite(outputs_, {});
        for (const std::string& output : outputs_) {
            if (extensionOf(output) == ".csv") {
                plot.writeCsv(output);
            } else {
                writeFigure(plotFigure(plot), page, output);
            }
        }
        return {{"files", outputs_}};
    }

    std::vector<std::string> allViews() const {
        const Scene scene = lastScene();
        std::vector<std::string> views;
        for (const QString& view : mapViews()) {
            if (canShow(scene, fieldOf(view))) views.push_back(view.toStdString());
        }
        const bool is_alone = replays_.size() == 1;
        if (is_alone && scene.snapshot.map && !scene.snapshot.map->overlay.nodes.empty())
            views.emplace_back("graph");
        for (const PlotChoice& choice :
             is_alone ? plotChoices(scene.snapshot) : comparisonPlotChoices(scene.snapshot))
            views.push_back("plot:" + choice.key.toStdString());
        return views;
    }

    Plot plotOf(const QString& key) const {
        const Scene scene = lastScene();
        if (replays_.size() == 1) return missionPlot(scene.snapshot, scene.quantity, key);
        std::vector<ComparedRun> runs;
        for (std::size_t i = 0; i < replays_.size(); ++i)
            runs.push_back({nameOf(i), replays_[i].end()});
        return comparisonPlot(runs, scene.quantity, key);
    }

    /// Its algorithm's, unless another mission has the same.
    std::string nameOf(std::size_t mission) const {
        const std::string& algorithm = replays_[mission].algorithm();
        const bool is_unique = std::ranges::count(replays_, algorithm, &Replay::algorithm) == 1;
        return is_unique ? algorithm : std::filesystem::path(files_[mission]).stem().string();
    }

    std::vector<MapPanel> panelsFor(const std::string& view, FieldKind kind) const {
        const Replay& first = replays_.front();
        const std::vector<double> times_s = times(first);
        std::vector<MapPanel> panels;
        for (std::size_t i = 0; i < replays_.size(); ++i) {
            const double time_s = times(replays_[i]).back();
            panels.push_back(
                {sceneOf(replays_[i], time_s), replays_.size() > 1 ? qt(nameOf(i)) : QString()});
            const Scene& scene = panels.back().scene;
            if (!canShow(scene, kind))
                fail("{}: the mission has no {} to show at {} s", files_[i], view, time_s);
            if (!scene.frame.agreesWith(panels.front().scene.frame) ||
                scene.area.bounds() != panels.front().scene.area.bounds())
                fail("{} and {} are of different areas, so their maps cannot be compared",
                     files_.front(), files_[i]);
        }
        if (times_s.size() == 1) return panels;
        return panelsAt([&](double time_s) { return sceneOf(first, time_s); }, times_s);
    }

    void draw(const std::string& view, const std::vector<std::string>& outputs, Json& result,
              const Context& context) const {
        const double usual_mm =
            replays_.size() > 1 && !isPlot(view) ? Page::kTwoColumnsMm : Page::kOneColumnMm;
        const Page page{width_mm_.value_or(usual_mm), height_mm_, dpi_.value_or(300),
                        font_pt_.value_or(8)};
        std::optional<Plot> plot;
        std::optional<MapStyle> style;
        Figure figure;
        if (isPlot(view)) {
            figure = plotFigure(plot.emplace(plotOf(qt(view.substr(5)))));
        } else if (view == "graph") {
            const Scene scene = lastScene();
            GraphLayout layout;
            if (scene.snapshot.map) layout.follow(scene.snapshot.map->overlay, false);
            figure = graphFigure(scene, layout, {});
        } else {
            style = mapStyle(fieldOf(qt(view)));
            figure = mapFigure(panelsFor(view, style->kind), *style);
        }

        context.clearToWrite(outputs, {files_.begin(), files_.end()});
        const Replay& replay = replays_.front();
        for (const std::string& output : outputs) {
            result["files"].push_back(output);
            if (plot && extensionOf(output) == ".csv") {
                plot->writeCsv(output);
            } else if (style && isVideo(output)) {
                const auto sceneAt = [&](double time_s) { return sceneOf(replay, time_s); };
                writeMissionVideo(sceneAt, replay.durationS(), *style, page, output,
                                  context.console.progress());
            } else {
                const QSize pixels = writeFigure(figure, page, output);
                result.update({{"width_px", pixels.width()}, {"height_px", pixels.height()}});
            }
        }
    }

    std::vector<double> times(const Replay& replay) const {
        if (times_.empty()) return {replay.durationS()};
        std::vector<double> times_s;
        for (const std::string_view part : split(times_, ',')) {
            if (!parseNumber(trimmed(part)))
                throw UsageError(fmt::format("--time-s: {} is not a number", inQuotes(part)));
            times_s.push_back(replay.checkedTime(parseNumber(trimmed(part))));
        }
        return times_s;
    }

    MapStyle mapStyle(FieldKind kind) const {
        const std::vector<std::string> names{
            "robots", "tracks", "routes",    "samples", "basis",  "voronoi", "shapes", "contours",
            "none",   "scale",  "crossings", "current", "shoals", "links",   "answer"};
        MapStyle style{kind, qt(colours_), {}, MapStyle::bit(Layer::ColourBar)};
        const std::string layers = !layers_.empty()          ? layers_
                                   : kind == FieldKind::Mean ? "robots,tracks,current,shoals,answer"
                                                             : "none";
        for (const std::string_view name : split(layers, ',')) {
            const auto found = std::ranges::find(names, trimmed(name));
            if (found == names.end())
                throw UsageError(
                    fmt::format("there is no layer {}; use {}", inQuotes(name), joined(names)));
            style.show(static_cast<Layer>(found - names.begin()), true);
        }
        style.show(Layer::Key, !no_legend_);
        if (!range_.empty() && !(range_[0] < range_[1]))
            fail("the colour range must rise from its first value to its second");
        if (!range_.empty()) style.range = {range_[0], range_[1]};
        return style;
    }

    std::vector<std::string> files_;
    std::deque<Replay> replays_;
    bool no_legend_ = false;
    std::optional<int> knower_;
    std::string scenario_;
    std::optional<int> robots_;
    std::string view_;
    std::string times_;
    std::optional<double> width_mm_;
    std::optional<double> height_mm_;
    std::optional<double> dpi_;
    std::optional<double> font_pt_;
    std::string colours_;
    std::vector<double> range_;
    std::string layers_;
    std::vector<std::string> outputs_;
};

}  // namespace

std::unique_ptr<Command> figureCommand() {
    return std::make_unique<FigureCommand>();
}

}  // namespace transect::cli
