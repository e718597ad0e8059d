#include "core/io/table/heading.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/field/length_unit.h"

namespace transect {
namespace {

using Role = Heading::Role;

constexpr std::string_view kVerticalWords =
    "depth sounding z elev elevation height altitude level stage tide tiefe";
/// Each pair is taken off by a call of its own.
constexpr std::ptrdiff_t kMostBrackets = 4;

bool isListed(std::string_view list, std::string_view word) {
    const std::vector<std::string_view> entries = split(list, ' ');
    return std::ranges::find(entries, word) != entries.end();
}

/// Splits at anything but letters and digits, and between the humps of camelCase.
std::vector<std::string> wordsOf(std::string_view name) {
    std::vector<std::string> words(1);
    char previous = ' ';
    for (const char c : name) {
        const bool upper = c >= 'A' && c <= 'Z';
        const bool in_word =
            upper || (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || (c & 0x80) != 0;
        if ((!in_word || (upper && previous >= 'a' && previous <= 'z')) && !words.back().empty())
            words.emplace_back();
        if (in_word) words.back() += lowercase({&c, 1});
        previous = c;
    }
    if (words.back().empty()) words.pop_back();
    return words;
}

/// "in" is more often a word than a unit.
bool isPlainLength(std::string_view word) {
    return lowercase(word) != "in" && metresIn(word);
}

/// Of "ft", "in feet" or "ft below NAVD88". Any other unit stays as it is written.
std::string unitInBrackets(std::string_view text) {
    const std::vector<std::string> words = wordsOf(text);
    // "m s-1" and "ft per minute" only begin with a length.
    const auto isOfRate = [](const std::string& word) {
        return isListed("s sec per h hr min d day 1 2 3", word);
    };
    if (words.size() < 2 || text.find('/') != std::string_view::npos ||
        std::ranges::any_of(words, isOfRate))
        return std::string(text);
    const std::string& first = words[words.front() == "in" ? 1 : 0];
    return isPlainLength(first) ? first : std::string(text);
}

/// A logger adds its own number to each heading.
bool isSerialNumber(std::string_view text) {
    constexpr std::ptrdiff_t kLeastDigits = 4;
    const auto digits = std::ranges::count_if(text, [](char c) { return c >= '0' && c <= '9'; });
    const bool is_labelled = lowercase(text).find("s/n") != std::string::npos;
    return is_labelled || (digits >= kLeastDigits && digits == std::ssize(text));
}

/// A depth or a height may have its unit anywhere: "DepthFt", "DEPTHFT", "depth_ft_corrected".
Quantity lengthIn(std::string_view text) {
    const std::vector<std::string> words = wordsOf(text);
    bool is_vertical = false;
    std::string unit;
    for (const std::string& word : words) {
        if (isListed("per rate s sec", word)) return {std::string(text), ""};
        if (isPlainLength(word)) unit = word;
        for (const std::string_view stem : split(kVerticalWords, ' ')) {
            if (!word.starts_with(stem)) continue;
            const std::string ending = word.substr(stem.size());
            if (isPlainLength(ending)) unit = ending;
            is_vertical = is_vertical || ending.empty() || isPlainLength(ending);
        }
    }
    if (!is_vertical || unit.empty()) return {std::string(text), ""};
    if (lowercase(text).ends_with(unit)) text.remove_suffix(unit.size());
    return {std::string(text.substr(0, text.find_last_not_of(" _-/") + 1)), unit};
}

Quantity quantityOf(std::string_view text) {
    const std::size_t open = text.find_last_of("([");
    if (open != std::string_view::npos && open > 0 && (text.back() == ')' || text.back() == ']')) {
        std::string_view name = trimmed(text.substr(0, open));
        if (name.ends_with('_')) name.remove_suffix(1);
        const std::string_view bracketed = trimmed(text.substr(open + 1, text.size() - open - 2));
        if (isSerialNumber(bracketed) && std::ranges::count(name, '(') <= kMostBrackets)
            return quantityOf(name);
        // As in "Depth (ft) (port)".
        if (!isUnit(bracketed) && name.ends_with(')') && name.find('(') == name.rfind('(')) {
            const Quantity inner = quantityOf(name);
            if (isUnit(inner.unit))
                return {fmt::format("{} ({})", inner.name, bracketed), inner.unit};
        }
        return {std::string(name), unitInBrackets(bracketed)};
    }
    const std::size_t gap = text.find_last_of(" _.");
    if (gap != std::string_view::npos && gap > 0 && isUnit(text.substr(gap + 1))) {
        const std::string_view unit = text.substr(gap + 1);
        std::string_view name = trimmed(text.substr(0, gap));
        // As in "Lead in ppm" and "Level, feet".
        if (name.ends_with(" in")) name.remove_suffix(3);
        if (name.ends_with(',')) name.remove_suffix(1);
        return {std::string(name),
                isListed("m cm mm km ft", lowercase(unit)) ? lowercase(unit) : std::string(unit)};
    }
    return lengthIn(text);
}

struct RoleWords {
    Role role;
    std::string_view words;
};

constexpr std::array<RoleWords, 9> kRoles{{
    {Role::Auxiliary,
     "acc accuracy err error sigma std sd stdev quality confidence conf flag status hdop vdop pdop "
     "sats satellites fix id index idx fid no row seq yaw heading course cog sog bearing pitch "
     "roll zone battery serial waypoint identification"},
    {Role::Longitude, "lon long lng longitude longitud länge gpslon gpslongitude"},
    {Role::Latitude, "lat latitude latitud breite gpslat gpslatitude"},
    {Role::X, "x xlocation xloc xcoord easting east utme utmx rechtswert"},
    {Role::Y, "y ylocation yloc ycoord northing north utmn utmy hochwert"},
    {Role::Time, "time timestamp datetime stamp epoch utc zeit unixtime"},
    {Role::Date, "date datum"},
    {Role::Epsg, "epsg srid crs"},
    {Role::Robot, "robot vehicle boat"},
}};

}  // namespace

bool isUnit(std::string_view word) {
    return isListed(
               "m cm mm km ft feet meter metre meters metres fathoms s ms us sec psu ppt ppm ppb "
               "ntu fnu rfu mv dbar "
               "kn mps deg degrees dd degc °c °f ° % pct c",
               lowercase(word)) ||
           word.find('/') != std::string_view::npos || isPlainLength(word);
}

Heading::Heading(std::string_view heading) : text(trimmed(heading)) {
    std::string_view bare = text;
    while (bare.starts_with('#') || bare.starts_with('%')) bare = trimmed(bare.substr(1));
    quantity = quantityOf(bare);
    words = wordsOf(quantity.name);
    for (const RoleWords& entry : kRoles) {
        const auto names = [&](const std::string& word) { return isListed(entry.words, word); };
        if (std::ranges::none_of(words, names)) continue;
        role = entry.role;
        plain = std::ranges::all_of(words, [&](const std::string& word) {
            return names(word) || isListed(
                                      "gps gnss wgs84 wgs 84 utm decimal coord coordinate location "
                                      "pos position n s e w",
                                      word);
        });
        // "accel_x" and "wind east" are measurements, not positions.
        if ((role == Role::X || role == Role::Y) && !plain && !has("easting") && !has("northing") &&
            !has("position") && !has("local"))
            role = Role::Other;
        break;
    }
    if (key() == "t" && (quantity.unit.empty() || quantity.unit == "s" || quantity.unit == "ms")) {
        role = Role::Time;
        plain = true;
    }
    if (role == Role::Auxiliary && words.size() == 2 && words[0] == "robot") role = Role::Robot;
}

std::string Heading::key() const {
    return joined(words, "");
}

bool Heading::isHeight() const {
    const auto isNamed = [](const std::string& word) {
        return isListed("z elev elevation height altitude alt level", word);
    };
    return !quantity.isDepth() && std::ranges::any_of(words, isNamed);
}

bool Heading::answersTo(std::string_view name) const {
    const Heading typed(name);
    const auto canonical = [](const std::string& word) {
        return word == "temp"  ? "temperature"
               : word == "sal" ? "salinity"
               : word == "alt" ? "altitude"
                               : word;
    };
    return !words.empty() && canonical(typed.key()) == canonical(key()) &&
           (typed.quantity.unit.empty() ||
            lowercase(typed.quantity.unit) == lowercase(quantity.unit));
}

}  // namespace transect
