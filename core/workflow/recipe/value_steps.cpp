#include "core/base/text.h"
#include "core/field/length_unit.h"
#include "core/workflow/recipe/recipe.h"

/// The steps that change every value: the unit, the sign and an offset.
namespace transect {
namespace {

std::string stateUnit(const Step& /*step*/, const Arguments& arguments, Worksheet& sheet) {
    Quantity& quantity = sheet.survey.quantity;
    const std::string unit = toText(arguments.value("from_unit"));
    if (unit.empty()) return "Take the unit from the file.";
    if (quantity.isDepth() && !metresIn(unit))
        fail("{} is no unit of length, which a depth needs; they are {}", inQuotes(unit),
             joined(lengthUnits()));
    quantity.unit = unit;
    sheet.corrections["from_unit"] = unit;
    return fmt::format("Read the values as {}.", unit);
}

std::string setSign(const Step& /*step*/, const Arguments& arguments, Worksheet& sheet) {
    if (arguments.choice("sign") == "keep") return "Keep the sign as it is.";
    for (SurveyPoint& sample : sheet.survey.samples) {
        sample.correctTo(0 - sample.value);
        if (sample.limit != Limit::None)
            sample.limit = sample.limit == Limit::Below ? Limit::Above : Limit::Below;
    }
    sheet.is_turned = !sheet.is_turned;
    sheet.corrections["sign"] = std::string("turn");
    return "Turn the sign of every value.";
}

std::string convert(const Step& /*step*/, const Arguments& arguments, Worksheet& sheet) {
    Survey& survey = sheet.survey;
    const std::string& unit = arguments.choice("unit");
    const double factor = metresInUnitOf(survey.quantity) / metresIn(unit).value();
    const std::string from = survey.quantity.unit.empty() ? "m" : survey.quantity.unit;
    if (survey.quantity.unit.empty() && factor != 1)
        survey.findings.push_back(
            {"unit_assumed",
             fmt::format("{} has no unit, so it is taken as metres, and converted to {}.",
                         survey.quantity.name, unit),
             Gravity::Warning, Remedy{"from_unit", unit, "read it as " + pluralOfLength(unit)}});
    for (SurveyPoint& sample : survey.samples) sample.correctTo(factor * sample.value);
    survey.quantity.unit = unit;
    sheet.corrections["unit"] = unit;
    return fmt::format("Convert from {} to {}.", from, unit);
}

std::string addOffset(const Step& /*step*/, const Arguments& arguments, Worksheet& sheet) {
    const double offset = arguments.number("offset");
    Survey& survey = sheet.survey;
    const bool was_negative = sideOf(survey) < 0;
    for (SurveyPoint& sample : survey.samples) sample.correctTo(sample.value + offset);
    if (survey.quantity.isDepth() && offset > 0 && was_negative && sideOf(survey) < 0)
        survey.findings.push_back(
            {"draft_sign",
             fmt::format("The depths are negative, so an offset of {} makes the water shallower. A "
                         "transducer's draft makes it deeper.",
                         formatNumber(offset, 6)),
             Gravity::Grave, Remedy{"offset", -offset, "deepen the water"}});
    sheet.corrections["offset"] = offset;
    return fmt::format("Add {} to every value.", formatNumber(offset, 6));
}

}  // namespace

StepKind fromUnitStepKind() {
    return {.name = "from_unit",
            .title = "Say what the unit is",
            .parameters = {Parameter::text(
                "from_unit", "Values are in",
                "The unit of the values, where the file does not say or says wrongly.",
                "the file's unit")},
            .apply = stateUnit,
            .is_for_one_channel = true,
            .describes_file = true};
}

StepKind signStepKind() {
    return {.name = "sign",
            .title = "Set the sign",
            .parameters = {Parameter::choice(
                "sign", "Sign", {"turn", "keep"},
                "Without this step, depths are given the sign of the first survey's.")},
            .apply = setSign,
            .is_for_one_channel = true,
            .describes_file = true};
}

StepKind unitStepKind() {
    return {.name = "unit",
            .title = "Convert the unit",
            .parameters = {Parameter::choice("unit", "To", lengthUnits(),
                                             "Values with no unit are taken as metres.")},
            .apply = convert,
            .is_for_one_channel = true};
}

StepKind offsetStepKind() {
    return {
        .name = "offset",
        .title = "Add an offset",
        .parameters = {Parameter::number("offset", "Offset", "", -1e30, 1e30, 0.0,
                                         "Is added to every value, such as a transducer's draft.")},
        .apply = addOffset,
        .is_for_one_channel = true};
}

}  // namespace transect
