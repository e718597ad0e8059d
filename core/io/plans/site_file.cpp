#include "core/io/plans/site_file.h"

#include "core/base/text.h"
#include "core/io/any_file.h"
#include "core/io/table/layout.h"

namespace transect {
namespace {

Survey readTsplib(const InputFile& file) {
    Survey survey{"tsplib"};
    LineReader lines(file.stream());
    std::vector<std::string_view> cells;
    std::string scratch;
    bool in_nodes = false;
    while (const auto line = lines.next()) {
        splitCells(*line, ' ', cells, scratch);
        if (!in_nodes) {
            if (cells[0].starts_with("EDGE_WEIGHT_TYPE") &&
                line->find("_2D") == std::string_view::npos)
                fail("only instances in the plane (EUC_2D) can be read");
            in_nodes = cells[0] == "NODE_COORD_SECTION";
        } else if (cells[0] == "EOF") {
            break;
        } else if (!cells[0].empty()) {
            if (cells.size() != 3 || !parseNumber(cells[1]) || !parseNumber(cells[2]))
                fail("line {} is not a node's number and position", lines.lineNumber());
            survey.samples.push_back({{*parseNumber(cells[1]), *parseNumber(cells[2])},
                                      1,
                                      kNoValue,
                                      survey.samples.size()});
        }
    }
    return survey;
}

}  // namespace

Survey readSites(const InputFile& file, ReadingOptions options) {
    return within(file.name(), [&] {
        options.positions_only = true;
        Survey survey = file.extension() == ".tsp" ? readTsplib(file) : readSurvey(file, options);
        if (std::ranges::find(survey.channels, "samples") != survey.channels.end()) {
            options.positions_only = false;
            options.value = "samples";
            if (options.crs.empty() && survey.crs.empty()) options.crs = "none";
            survey = readSurvey(file, options);
        } else {
            for (SurveyPoint& site : survey.samples) site.value = 1;
        }
        for (const Survey::SkippedRow& row : survey.skipped_rows) {
            const bool harmless = row.reason == "empty row" || row.reason == "comment" ||
                                  row.reason == "repeated header" ||
                                  (row.reason == "title or summary row" && row.line <= 3);
            if (!harmless)
                fail("line {}: {}; every row must have a position", row.line, row.reason);
        }
        requireSamples(survey, file.name());
        return survey;
    });
}

}  // namespace transect
