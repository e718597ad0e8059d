#include "app/library/survey_copy.h"

#include <cstdlib>
#include <cstring>

#include "core/base/text.h"
#include "core/io/output_file.h"
#include "core/workflow/moments.h"
#include "core/workflow/other_sources.h"
#include "core/workflow/saved_model.h"

namespace transect::api {
namespace {

std::string wktOf(const Path& line, bool is_ring) {
    std::vector<std::string> vertices;
    for (const transect::Point p : line) vertices.push_back(fmt::format("{} {}", p.x, p.y));
    if (is_ring) vertices.push_back(vertices.front());
    return "(" + joined(vertices) + ")";
}

std::string valueText(const SurveyPoint& sample) {
    const char* limit = sample.limit == Limit::Below   ? "<"
                        : sample.limit == Limit::Above ? ">"
                                                       : "";
    return fmt::format("{}{}", limit, sample.value);
}

std::string quotedHeading(std::string label) {
    std::ranges::replace_if(
        label, [](char c) { return c == '"' || c == '\n'; }, ' ');
    return '"' + label + '"';
}

/// Columns of text, by their headings, which grow as they are filled.
class CopiedTable {
public:
    void set(const std::string& heading, std::size_t row, std::string text) {
        auto column = std::ranges::find(columns_, heading, &Column::heading);
        if (column == columns_.end()) column = columns_.insert(column, {heading});
        column->cells.resize(std::max(column->cells.size(), row + 1));
        column->cells[row] = std::move(text);
    }
    void setNumber(const std::string& heading, std::size_t row, double number) {
        if (!std::isnan(number)) set(heading, row, fmt::format("{}", number));
    }
    void setPosition(std::size_t row, transect::Point position) {
        setNumber("x", row, position.x);
        setNumber("y", row, position.y);
    }
    std::size_t rows() const { return columns_.front().cells.size(); }

    void write(std::ostream& out) const {
        std::vector<std::string> cells;
        for (const Column& column : columns_) cells.push_back(quotedHeading(column.heading));
        out << joined(cells, ",") << '\n';
        for (std::size_t row = 0; row < rows(); ++row) {
            cells.clear();
            for (const Column& column : columns_)
                cells.push_back(row < column.cells.size() ? column.cells[row] : "");
            out << joined(cells, ",") << '\n';
        }
    }

private:
    struct Column {
        std::string heading;
        std::vector<std::string> cells;
    };

    std::vector<Column> columns_;
};

constexpr const char* kDepthHeading = "sensor_depth_m";

CopiedTable tableOfSamples(const SurveyResult& survey) {
    const transect::Survey& samples = survey.gathered.survey;
    const Frame& frame = survey.fitted.frame;
    std::vector<transect::Point> positions = samples.samplePositions();
    reproject(positions, samples.crs, frame.crs());
    const bool is_timed = shareOneClock(samples.samples);
    CopiedTable table;
    for (std::size_t row = 0; row < positions.size(); ++row) {
        const SurveyPoint& sample = samples.samples[row];
        table.setPosition(row, positions[row]);
        table.set(samples.quantity.label(), row, valueText(sample));
        table.setNumber("robot", row, sample.robot);
        if (sample.sd > 0) table.setNumber("sd", row, sample.sd);
        if (is_timed) table.setNumber("time", row, momentOf(sample));
        table.setNumber(kDepthHeading, row, sample.depth_m);
    }
    return table;
}

void addColumn(const OtherSources::Column& column, const SurveyResult& survey, CopiedTable& table) {
    const Frame& frame = survey.fitted.frame;
    const ColumnReadings readings = readingsOf(column, survey.gathered, frame);
    for (std::size_t row = 0; row < readings.at_samples.size(); ++row)
        table.setNumber(column.name, row, readings.at_samples[row]);
    for (const Observation& reading : readings.beside_samples) {
        const std::size_t row = table.rows();
        table.setPosition(row, frame.toSource(reading.position));
        table.setNumber(column.name, row, reading.value);
    }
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
    const Crs& crs = survey.fitted.frame.crs();
    CopiedTable table = tableOfSamples(survey);
    if (const auto& others = survey.gathered.others) {
        for (const OtherSources::Column& column : others->columns) {
            addColumn(column, survey, table);
            options_.emplace("with", column.name);
        }
    }
    for (const std::string& raster : survey.scenario.fieldwork.with_rasters)
        options_.emplace("with", survey.scenario.folder / raster);
    writeFile(samplesFile(), [&](std::ostream& out) { table.write(out); });
    const Slice slice = fitted.slice();
    if (!std::isnan(slice.time_s)) options_.emplace("when", fmt::format("{}", slice.time_s));
    if (!std::isnan(slice.depth_m))
        options_.insert({{"z", kDepthHeading}, {"layer_m", fmt::format("{}", slice.depth_m)}});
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
