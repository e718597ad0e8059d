#include "core/workflow/known_faults.h"

#include "core/io/table/heading.h"
#include "core/model/cleaning/out_of_water.h"
#include "core/model/cleaning/quality.h"
#include "core/model/cleaning/ways.h"
#include "core/workflow/recipe/other_channel.h"

namespace transect {
namespace {

/// The channel in which a sensor rates its own readings. Empty if there is none.
std::string qualityChannel(const GatheredSurvey::Part& part) {
    for (const std::string& channel : part.channels) {
        const Heading heading(channel);
        const auto hasAny = [&](std::initializer_list<std::string_view> words) {
            return std::ranges::any_of(words,
                                       [&](std::string_view word) { return heading.has(word); });
        };
        // The quality of a fix, or of the water itself, says nothing of the reading.
        const bool is_of_reading =
            hasAny({"confidence", "conf", "quality", "qc"}) &&
            !hasAny({"fix", "gps", "gnss", "position", "water", "air", "soil", "index"});
        // A log's fields by their own names, such as "GPS.Quality", are of other sensors.
        if (is_of_reading && channel != part.channel &&
            channel.find_first_of("./") == std::string::npos)
            return channel;
    }
    return {};
}

/// The channel of the water's conductivity, or of the salinity that is made of it. Empty if there
/// is none. That of soil, which is given in mS/m, may truly be near 0.
std::string conductivityChannel(const GatheredSurvey::Part& part) {
    for (const std::string& channel : part.channels) {
        const Heading heading(channel);
        const auto isNamed = [&](std::string_view word) { return heading.has(word); };
        constexpr std::array kNames{"conductivity", "conductance", "cond",
                                    "spcond",       "salinity",    "sal"};
        constexpr std::array kOfSoil{"soil", "apparent", "bulk"};
        const bool is_of_soil =
            std::ranges::any_of(kOfSoil, isNamed) || heading.quantity.unit == "mS/m";
        if (std::ranges::any_of(kNames, isNamed) && !is_of_soil) return channel;
    }
    return {};
}

}  // namespace

std::vector<Fault> faultsByOtherChannels(const Scenario& scenario, const GatheredSurvey& gathered,
                                         std::span<const RawSample> readings, SampleTables& tables,
                                         const Progress& progress) {
    const std::vector<SurveyPoint>& samples = gathered.survey.samples;
    std::vector<Fault> faults(samples.size());
    for (int source = 0; source < std::ssize(gathered.parts); ++source) {
        const GatheredSurvey::Part& part = gathered.parts[source];
        const std::string of_water = conductivityChannel(part);
        std::string of_quality = qualityChannel(part);
        // A log's signal quality is its sounder's.
        if (of_quality == "signal_quality" && !gathered.survey.quantity.isDepth())
            of_quality.clear();
        if (part.channel.empty() || (of_water.empty() && of_quality.empty())) continue;
        const SurveySpec& spec = scenario.fieldwork.surveys[source];
        const auto table = tables.tableOf(InputFile(spec.file, scenario.folder), spec.reading);
        const auto readAt = [&](const std::string& channel, const Sequence& chosen) {
            const OtherChannel other(table->channel(channel, progress));
            std::vector<double> values;
            for (const std::size_t i : chosen) {
                SurveyPoint in_file = samples[i];
                in_file.robot -= part.first_robot;
                values.push_back(other.at(in_file));
            }
            return values;
        };
        Sequence members = everyOneOf(readings);
        std::erase_if(members, [&](std::size_t i) { return samples[i].source != source; });
        if (!of_quality.empty()) {
            // Its marks are judged by how the values follow on from each other in the file.
            std::ranges::sort(members, {}, [&](std::size_t i) { return samples[i].row; });
            std::vector<double> values;
            for (const std::size_t i : members) values.push_back(samples[i].value);
            const std::vector<bool> is_poor = poorByQuality(values, readAt(of_quality, members));
            for (std::size_t k = 0; k < members.size(); ++k) {
                if (is_poor[k]) faults[members[k]] = Fault::PoorQuality;
            }
        }
        for (const Sequence& way : bySensor(readings, members)) {
            if (of_water.empty() || !isInOrder(readings, way)) continue;
            for (const std::size_t i : dryByConductivity(way, readAt(of_water, way)))
                faults[i] = Fault::OutOfWater;
        }
    }
    return faults;
}

}  // namespace transect
