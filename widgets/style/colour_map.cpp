#include "widgets/style/colour_map.h"

#include "core/base/error.h"
#include "core/base/numbers.h"

namespace transect {
namespace {

struct Stops {
    const char* name;
    std::array<QRgb, 17> colours;
};

// Evenly spaced samples of the viridis family and of two of Cynthia Brewer's ColorBrewer schemes.
// "water" runs through the blues of a lake chart, and "embers" from paper to dark red. "compass"
// goes once round the hues, lightest at its two ends, for directions.
constexpr std::array<Stops, 10> kStops{{
    {"viridis",
     {0x440154, 0x48186a, 0x472d7b, 0x424086, 0x3b528b, 0x33638d, 0x2c728e, 0x26828e, 0x21918c,
      0x1fa088, 0x28ae80, 0x3fbc73, 0x5ec962, 0x84d44b, 0xaddc30, 0xd8e219, 0xfde725}},
    {"magma",
     {0x000004, 0x0a0822, 0x1d1147, 0x36106b, 0x51127c, 0x6a1c81, 0x832681, 0x9c2e7f, 0xb73779,
      0xd0416f, 0xe75263, 0xf56b5c, 0xfc8961, 0xfea772, 0xfec488, 0xfde2a3, 0xfcfdbf}},
    {"cividis",
     {0x00224e, 0x002e6a, 0x1a386f, 0x32436d, 0x434e6c, 0x535a6d, 0x61656f, 0x6f7073, 0x7d7c78,
      0x8c8878, 0x9b9476, 0xaba072, 0xbcae6c, 0xcdbb63, 0xdec958, 0xf0d846, 0xfee838}},
    {"deep",
     {0xffffd9, 0xf6fbc5, 0xedf8b1, 0xdaf0b3, 0xc6e9b4, 0xa2dbb8, 0x7ecdbb, 0x5fc1c0, 0x40b5c4,
      0x2ea3c2, 0x1d90c0, 0x2076b3, 0x225da8, 0x24489d, 0x243392, 0x162874, 0x081d58}},
    {"water",
     {0xe2f3f8, 0xd3edf5, 0xc4e6f2, 0xb4dfef, 0xa3d6eb, 0x92cee7, 0x80c3e2, 0x6eb7dc, 0x5cabd6,
      0x4e9dce, 0x3f8fc6, 0x3381be, 0x2a73b3, 0x2165a8, 0x1b579b, 0x164a8b, 0x113c7c}},
    {"embers",
     {0xfffae2, 0xfff3cd, 0xfeecb9, 0xfee4a4, 0xfed790, 0xfdc97d, 0xfcba6a, 0xf9a95b, 0xf59650,
      0xf18345, 0xe9703d, 0xdc5d3a, 0xce4a36, 0xbf3834, 0xa82c32, 0x912031, 0x7a1430}},
    {"blue-red",
     {0x053061, 0x175290, 0x2a71b2, 0x3f8ec0, 0x6bacd1, 0x9bc9e0, 0xc2ddec, 0xe0ecf3, 0xf7f6f6,
      0xfbe5d8, 0xfbccb4, 0xf5aa89, 0xe48066, 0xd05548, 0xba2832, 0x930e26, 0x67001f}},
    {"red-blue",
     {0x67001f, 0x930e26, 0xba2832, 0xd05548, 0xe48066, 0xf5aa89, 0xfbccb4, 0xfbe5d8, 0xf7f6f6,
      0xe0ecf3, 0xc2ddec, 0x9bc9e0, 0x6bacd1, 0x3f8ec0, 0x2a71b2, 0x175290, 0x053061}},
    {"compass",
     {0xdbcd75, 0xb9d381, 0x8dcf90, 0x5bc19e, 0x25aea8, 0x0096ad, 0x2080ae, 0x426dab, 0x5e60a7,
      0x795ba1, 0x975e9a, 0xb66992, 0xd27a88, 0xe8917e, 0xf2a875, 0xeebe71, 0xdbcd75}},
    {"grey",
     {0x000000, 0x101010, 0x202020, 0x303030, 0x404040, 0x505050, 0x606060, 0x707070, 0x808080,
      0x909090, 0xa0a0a0, 0xb0b0b0, 0xc0c0c0, 0xd0d0d0, 0xe0e0e0, 0xf0f0f0, 0xffffff}},
}};

}  // namespace

const std::vector<ColourMap>& ColourMap::all() {
    static const std::vector<ColourMap> maps = [] {
        std::vector<ColourMap> list(kStops.size());
        for (std::size_t i = 0; i < list.size(); ++i) {
            list[i].name = kStops[i].name;
            for (int level = 0; level < 256; ++level) {
                const int stop = std::min(15, level * 16 / 255);
                const double share = level * 16.0 / 255 - stop;
                const auto mix = [&](int (*channel)(QRgb)) {
                    return roundToInt(std::lerp(channel(kStops[i].colours[stop]),
                                                channel(kStops[i].colours[stop + 1]), share));
                };
                list[i].table_[level] = qRgb(mix(qRed), mix(qGreen), mix(qBlue));
            }
        }
        return list;
    }();
    return maps;
}

QStringList ColourMap::names() {
    QStringList list;
    for (const ColourMap& map : all()) list << map.name;
    return list;
}

const ColourMap& ColourMap::named(const QString& name) {
    const auto found = std::ranges::find(all(), name, &ColourMap::name);
    if (found == all().end())
        fail("there is no colour map \"{}\"; use {}", name.toStdString(),
             names().join(", ").toStdString());
    return *found;
}

QColor inkOn(QRgb ground) {
    return qGray(ground) > 140 ? QColor(20, 32, 48) : QColor(Qt::white);
}

QColor robotColour(int robot) {
    // Okabe and Ito's palette, in the order that shows best on viridis, and then lighter and
    // darker.
    constexpr std::array<QRgb, 7> kColours{0xE69F00, 0x56B4E9, 0xD55E00, 0xCC79A7,
                                           0x009E73, 0x0072B2, 0xF0E442};
    if (robot < 0) return {150, 150, 150};
    const QColor colour(kColours[robot % kColours.size()]);
    const std::size_t round = robot / kColours.size() % 3;
    return round == 0 ? colour : round == 1 ? colour.lighter(135) : colour.darker(135);
}

}  // namespace transect
