#include "core/io/table/heading.h"

#include "core/base/text.h"

namespace transect {
namespace {

using Role = Heading::Role;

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

Quantity quantityOf(std::string_view text) {
    const std::size_t open = text.find_last_of("([");
    if (open != std::string_view::npos && open > 0 && (text.back() == ')' || text.back() == ']')) {
        std::string_view name = trimmed(text.substr(0, open));
        if (name.ends_with('_')) name.remove_suffix(1);
        return {std::string(name),
                std::string(trimmed(text.substr(open + 1, text.size() - open - 2)))};
    }
    const std::size_t gap = text.find_last_of(" _.");
    if (gap != std::string_view::npos && gap > 0 && isUnit(text.substr(gap + 1))) {
        const std::string_view unit = text.substr(gap + 1);
        std::string_view name = trimmed(text.substr(0, gap));
        // As in "Lead in ppm".
        if (name.ends_with(" in")) name.remove_suffix(3);
        return {std::string(name),
                isListed("m cm mm km ft", lowercase(unit)) ? lowercase(unit) : std::string(unit)};
    }
    return {std::string(text), ""};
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
           word.find('/') != std::string_view::npos;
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
