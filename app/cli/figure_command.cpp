#include "app/cli/command.h"
#include "app/cli/headless.h"
#include "core/base/text.h"
#include "core/io/output_file.h"
#include "core/workflow/replay.h"
#include "widgets/figure/video.h"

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
        flags.add("mission", "X.transect", file_, "The mission file.").required();
        flags
            .add("--view", "VIEW", view_,
                 "truth, mean, variance, error, density, graph or plot:METRIC.")
            .required();
        flags.add("--time-s", "T[,T...]", times_,
                  "The moment, instead of the end. Several make a strip of panels.");
        flags.add("--width-mm", "W", width_mm_, "88 unless given.");
        flags.add("--height-mm", "H", height_mm_, "What suits the figure, unless given.");
        flags.add("--dpi", "N", dpi_, "300 unless given.");
        flags.add("--font-pt", "P", font_pt_, "8 unless given.");
        flags.add("--colours", "NAME", colours_,
                  "viridis, magma, cividis, deep, water, embers, blue-red or grey.");
        flags.addNumbers("--range", "MIN,MAX", 2, range_, "Fix the colour range.");
        flags.add("--layers", "NAME,...", layers_,
                  "Any of robots, tracks, routes, samples, basis, voronoi, shapes, contours, "
                  "scale and current, or none.");
        flags
            .add("-o,--output", "FILE", outputs_,
                 "PNG, SVG or PDF; CSV for a plot's numbers; MP4, WebM or GIF for a map's video.")
            .required();
    }

    Json run(const Context& context) override {
        const bool is_plot = view_.starts_with("plot:");
        const auto kind = fieldKindKeys().first(5).indexOf(qt(view_));
        if (kind < 0 && !is_plot && view_ != "graph")
            throw UsageError(
                fmt::format("there is no view {}; use truth, mean, variance, error, density, graph "
                            "or plot:METRIC",
                            inQuotes(view_)));
        const Headless qt_session;
        const Replay replay((InputFile(file_)));
        const auto sceneAt = [&](double time_s) {
            return Scene::of(replay.project(), replay.at(time_s));
        };
        const std::vector<double> times_s = times(replay);
        const Scene scene = sceneAt(times_s.back());
        const Page page{width_mm_.value_or(Page::kOneColumnMm), height_mm_, dpi_.value_or(300),
                        font_pt_.value_or(8)};

        std::optional<Plot> plot;
        std::optional<MapStyle> style;
        Figure figure;
        if (is_plot) {
            figure = plotFigure(
                plot.emplace(missionPlot(scene.snapshot, scene.quantity, qt(view_.substr(5)))));
        } else if (kind < 0) {
            GraphLayout layout;
            if (scene.snapshot.map) layout.follow(scene.snapshot.map->overlay, false);
            figure = graphFigure(scene, layout, {});
        } else {
            style = mapStyle(static_cast<FieldKind>(kind));
            if (!canShow(scene, style->kind))
                fail("{}: the mission has no {} to show at {} s", file_, view_, times_s.back());
            figure = mapFigure(
                times_s.size() > 1 ? panelsAt(sceneAt, times_s) : std::vector<MapPanel>{{scene}},
                *style);
        }

        context.clearToWrite(outputs_, {file_});
        Json result{{"files", outputs_}};
        for (const std::string& output : outputs_) {
            if (plot && extensionOf(output) == ".csv") {
                plot->writeCsv(output);
            } else if (style && isVideo(output)) {
                writeMissionVideo(sceneAt, replay.durationS(), *style, page, output,
                                  context.console.progress());
            } else {
                const QSize pixels = writeFigure(figure, page, output);
                result.update({{"width_px", pixels.width()}, {"height_px", pixels.height()}});
            }
        }
        return result;
    }

private:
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
        const std::vector<std::string> names{"robots", "tracks",  "routes",    "samples",
                                             "basis",  "voronoi", "shapes",    "contours",
                                             "none",   "scale",   "crossings", "current"};
        MapStyle style{kind, qt(colours_), {}, MapStyle::bit(Layer::ColourBar)};
        const std::string layers = !layers_.empty()          ? layers_
                                   : kind == FieldKind::Mean ? "robots,tracks,current"
                                                             : "none";
        for (const std::string_view name : split(layers, ',')) {
            const auto found = std::ranges::find(names, trimmed(name));
            if (found == names.end())
                throw UsageError(
                    fmt::format("there is no layer {}; use {}", inQuotes(name), joined(names)));
            style.show(static_cast<Layer>(found - names.begin()), true);
        }
        if (!range_.empty() && !(range_[0] < range_[1]))
            fail("the colour range must rise from its first value to its second");
        if (!range_.empty()) style.range = {range_[0], range_[1]};
        return style;
    }

    std::string file_;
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
