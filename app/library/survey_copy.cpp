#include "app/library/survey_copy.h"

#include <cstdlib>
#include <cstring>

#include "core/base/text.h"
#include "core/io/output_file.h"
#include "core/workflow/saved_model.h"

namespace transect::api {
namespace {

std::string wktOf(const Path& line, bool is_ring) {
    std::vector<std::string> vertices;
    for (const transect::Point p : line) vertices.push_back(fmt::format("{} {}", p.x, p.y));
    if (is_ring) vertices.push_back(vertices.front());
    return "(" + joined(vertices) + ")";
}

void writeSamples(const transect::Survey& survey, const std::filesystem::path& path) {
    std::string label = survey.quantity.label();
    std::ranges::replace_if(
        label, [](char c) { return c == '"' || c == '\n'; }, ' ');
    const bool has_dates = std::ranges::all_of(
        survey.samples, [](const SurveyPoint& sample) { return std::isfinite(sample.time_s); });
    const bool has_deviations = std::ranges::any_of(
        survey.samples, [](const SurveyPoint& sample) { return sample.sd > 0; });
    writeFile(path, [&](std::ostream& out) {
        out << "x,y,\"" << label << "\",robot" << (has_deviations ? ",sd" : "")
            << (has_dates ? ",time\n" : "\n");
        for (const SurveyPoint& sample : survey.samples) {
            const char* limit = sample.limit == Limit::Below   ? "<"
                                : sample.limit == Limit::Above ? ">"
                                                               : "";
            out << fmt::format("{},{},{}{},{}", sample.position.x, sample.position.y, limit,
                               sample.value, sample.robot);
            if (has_deviations) out << fmt::format(",{}", sample.sd);
            out << (has_dates ? fmt::format(",{}\n", sample.time_s) : "\n");
        }
    });
}

}  // namespace

SurveyCopy::TemporaryFolder::TemporaryFolder() {
    std::string name = std::filesystem::temp_directory_path() / "transect-XXXXXX";
    if (!mkdtemp(name.data())) fail("a temporary folder cannot be made: {}", std::strerror(errno));
    path = name;
}

SurveyCopy::TemporaryFolder::~TemporaryFolder() {
    std::error_code left_behind;
    std::filesystem::remove_all(path, left_behind);
}

SurveyCopy::SurveyCopy(const SurveyResult& survey, const ModelSpec& model) {
    // The copy's robots have their numbers as names.
    FittedSurvey fitted = survey.fitted;
    for (std::size_t robot = 0; robot < fitted.sensors.size(); ++robot)
        fitted.sensors[robot] = std::to_string(robot);
    const std::filesystem::path model_file = folder_.path / "model.json";
    saveModel(fitted, model_file);
    // The samples have been cleaned already.
    options_ = {{"model", model_file}, {"clean", "off"}, {"seed", std::to_string(model.seed)}};
    if (model.exact) options_.emplace("exact", "true");
    transect::Survey samples = survey.gathered.survey;
    const Crs& crs = survey.fitted.frame.crs();
    std::vector<transect::Point> positions = samples.samplePositions();
    reproject(positions, samples.crs, crs);
    for (std::size_t i = 0; i < positions.size(); ++i) samples.samples[i].position = positions[i];
    writeSamples(samples, samplesFile());
    options_.insert({{"x", "1"},
                     {"y", "2"},
                     {"value", "3"},
                     {"decimal", "point"},
                     {"crs", crs.empty() ? "none" : crs.definition()}});
    writeOutline(survey);
}

void SurveyCopy::writeOutline(const SurveyResult& survey) {
    const Frame& frame = survey.fitted.frame;
    const Surroundings& surroundings = survey.fitted.surroundings;
    const auto add = [&](const std::string& option, const char* kind,
                         const std::vector<std::string>& parts) {
        if (parts.empty()) return;
        const std::filesystem::path path = folder_.path / (option + ".wkt");
        writeFile(path, fmt::format("{} ({})\n", kind, joined(parts)));
        options_.emplace(option, path);
    };
    std::vector<std::string> waters;
    for (const Polygon& part : surroundings.water.parts()) {
        std::vector<std::string> rings;
        for (const Ring* ring : part.rings()) rings.push_back(wktOf(frame.toSource(*ring), true));
        waters.push_back("(" + joined(rings) + ")");
    }
    add("boundary", "MULTIPOLYGON", waters);
    std::vector<std::string> lines;
    for (const Path& line : surroundings.shoreline)
        lines.push_back(wktOf(frame.toSource(line), false));
    if (survey.fitted.shore) add("shoreline", "MULTILINESTRING", lines);
}

}  // namespace transect::api
