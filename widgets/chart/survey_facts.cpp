#include "widgets/chart/survey_facts.h"

#include <QDateTime>
#include <QLocale>

#include "core/base/text.h"
#include "core/field/length_unit.h"
#include "widgets/style/theme.h"

namespace transect {
namespace {

/// Rounded to the digits that its uncertainty leaves a meaning: "754,000 ± 31,000 m³".
std::string volumeText(double volume_m3, double error_m3) {
    constexpr double kMillion = 1e6;
    constexpr double kFinestShare = 1e-3;
    const double step = std::pow(
        10.0, std::floor(std::log10(std::max({error_m3, kFinestShare * volume_m3, 1e-6}))) - 1);
    const double unit = volume_m3 >= 10 * kMillion ? kMillion : 1;
    const auto textOf = [&](double value) {
        const double rounded = step * std::round(value / step) / unit;
        const int decimals = -roundToInt(std::log10(step / unit));
        return decimals > 0 ? fmt::format("{:.{}f}", rounded, decimals) : formatNumber(rounded);
    };
    return fmt::format("{} ± {} {}m³", textOf(volume_m3), textOf(error_m3),
                       unit > 1 ? "million " : "");
}

}  // namespace

ShownQuantity::ShownQuantity(const FittedSurvey& survey) : quantity(survey.quantity) {
    const std::optional<double> unit_m = metresOfDepth(survey);
    if (!unit_m) return;
    // Feet and fathoms are charted as they are.
    const bool is_metric = std::abs(*unit_m) == 1 || std::abs(*unit_m) <= metresIn("cm").value();
    is_depth = true;
    quantity = {"Depth", is_metric ? "m" : quantity.unit};
    factor = is_metric ? *unit_m : std::copysign(1.0, *unit_m);
}

QString ShownQuantity::sizeText(double size, int digits) const {
    return qt(formatNumber(std::abs(factor) * size, digits) + " " + quantity.unit).trimmed();
}

std::vector<Fact> factsOf(const WaterBody& water) {
    return {{"Area", qt(formatArea(water.area_m2))},
            {"Volume", qt(volumeText(water.volume_m3, kDeviationsFor95 * water.volume_sd_m3))},
            {"Mean depth",
             qt(fmt::format("{:.{}f} m", water.meanDepthM(), water.meanDepthM() < 10 ? 2 : 1))},
            {"Greatest depth", qt(fmt::format("{:.1f} m", water.greatest_depth_m))}};
}

QList<QStringList> levelRows(const WaterBody& water) {
    const auto threeDigits = [](double value) {
        return qt(formatNumber(parseNumber(fmt::format("{:.3g}", value)).value_or(value)));
    };
    QList<QStringList> rows;
    for (const WaterBody::Level& level : water.levels)
        rows << QStringList{qt(formatNumber(level.depth_m, 6)), threeDigits(level.area_m2),
                            threeDigits(level.volume_m3)};
    return rows;
}

QString datesOf(const Survey& survey) {
    std::vector<double> times_s;
    for (const SurveyPoint& sample : survey.samples) times_s.push_back(sample.utc_s);
    const Spread span = spreadOf(times_s);
    if (span.count == 0) return {};
    const QDate first = QDateTime::fromSecsSinceEpoch(std::llround(span.min), Qt::UTC).date();
    const QDate last = QDateTime::fromSecsSinceEpoch(std::llround(span.max), Qt::UTC).date();
    QString end = QLocale::c().toString(last, "d MMMM yyyy");
    if (first == last) return end;
    const char* what_differs = "d";
    if (first.month() != last.month()) what_differs = "d MMMM";
    if (first.year() != last.year()) what_differs = "d MMMM yyyy";
    return QLocale::c().toString(first, what_differs) + " to " + end;
}

}  // namespace transect
