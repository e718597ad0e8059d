#include "core/workflow/answers/questions.h"

#include "core/field/length_unit.h"

namespace transect {

const Parameters& thresholdParameters() {
    using P = Parameter;
    static const Parameters parameters{
        P::number("above", "Above", "", -1e30, 1e30, {},
                  "Give the chance that the value is above this level, and the area where it is.",
                  "none"),
        P::number("below", "Below", "", -1e30, 1e30, {}, "The same for values below this level.",
                  "none")};
    return parameters;
}

const Parameters& storageParameters() {
    using P = Parameter;
    static const Parameters parameters{
        P::number("pool", "Pool elevation", "", -1e5, 1e5, {},
                  "The water's height above sea level where the depth is 0, in the stage-storage "
                  "table's metres or feet.",
                  "none"),
        P::number("level_step", "Step", "", 1e-6, 1e5, {},
                  "Between the rows of the stage-storage table, in its metres or feet.")};
    return parameters;
}

const Parameters& volumeParameters() {
    using P = Parameter;
    static const Parameters parameters{
        P::choice("volume_unit", "Volume in", {"auto", "m3", "acre-ft"},
                  "With acre-ft, tables and charts are in feet and acres too. Auto takes that for "
                  "a survey in feet."),
        P::number("draft_sd_m", "Error of the draft", "m", 0, 100, {},
                  "Its standard deviation, which a volume's interval then takes in.", "none"),
        P::number("level_sd_m", "Error of the level", "m", 0, 100, {},
                  "The same for the water level.", "none")};
    return parameters;
}

const Parameters& signatureParameters() {
    using P = Parameter;
    static const Parameters parameters{
        P::text("quantity", "Quantity's name",
                "What a chart and a report call the values, such as \"Zinc (mg/kg)\".",
                "the file's"),
        P::text("client", "Client", "Whom a chart and a report are for.", "none"),
        P::text("surveyor", "Surveyor", "Who signs them.", "none"),
        P::text("chart_datum", "Datum", "The name of what depths and heights are counted from.",
                "none"),
        P::text("date", "Date", "The day on which they are issued.", "today")};
    return parameters;
}

const Parameters& askedParameters() {
    static const Parameters parameters = [] {
        Parameters all;
        for (const Parameters* some : {&thresholdParameters(), &storageParameters(),
                                       &volumeParameters(), &signatureParameters()})
            all.insert(all.end(), some->begin(), some->end());
        return all;
    }();
    return parameters;
}

Settings withThreshold(Settings asked, const std::optional<Threshold>& threshold) {
    asked.erase("above");
    asked.erase("below");
    if (threshold) asked[threshold->is_above ? "above" : "below"] = threshold->level;
    return asked;
}

Questions Questions::of(const Settings& asked) {
    const Arguments arguments(askedParameters(), asked);
    const std::optional<double> above = arguments.optional("above");
    const std::optional<double> below = arguments.optional("below");
    if (above && below) fail("a level can be asked for as above or as below, but not as both");
    Questions questions{.pool = arguments.optional("pool"),
                        .level_step = arguments.optional("level_step"),
                        .level_sd_m = std::hypot(arguments.optional("draft_sd_m").value_or(0),
                                                 arguments.optional("level_sd_m").value_or(0))};
    if (above) questions.threshold = {*above, true};
    if (below) questions.threshold = {*below, false};
    if (const std::string& unit = arguments.choice("volume_unit"); unit != "auto")
        questions.wants_feet = unit == "acre-ft";
    return questions;
}

Questions Questions::of(const Scenario& scenario, const Frame& frame) {
    const MapOutput& output = scenario.fieldwork.output;
    Questions questions = of(output.asked);
    // A polygon that crosses itself is mended, and the chart shows what became of it.
    Findings of_mending;
    if (!output.within_file.empty()) {
        const InputFile file(output.within_file, scenario.folder);
        const Crs& crs = frame.crs();
        const Outline outline = readOutline(file, crs.empty() ? "none" : crs.definition());
        questions.within =
            transect::within(file.name(), [&] { return placeOutline(outline, frame, of_mending); });
    } else if (!output.within.empty()) {
        questions.within = placePolygons({{output.within, {}}}, frame, "The polygon", of_mending);
    } else {
        return questions;
    }
    if (questions.within.empty()) fail("the polygon that limits the answers encloses no area");
    return questions;
}

bool Questions::isInFeet(const Quantity& quantity) const {
    const std::optional<double> unit_m = metresIn(quantity.unit);
    const bool is_of_feet = unit_m && std::abs(*unit_m - *metresIn("ft")) < 1e-3;
    return wants_feet.value_or(is_of_feet || (unit_m && unit_m == metresIn("fathom")));
}

}  // namespace transect
