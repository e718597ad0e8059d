#include "app/cli/slice_flags.h"

#include "core/workflow/map_series.h"
#include "widgets/figure/slice_files.h"

namespace transect::cli {

void SliceFlags::declare(Flags& flags) {
    flags.add("--every-s", "S", every_s_,
              "Map a changing field at moments so far apart: as NetCDF (.nc), a strip of panels "
              "(.png, .svg, .pdf) or a video (.mp4, .webm, .gif).");
    flags.addNumbers("--section", "X0,Y0,X1,Y1", 4, section_,
                     "With --z, map the upright plane under this line, as a table (.csv) or a "
                     "figure.");
}

std::vector<std::string> SliceFlags::extensions() const {
    if (every_s_ && !section_.empty())
        throw UsageError("a section is of one moment, so --section cannot go with --every-s");
    return every_s_ ? seriesExtensions() : sectionExtensions();
}

void SliceFlags::write(const FittedSurvey& survey, const MapChoices& choices,
                       const std::vector<std::string>& outputs, const Context& context,
                       Json& result) const {
    const Progress progress = context.console.progress();
    if (every_s_) {
        const std::vector<double> times_s = momentsEvery(survey, *every_s_);
        context.clearToWrite({outputs.begin(), outputs.end()}, {});
        for (const std::string& output : outputs)
            writeSeries(survey, choices, times_s, output, progress);
        result["times_s"] = times_s;
        return;
    }
    const std::vector<Point> ends =
        survey.frame.toLocal({{section_[0], section_[1]}, {section_[2], section_[3]}});
    context.clearToWrite({outputs.begin(), outputs.end()}, {});
    for (const std::string& output : outputs)
        writeSectionFile(survey, {ends[0], ends[1]}, output, progress);
    result["section_m"] = distance(ends[0], ends[1]);
}

}  // namespace transect::cli
