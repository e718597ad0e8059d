#pragma once

#include <QColor>
#include <QStringList>

#include <array>

namespace transect {

/// A perceptual colour scale.
class ColourMap {
public:
    static QStringList names();
    /// Throws if there is none, listing those that there are.
    static const ColourMap& named(const QString& name);

    /// `share` is clamped to 0..1.
    QRgb at(double share) const {
        return table_[share > 0 ? static_cast<std::size_t>(std::min(share, 1.0) * 255 + 0.499) : 0];
    }

    QString name;

private:
    static const std::vector<ColourMap>& all();

    std::array<QRgb, 256> table_{};
};

/// For a change that may be none.
constexpr QRgb kInsignificantGrey = 0xFFBFC3C7;

/// Dark or white, whichever can be read on that colour.
QColor inkOn(QRgb ground);

/// One colour for each robot, the same in every view, and safe for colour-blind eyes. -1 is the
/// team.
QColor robotColour(int robot);

}  // namespace transect
