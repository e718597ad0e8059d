#include "core/io/table/validity.h"

#include <set>

#include "core/base/text.h"
#include "core/io/no_data.h"

namespace transect {
namespace {

using Sense = ValidityColumns::Sense;
using WordSet = std::set<std::string_view>;

/// A column with more is one of remarks or of measurements. Its later codes all count as good.
constexpr std::size_t kMostCodes = 255;

/// The first that a heading has decides.
constexpr std::array<std::pair<std::string_view, Sense>, 16> kSenses{{
    {"invalid", Sense::Bad},
    {"bad", Sense::Bad},
    {"rejected", Sense::Bad},
    {"isvalid", Sense::Good},
    {"valid", Sense::Good},
    {"validity", Sense::Good},
    {"ok", Sense::Good},
    {"good", Sense::Good},
    {"qc", Sense::QualityCode},
    {"qartod", Sense::QualityCode},
    {"status", Sense::Status},
    {"quality", Sense::Status},
    {"qa", Sense::Status},
    {"qaqc", Sense::Status},
    {"flag", Sense::Flag},
    {"flags", Sense::Flag},
}};

std::optional<Sense> senseOf(const Heading& heading) {
    for (const auto& [word, sense] : kSenses) {
        if (heading.has(word)) return sense;
    }
    return std::nullopt;
}

/// The words of a flag's heading that say what it is about. None if it is about the whole row.
std::vector<std::string> subjectOf(const Heading& heading) {
    static const WordSet kFillers{"is",       "data", "reading", "sample", "measurement", "record",
                                  "row",      "code", "agg",     "sensor", "sounder",     "sonar",
                                  "echo",     "ping", "bottom",  "gps",    "gnss",        "fix",
                                  "position", "pos",  "rmc",     "nmea"};
    std::vector<std::string> words = heading.words;
    std::erase_if(words, [](const std::string& word) {
        return kFillers.contains(word) ||
               std::ranges::count(kSenses, word, &std::pair<std::string_view, Sense>::first) > 0;
    });
    return words;
}

/// "Temp" is part of "Water temperature (°C)", and so is "temperature_c".
bool isPartOf(const std::vector<std::string>& subject, const Heading& heading) {
    constexpr std::size_t kShortestAbbreviation = 3;
    const std::string unit = lowercase(heading.quantity.unit);
    return joined(subject, "") == heading.key() ||
           std::ranges::all_of(subject, [&](const std::string& word) {
               return word == unit || std::ranges::any_of(heading.words, [&](const auto& own) {
                          return own == word ||
                                 (word.size() >= kShortestAbbreviation && own.starts_with(word));
                      });
           });
}

bool isAbout(const std::vector<std::string>& subject, const ColumnFinder& finder,
             std::size_t value) {
    const std::string key = joined(subject, "");
    if (subject.empty() || key == finder.heading(value).key()) return true;
    // The quality of the water is a result.
    if (key == "water") return false;
    for (std::size_t column = 0; column < finder.width(); ++column) {
        if (finder.heading(column).key() == key) return false;
    }
    return isPartOf(subject, finder.heading(value));
}

std::optional<bool> truthOf(const std::string& code) {
    static const WordSet kTrue{"t", "true", "y", "yes", "wahr", "vrai", "ja"};
    static const WordSet kFalse{"f", "false", "n", "no", "falsch", "faux", "nein"};
    if (kTrue.contains(code) || parseNumber(code) == 1) return true;
    if (kFalse.contains(code) || parseNumber(code) == 0) return false;
    return std::nullopt;
}

}  // namespace

bool namesValidity(const Heading& heading) {
    return senseOf(heading).has_value();
}

ValidityColumns::ValidityColumns(const ColumnFinder& finder, std::size_t value) {
    for (std::size_t column = 0; column < finder.width(); ++column) {
        const Heading& heading = finder.heading(column);
        const std::optional<Sense> sense = senseOf(heading);
        if (column != value && sense && isAbout(subjectOf(heading), finder, value))
            columns_.push_back({column, heading.text, *sense});
    }
    // The flags themselves can be mapped, or filtered by, in every row.
    if (namesValidity(finder.heading(value))) columns_.clear();
}

void ValidityColumns::Flags::add(std::string_view cell) {
    const std::string code = lowercase(cell);
    const std::size_t index = std::ranges::find(codes, code) - codes.begin();
    if (index == codes.size() && index < kMostCodes) {
        codes.push_back(code);
        spellings.emplace_back(cell);
    }
    code_of_row.push_back(static_cast<std::uint8_t>(index));
}

void ValidityColumns::Flags::judge() {
    const auto has = [&](std::string_view code) { return std::ranges::count(codes, code) > 0; };
    const auto allAre = [&](const auto& test) {
        return std::ranges::all_of(
            codes, [&](const std::string& code) { return code.empty() || test(code); });
    };
    const auto allAmong = [&](const WordSet& words) {
        return allAre([&](const std::string& code) { return words.contains(code); });
    };
    const bool is_yes_or_no = allAre([](const auto& code) { return truthOf(code).has_value(); });
    // A status of 0 may as well mean that there is no error, and a flag of T that there is one.
    const bool is_plain_truth = (has("t") || has("true")) && allAmong({"t", "f", "true", "false"});
    const bool is_true_good = sense == Sense::Good || (sense == Sense::Status && is_plain_truth);
    // V is void in NMEA, beside A for active. Elsewhere it is valid, beside I.
    const bool is_nmea = has("a") && allAmong({"a", "v"});
    const bool is_valid_or_invalid = has("v") && allAmong({"v", "i"});
    const bool is_pass_or_fail = has("p") && allAmong({"p", "f"});
    // As in NetCDF: 1 is good, 3 doubtful and 4 bad.
    const bool is_quality_scale =
        sense == Sense::QualityCode && allAmong({"0", "1", "2", "3", "4", "5", "6", "7", "8", "9"});
    for (const std::string& code : codes) {
        bool is_bad = callsReadingBad(code) && sense != Sense::Bad;
        is_bad |= is_yes_or_no && is_true_good && truthOf(code) == false;
        is_bad |= is_yes_or_no && sense == Sense::Bad && truthOf(code) == true;
        is_bad |= is_nmea && code == "v";
        is_bad |= is_valid_or_invalid && code == "i";
        is_bad |= is_pass_or_fail && code == "f";
        is_bad |= is_quality_scale && (code == "3" || code == "4");
        is_bad_code.push_back(is_bad);
    }
    is_bad_code.resize(kMostCodes + 1);
    fault = "marked invalid by " + heading;
}

void ValidityColumns::Flags::noteBadCodes(Findings& findings) const {
    constexpr std::size_t kMostShown = 5;
    std::vector<std::string> bad;
    for (std::size_t i = 0; i < codes.size() && bad.size() < kMostShown; ++i) {
        if (is_bad_code[i]) bad.push_back(inQuotes(spellings[i]));
    }
    if (!bad.empty())
        findings.push_back(
            noteOfFlagged(fmt::format("with {} under {}", joined(bad, " or "), heading)));
}

void ValidityColumns::Flags::warnOfFiller(const ValueOfRow& value_of, Findings& findings) const {
    // Fewer readings may be equal by chance.
    constexpr std::size_t kLeastEqual = 5;
    constexpr std::size_t kMostStates = 8;
    if (codes.size() > kMostStates) return;
    std::vector<std::vector<double>> values(codes.size());
    for (std::size_t row = 0; row < code_of_row.size(); ++row) {
        if (!is_bad_code[code_of_row[row]]) values[code_of_row[row]].push_back(value_of(row));
    }
    std::vector<Spread> spreads;
    std::vector<std::string> measured;
    for (std::size_t i = 0; i < codes.size(); ++i) {
        spreads.push_back(spreadOf(values[i]));
        if (spreads[i].min < spreads[i].max) measured.push_back(spellings[i]);
    }
    for (std::size_t i = 0; i < codes.size() && !measured.empty(); ++i) {
        if (spreads[i].count < kLeastEqual || spreads[i].min < spreads[i].max) continue;
        std::optional<Remedy> remedy;
        // No filter can name an empty cell.
        if (std::ranges::count(measured, "") == 0)
            remedy = {"keep", heading + "=" + joined(measured, ","), "leave them out"};
        findings.push_back(
            {"filler_readings",
             fmt::format("All {} readings with {} under {} are {}, so they may be no measurements.",
                         formatNumber(real(spreads[i].count), 9), inQuotes(spellings[i]), heading,
                         formatNumber(spreads[i].min, 6)),
             Gravity::Warning, remedy});
    }
}

void ValidityColumns::resolve(const ValueOfRow& value_of, Findings& findings) {
    for (Flags& flags : columns_) {
        flags.judge();
        flags.noteBadCodes(findings);
        flags.warnOfFiller(value_of, findings);
    }
}

const char* ValidityColumns::faultOf(std::size_t row) const {
    for (const Flags& flags : columns_) {
        if (flags.is_bad_code[flags.code_of_row[row]]) return flags.fault.c_str();
    }
    return nullptr;
}

}  // namespace transect
