#include "core/field/length_unit.h"

#include <algorithm>
#include <array>

#include "core/base/error.h"
#include "core/base/text.h"

namespace transect {
namespace {

struct LengthUnit {
    /// Its symbol and then its other names, of which the second is its plural.
    std::string_view names;
    double metres = 0;
};

constexpr std::array<LengthUnit, 7> kUnits{{
    {"m metre metres meter meters", 1},
    {"cm centimetre centimetres centimeter centimeters", 0.01},
    {"mm millimetre millimetres millimeter millimeters", 0.001},
    {"km kilometre kilometres kilometer kilometers", 1000},
    {"ft foot feet", 0.3048},
    {"in inch inches", 0.0254},
    {"fathom fm fathoms ftm", 1.8288},
}};

}  // namespace

const std::vector<std::string>& lengthUnits() {
    static const std::vector<std::string> symbols = [] {
        std::vector<std::string> list;
        for (const LengthUnit& unit : kUnits) list.emplace_back(split(unit.names, ' ').front());
        return list;
    }();
    return symbols;
}

std::optional<double> metresIn(std::string_view unit) {
    const std::string lower = lowercase(trimmed(unit));
    for (const LengthUnit& known : kUnits) {
        const std::vector<std::string_view> names = split(known.names, ' ');
        if (std::ranges::find(names, lower) != names.end()) return known.metres;
    }
    return std::nullopt;
}

double metresBelowSurfaceIn(std::string_view unit, std::string_view name) {
    const std::string lower = lowercase(trimmed(unit));
    // A decibar is about a metre of water.
    for (const std::string_view same : {"", "db", "dbar", "dbars", "decibar", "decibars"}) {
        if (lower == same) return 1;
    }
    constexpr double kDecibarsInPsi = 0.6895;
    if (lower == "psi") return kDecibarsInPsi;
    if (const std::optional<double> metres = metresIn(unit)) return *metres;
    fail("{} is in {}, so it cannot be a depth, which is a length or a pressure in decibars or psi",
         inQuotes(name), inQuotes(unit));
}

std::string pluralOfLength(std::string_view symbol) {
    const auto known = std::ranges::find(kUnits, metresIn(symbol), &LengthUnit::metres);
    return std::string(known == kUnits.end() ? symbol : split(known->names, ' ').at(2));
}

double metresInDepthUnit(std::string_view unit) {
    const std::optional<double> unit_m = unit.empty() ? 1 : metresIn(unit);
    if (!unit_m)
        fail("a least depth needs values that are depths, but these are in {}", inQuotes(unit));
    return *unit_m;
}

}  // namespace transect
