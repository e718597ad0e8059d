#include "core/io/table/number_cell.h"

#include <array>

#include "core/base/text.h"
#include "core/field/length_unit.h"
#include "core/io/table/heading.h"

namespace transect {
namespace {

using Kind = NumberCell::Kind;

bool isDigit(char c) {
    return c >= '0' && c <= '9';
}

std::string replaced(std::string text, std::string_view from, std::string_view to) {
    for (std::size_t at = text.find(from); at != std::string::npos;
         at = text.find(from, at + to.size()))
        text.replace(at, from.size(), to);
    return text;
}

/// Whether `text` is digits in groups of three, such as 12,345,678.
bool isGrouped(std::string_view text, char separator) {
    if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
    const std::size_t first = text.find(separator);
    if (first == 0 || first > 3 || text[0] == '0' || (text.size() - first) % 4 != 0) return false;
    for (std::size_t i = 0; i < text.size(); ++i) {
        if (i >= first && (i - first) % 4 == 0 ? text[i] != separator : !isDigit(text[i]))
            return false;
    }
    return true;
}

bool meansMissing(std::string_view text) {
    constexpr std::array kWords{"",     "na",      "n/a",  "nan", "-nan", "null", "none",
                                "nil",  "-",       "--",   "---", "?",    "#n/a", "nd",
                                "n.a.", "missing", "<na>", "–",   "—"};
    return std::ranges::find(kWords, lowercase(text)) != kWords.end();
}

/// With the digits of a Japanese or Chinese keyboard as plain ones.
std::string withPlainDigits(std::string text) {
    if (text.find('\xEF') == std::string::npos) return text;
    constexpr std::string_view kWide = "０１２３４５６７８９．－";
    constexpr std::string_view kPlain = "0123456789.-";
    constexpr std::size_t kBytesEach = 3;
    for (std::size_t i = 0; i < kPlain.size(); ++i)
        text = replaced(std::move(text), kWide.substr(kBytesEach * i, kBytesEach),
                        kPlain.substr(i, 1));
    return text;
}

/// A spreadsheet may write -1.5 as "(1.5)" or "1.5-". Without decimals, those are labels.
std::string withLeadingMinus(std::string text) {
    const bool is_bracketed = text.starts_with('(') && text.ends_with(')');
    const bool is_trailed = !text.empty() && isDigit(text.front()) && text.ends_with('-');
    if (!(is_bracketed || is_trailed) || text.find_first_of(".,") == std::string::npos) return text;
    text.pop_back();
    return "-" + text.substr(is_bracketed ? 1 : 0);
}

NumberCell parseWithSeparators(std::string_view raw) {
    std::string text = withLeadingMinus(withPlainDigits(replaced(std::string(raw), "−", "-")));
    for (const char* space : {"\u00A0", "\u202F", "\u2009", "'", "’"})
        text = replaced(std::move(text), space, " ");
    text = std::string(trimmed(text));
    const std::size_t mark = text.find_last_of(".,");
    const std::string whole = text.substr(0, mark);
    const std::string fraction = mark == std::string::npos ? "" : "." + text.substr(mark + 1);
    const bool comma = mark != std::string::npos && text[mark] == ',';

    Kind kind = mark == std::string::npos ? Kind::Plain
                : comma                   ? Kind::DecimalComma
                                          : Kind::DecimalPoint;
    std::string plain = whole + fraction;
    if (isGrouped(whole, ' ')) {
        plain = replaced(whole, " ", "") + fraction;
    } else if (isGrouped(whole, comma ? '.' : ',')) {
        plain = replaced(whole, comma ? "." : ",", "") + fraction;
        kind = comma ? Kind::GroupedByPoints : Kind::GroupedByCommas;
    } else if (mark != std::string::npos && isGrouped(text, text[mark])) {
        const bool single = text.find(text[mark]) == mark;
        if (!single) plain = replaced(text, text.substr(mark, 1), "");
        kind = single  ? (comma ? Kind::CommaOrThousands : Kind::PointOrThousands)
               : comma ? Kind::GroupedByCommas
                       : Kind::GroupedByPoints;
    }
    const std::optional<double> value = parseNumber(plain);
    return value ? NumberCell{*value, kind} : NumberCell{kNoValue, Kind::Invalid};
}

/// The unit after a number. Empty if there is none.
std::string_view unitAtEnd(std::string_view cell) {
    cell = trimmed(cell);
    if (cell.empty() || isDigit(cell.back())) return {};
    const std::size_t last_digit = cell.find_last_of("0123456789");
    if (last_digit == std::string_view::npos) return {};
    const std::string_view unit = trimmed(cell.substr(last_digit + 1));
    if (unit.starts_with('/') || !isUnit(unit)) return {};
    // "12C" may be a sample's name, but "12m" and "12%" are measurements.
    const bool is_apart = cell[last_digit + 1] == ' ';
    const bool is_clear = metresIn(unit) || unit.size() > 1 || unit == "%";
    return is_apart || is_clear ? unit : std::string_view();
}

}  // namespace

void takeUnitOf(std::string_view cell, std::size_t line, Quantity& quantity) {
    const std::string_view unit = unitAtEnd(cell);
    if (unit.empty() || std::isnan(parseValue(cell).value)) return;
    if (quantity.unit.empty()) quantity.unit = unit;
    const bool is_same_length = metresIn(unit) && metresIn(unit) == metresIn(quantity.unit);
    const bool is_same_text =
        lowercase(quantity.unit).ends_with(lowercase(unit)) && !metresIn(unit);
    if (!is_same_length && !is_same_text)
        fail("line {} has {}, but {} is in {}; use one unit throughout", line, inQuotes(cell),
             quantity.name, quantity.unit);
}

NumberCell parseCell(std::string_view text) {
    text = trimmed(text);
    if (const std::optional<double> value = parseNumber(text)) {
        if (text.find('.') == std::string_view::npos) return {*value};
        return {*value, text.size() <= 8 && isGrouped(text, '.') ? Kind::PointOrThousands
                                                                 : Kind::DecimalPoint};
    }
    if (text.size() > 64) return {kNoValue, Kind::Invalid};
    return meansMissing(text) ? NumberCell{kNoValue, Kind::Missing} : parseWithSeparators(text);
}

NumberCell parseValue(std::string_view text) {
    const NumberCell plain = parseCell(text);
    if (plain.kind != Kind::Invalid) return plain;
    if (const std::string_view unit = unitAtEnd(text); !unit.empty()) {
        text = trimmed(text);
        return parseValue(text.substr(0, text.size() - unit.size()));
    }
    constexpr std::array<std::pair<std::string_view, Limit>, 6> kSigns{{{"<=", Limit::Below},
                                                                        {"<", Limit::Below},
                                                                        {"≤", Limit::Below},
                                                                        {">=", Limit::Above},
                                                                        {">", Limit::Above},
                                                                        {"≥", Limit::Above}}};
    text = trimmed(text);
    for (const auto& [sign, limit] : kSigns) {
        if (!text.starts_with(sign)) continue;
        NumberCell cell = parseCell(text.substr(sign.size()));
        cell.limit = limit;
        return std::isnan(cell.value) ? plain : cell;
    }
    return plain;
}

NumberCell parseCoordinate(std::string_view text) {
    const NumberCell cell = parseCell(text);
    if (cell.kind != Kind::Invalid || text.size() > 64) return cell;
    std::string rest = replaced(replaced(lowercase(trimmed(text)), "−", "-"), ",", ".");
    const bool marked = rest.find("°") != std::string::npos;
    for (const char* mark : {"°", "º", "˚", "′", "″", "’", "”", "'", "\"", ":", "deg", "\u00A0"})
        rest = replaced(std::move(rest), mark, " ");
    std::string_view body = trimmed(rest);
    char hemisphere = 0;
    if (body.find_first_of("nsew") == 0) {
        hemisphere = body.front();
        body.remove_prefix(1);
    } else if (!body.empty() && body.find_first_of("nsew") == body.size() - 1) {
        hemisphere = body.back();
        body.remove_suffix(1);
    }
    body = trimmed(body);
    const bool negative = body.starts_with('-') || hemisphere == 's' || hemisphere == 'w';
    if (body.starts_with('-')) body.remove_prefix(1);

    double angle = 0;
    double unit = 1;
    for (const std::string_view word : split(body, ' ')) {
        if (word.empty()) continue;
        const std::optional<double> part = parseNumber(word);
        const bool follows_fraction = unit < 1 && std::abs(std::remainder(angle / unit, 60)) > 1e-6;
        if (!part || *part < 0 || (unit < 1 && *part >= 60) || unit < 1.0 / 3601 ||
            follows_fraction)
            return cell;
        angle += *part * unit;
        unit /= 60;
    }
    if (unit == 1 || (unit > 1.0 / 61 && hemisphere == 0 && !marked)) return cell;
    return {negative ? -angle : angle};
}

void NumberColumn::add(NumberCell cell) {
    seen_ |= 1U << static_cast<unsigned>(cell.kind);
    cells_.push_back(cell);
}

void NumberColumn::resolve(DecimalMark mark, bool commas_elsewhere, const std::string& name) {
    if (mark == DecimalMark::Auto) {
        if (has(Kind::GroupedByCommas)) {
            mark = DecimalMark::Point;
        } else if (has(Kind::GroupedByPoints)) {
            mark = DecimalMark::Comma;
        } else if (has(Kind::CommaOrThousands) && !has(Kind::DecimalComma) && !commas_elsewhere) {
            const double example =
                std::ranges::find(cells_, Kind::CommaOrThousands, &NumberCell::kind)->value;
            failWith({"decimal", {}, "say which", {"comma", "point"}},
                     "in {}, the comma of {} could mark decimals or thousands", name,
                     replaced(fmt::format("{:.3f}", example), ".", ","));
        } else {
            return;
        }
    }
    const Kind thousands =
        mark == DecimalMark::Point ? Kind::CommaOrThousands : Kind::PointOrThousands;
    for (NumberCell& cell : cells_) {
        if (cell.kind == thousands) cell.value = std::round(1000 * cell.value);
    }
}

}  // namespace transect
