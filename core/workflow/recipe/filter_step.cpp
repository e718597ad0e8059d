// The steps that keep some samples, by a range of numbers, by a text or by dates.
#include <set>

#include "core/base/calendar.h"
#include "core/base/text.h"
#include "core/io/table/time_cell.h"
#include "core/workflow/recipe/other_channel.h"
#include "core/workflow/recipe/recipe.h"

namespace transect {
namespace {

/// A number for each sample, under the name of what it is.
struct Measure {
    std::string name;
    std::function<double(const SurveyPoint&)> at;
};

std::string rangeText(double min, double max) {
    constexpr int kDigits = 6;
    if (std::isinf(max))
        return std::isinf(min) ? "any number" : formatNumber(min, kDigits) + " or more";
    if (std::isinf(min)) return formatNumber(max, kDigits) + " or less";
    return formatNumber(min, kDigits) + " to " + formatNumber(max, kDigits);
}

/// "time" stands for a survey's time, whatever its file calls that.
bool meansTime(const std::string& column, const Survey& survey) {
    if (lowercase(column) == "time") return true;
    if (!survey.columns.contains("time")) return false;
    return std::ranges::any_of(split(survey.columns.at("time"), '+'), [&](std::string_view part) {
        return lowercase(trimmed(part)) == lowercase(column);
    });
}

Measure numbersOfChannel(const std::string& name, const Worksheet& sheet) {
    if (name.empty()) return {sheet.survey.channel(), &SurveyPoint::value};
    Measure seconds{"time", &SurveyPoint::time_s};
    const auto time = sheet.survey.columns.find("time");
    const bool has_time_column = time != sheet.survey.columns.end();
    // A column of numbers is taken as it is written, and any other time as its seconds.
    const bool is_one_column = has_time_column && time->second.find(" + ") == std::string::npos;
    const bool is_time = meansTime(name, sheet.survey);
    if (is_time && !is_one_column && std::ranges::count(sheet.survey.channels, name) == 0)
        return seconds;
    const Survey& channel =
        sheet.table.channel(is_time && is_one_column ? time->second : name, sheet.progress);
    // A mission's reader warns when it gives its mapped channel in place of another.
    if (std::ranges::count(channel.findings, "other_channel", &Finding::kind) > 0)
        fail("the mission has no channel {} to filter by", inQuotes(name));
    if (channel.samples.empty() && channel.skipped.contains("value is not a number")) {
        if (meansTime(channel.channel(), sheet.survey)) return seconds;
        fail("{} holds no numbers, so it can be filtered only by its text or its dates",
             channel.channel());
    }
    return {channel.channel(), [other = OtherChannel(channel)](const SurveyPoint& sample) {
                return other.at(sample);
            }};
}

std::string filter(const Step& step, const Arguments& arguments, Worksheet& sheet) {
    const double min = arguments.optional("min").value_or(-kInfinity);
    const double max = arguments.optional("max").value_or(kInfinity);
    if (min > max) fail("a filter from {} to {} keeps nothing", min, max);
    const Measure measure = numbersOfChannel(step.channel, sheet);
    const bool names_channel = !step.channel.empty() || sheet.survey.format == "table";
    const std::size_t count =
        sheet.leaveOut(names_channel ? "filtered out by " + measure.name : "filtered out",
                       [&](const SurveyPoint& sample) {
                           const double value = measure.at(sample);
                           return std::isnan(value) || value < min || value > max;
                       });
    return fmt::format("Keep where {} is {}: {} left out.", measure.name, rangeText(min, max),
                       formatNumber(real(count), 9));
}

/// A text for each sample.
struct Labels {
    std::string name;
    std::function<std::string(const SurveyPoint&)> at;
};

Labels labelsOf(const std::string& column, const Worksheet& sheet) {
    const std::vector<std::string>& robots = sheet.survey.robots;
    if (lowercase(column) == "robot" && !robots.empty())
        return {"robot", [&robots](const SurveyPoint& sample) { return robots.at(sample.robot); }};
    if (hasTextColumns(sheet.table.file())) {
        const TextColumn& texts = sheet.table.texts(column, sheet.progress);
        return {texts.heading,
                [&texts](const SurveyPoint& sample) { return texts.cells.at(sample.row); }};
    }
    // A log's channels are all numbers.
    const Measure measure = numbersOfChannel(column, sheet);
    return {measure.name,
            [measure](const SurveyPoint& sample) { return fmt::format("{}", measure.at(sample)); }};
}

/// The same for texts that differ only in their case, and for 1 and 1.0.
std::string comparable(std::string_view text) {
    const std::optional<double> number = parseNumber(trimmed(text));
    return number ? fmt::format("{}", *number) : lowercase(trimmed(text));
}

std::string filterByText(const Step& /*step*/, const Arguments& arguments, Worksheet& sheet) {
    const std::string column = toText(arguments.value("column"));
    const std::string text = toText(arguments.value("text"));
    if (column.empty() || text.empty()) fail("a filter by text needs a column and a text");
    std::set<std::string> wanted{comparable(text)};
    for (const std::string_view part : split(text, ',')) wanted.insert(comparable(part));
    const Labels labels = labelsOf(column, sheet);
    constexpr std::size_t kMostShown = 8;
    std::set<std::string> others;
    const std::size_t count =
        sheet.leaveOut("filtered out by " + labels.name, [&](const SurveyPoint& sample) {
            const std::string label = labels.at(sample);
            if (wanted.contains(comparable(label))) return false;
            if (others.size() < kMostShown) others.insert(inQuotes(label));
            return true;
        });
    if (count > 0 && sheet.survey.samples.empty())
        sheet.survey.findings.push_back(
            {"filter_keeps_nothing",
             fmt::format("No sample has {} under {}, whose texts include {}.", inQuotes(text),
                         labels.name, joined({others.begin(), others.end()}))});
    return fmt::format("Keep where {} is {}: {} left out.", labels.name, text,
                       formatNumber(real(count), 9));
}

/// Seconds since 1970 of each text, read as the survey's own times are.
std::vector<double> secondsOfTexts(const std::vector<std::string>& texts, const Worksheet& sheet) {
    TimeColumn times;
    for (const std::string& text : texts) times.add(text);
    Survey of_texts;
    return times.utcTimes(readingOptionsOf(sheet.table.reading()), "", of_texts);
}

Measure datesOf(const std::string& column, const Worksheet& sheet) {
    const auto isDated = [](const SurveyPoint& sample) { return !std::isnan(sample.utc_s); };
    const bool is_time = meansTime(column, sheet.survey);
    if (is_time && std::ranges::any_of(sheet.survey.samples, isDated))
        return {"time", &SurveyPoint::utc_s};
    const auto time = sheet.survey.columns.find("time");
    const bool has_time_column = time != sheet.survey.columns.end();
    if (!hasTextColumns(sheet.table.file()) || (is_time && !has_time_column))
        fail("the survey has no dates under {} to filter by", inQuotes(column));
    // Old samples have dates too, but no UTC.
    const std::string name = is_time ? time->second.substr(0, time->second.find(" + ")) : column;
    const TextColumn& texts = sheet.table.texts(name, sheet.progress);
    if (std::ranges::none_of(texts.cells, &TimeCell::hasDate, parseTime))
        fail("the survey has no dates under {} to filter by", inQuotes(texts.heading));
    if (is_time) return {"time", &SurveyPoint::time_s};
    return {texts.heading, [seconds = secondsOfTexts(texts.cells, sheet)](
                               const SurveyPoint& sample) { return seconds.at(sample.row); }};
}

/// A date without a time of day reaches to the end of that day, if it is the last.
double boundOf(const std::string& text, bool is_last, const Worksheet& sheet) {
    if (text.empty()) return is_last ? kInfinity : -kInfinity;
    if (!isFilterDate(text))
        fail("{} is no date such as 2024-07-31 or 2024-07-31 14:30", inQuotes(text));
    const bool is_whole_day = is_last && !parseTime(text).hasClock();
    return secondsOfTexts({is_whole_day ? text + " 23:59:59.99999" : text}, sheet).front();
}

std::string filterByDate(const Step& /*step*/, const Arguments& arguments, Worksheet& sheet) {
    const std::string column = toText(arguments.value("column"));
    const std::string first = toText(arguments.value("first_date"));
    const std::string last = toText(arguments.value("last_date"));
    const double first_s = boundOf(first, false, sheet);
    const double last_s = boundOf(last, true, sheet);
    if (first_s > last_s) fail("a filter from {} to {} keeps nothing", first, last);
    if (sheet.survey.samples.empty()) return "There are no samples to filter by date.";
    const Measure dates = datesOf(column.empty() ? "time" : column, sheet);
    const std::size_t count =
        sheet.leaveOut("filtered out by " + dates.name, [&](const SurveyPoint& sample) {
            const double time_s = dates.at(sample);
            return std::isnan(time_s) || time_s < first_s || time_s > last_s;
        });
    return fmt::format("Keep where {} is from {} to {}: {} left out.", dates.name,
                       first.empty() ? "the start" : first, last.empty() ? "the end" : last,
                       formatNumber(real(count), 9));
}

}  // namespace

StepKind filterStepKind() {
    return {.name = "filter",
            .title = "Filter",
            .parameters = {Parameter::number("min", "Keep from", "", -1e300, 1e300, {},
                                             "The least that is kept.", "any"),
                           Parameter::number("max", "Keep up to", "", -1e300, 1e300, {},
                                             "The most that is kept.", "any")},
            .apply = filter,
            .channel_label = "Filter by"};
}

StepKind textFilterStepKind() {
    return {.name = "text_filter",
            .title = "Filter by text",
            .parameters = {Parameter::text("column", "Column", "By name, or by number from 1.",
                                           "such as status"),
                           Parameter::text("text", "Keep", "One text, or several with commas.",
                                           "such as A")},
            .apply = filterByText};
}

StepKind dateFilterStepKind() {
    return {.name = "date_filter",
            .title = "Filter by date",
            .parameters = {Parameter::text("first_date", "Keep from",
                                           "Such as 2024-07-01, or 2024-07-01 09:30.", "the start"),
                           Parameter::text("last_date", "Keep up to",
                                           "A date alone includes all of that day.", "the end"),
                           Parameter::text("column", "Column",
                                           "The dates to go by, if not the survey's own.", "time")},
            .apply = filterByDate};
}

bool isFilter(const Step& step) {
    return step.kind == "filter" || step.kind == "text_filter" || step.kind == "date_filter";
}

bool isFilterDate(std::string_view text) {
    const TimeCell cell = parseTime(text);
    return cell.ordered && !std::isnan(secondsAtDate(cell.year, cell.first, cell.second));
}

Step filterStep(std::string channel, double min, double max) {
    Step step{.kind = "filter", .channel = std::move(channel)};
    if (std::isfinite(min)) step.settings["min"] = min;
    if (std::isfinite(max)) step.settings["max"] = max;
    return step;
}

Step textFilterStep(const std::string& column, const std::string& text) {
    return {"text_filter", {{"column", column}, {"text", text}}};
}

Step dateFilterStep(const std::string& column, const std::string& first, const std::string& last) {
    Step step{"date_filter", {{"column", column}}};
    if (!first.empty()) step.settings["first_date"] = first;
    if (!last.empty()) step.settings["last_date"] = last;
    return step;
}

std::optional<Step> filterOfText(const std::string& filter) {
    const std::size_t equals = filter.rfind('=');
    const std::string column = equals == std::string::npos ? "" : filter.substr(0, equals);
    const std::string text(trimmed(std::string_view(filter).substr(equals + 1)));
    // A time of day has colons too, so each is tried as the one between the ends.
    for (std::size_t colon = text.find(':'); colon != std::string::npos;
         colon = text.find(':', colon + 1)) {
        const std::string first(trimmed(text.substr(0, colon)));
        const std::string last(trimmed(text.substr(colon + 1)));
        const std::optional<double> min = first.empty() ? -kInfinity : parseNumber(first);
        const std::optional<double> max = last.empty() ? kInfinity : parseNumber(last);
        if (min && max)
            return *min <= *max ? std::optional(filterStep(column, *min, *max)) : std::nullopt;
        if ((first.empty() || isFilterDate(first)) && (last.empty() || isFilterDate(last)))
            return dateFilterStep(column.empty() ? "time" : column, first, last);
    }
    if (isFilterDate(text)) return dateFilterStep(column.empty() ? "time" : column, text, text);
    const bool is_spoilt_range =
        text.find(':') != std::string::npos && text.find_first_of("0123456789-.:") == 0;
    if (column.empty() || text.empty() || is_spoilt_range) return std::nullopt;
    return textFilterStep(column, text);
}

}  // namespace transect
