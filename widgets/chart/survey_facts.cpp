#include "widgets/chart/survey_facts.h"

#include <QDateTime>
#include <QLocale>
#include <QRegularExpression>

#include "core/base/text.h"
#include "core/field/length_unit.h"
#include "widgets/style/theme.h"

namespace transect {
namespace {

double halfWidthOf(const Amount& amount) {
    return (amount.high - amount.low) / 2;
}

/// Rounds an amount's numbers to the second digit of its interval, and to five digits at most.
class Rounding {
public:
    explicit Rounding(const Amount& amount) {
        constexpr double kFinestShare = 1e-3;
        const double size = std::max(halfWidthOf(amount), kFinestShare * std::abs(amount.value));
        if (size > 0) decimals_ = std::min(kMostDecimals, 1 - floorToInt(std::log10(size)));
    }

    QString operator()(double value) const {
        const double step = std::pow(10.0, -decimals_);
        // Adding 0 turns −0 into 0.
        const double rounded = step * std::round(value / step) + 0.0;
        return QLocale(QLocale::English)
            .toString(rounded, 'f', std::max(0, decimals_))
            .replace('-', QChar(0x2212));
    }

private:
    static constexpr int kMostDecimals = 9;

    int decimals_ = 0;
};

/// With ± where the interval is about even, and else with its ends.
QString amountText(const Amount& amount, const std::string& unit, bool may_be_even = true) {
    constexpr double kMostUnevenShare = 0.15;
    const Rounding rounded(amount);
    const double off_centre = std::abs((amount.low + amount.high) / 2 - amount.value);
    const QString suffix = unit.empty() ? "" : " " + qt(unit);
    if (may_be_even && off_centre <= kMostUnevenShare * halfWidthOf(amount))
        return rounded(amount.value) + " ± " + rounded(halfWidthOf(amount)) + suffix;
    // The brackets stay on one line.
    const QChar space = QChar::Nbsp;
    return rounded(amount.value) + suffix + " (" + rounded(amount.low) + space + "to" + space +
           rounded(amount.high) + ")";
}

/// What turns a survey's values into metres, if they are those of a bed or of its change.
std::optional<double> metresOfBed(const SurveyResult& survey) {
    if (const auto& compared = survey.compared)
        return compared->depth_unit_m ? compared->depth_unit_m : compared->unit_m;
    if (const std::optional<double> unit_m = metresOfDepth(survey.fitted)) return unit_m;
    if (survey.water) return std::abs(survey.water->scale.unit_m);
    return std::nullopt;
}

void rename(Quantity& quantity, const std::string& label) {
    const QRegularExpressionMatch parts =
        QRegularExpression(R"(^(.+?)\s*\(([^()]+)\)$)").match(qt(label));
    quantity.name = parts.hasMatch() ? parts.captured(1).toStdString() : label;
    if (!parts.hasMatch()) return;
    const std::string unit = parts.captured(2).toStdString();
    const bool is_same_length = metresIn(unit) && metresIn(unit) == metresIn(quantity.unit);
    if (!quantity.unit.empty() && lowercase(unit) != lowercase(quantity.unit) && !is_same_length)
        fail("the quantity is called {}, but its values are in {}, and a name converts nothing",
             inQuotes(label), quantity.unit);
    quantity.unit = unit;
}

std::vector<Fact> factsOfChange(const ChangeSums& change, double area_m2,
                                const ShownQuantity& shown) {
    std::vector<Fact> facts{
        {"Area compared", shown.areaText(area_m2)},
        {"Significant on",
         qt(fmt::format("{} % of it", std::round(1000 * change.significant_share) / 10))},
        {"Mean change", shown.valueText(change.mean)}};
    if (change.is_shifted) facts.emplace_back("Shift of the whole", shown.valueText(change.shift));
    if (!change.volumes) return facts;
    const ChangeSums::Volumes& volumes = *change.volumes;
    // A bed is filled where its depth falls, or where its height rises.
    const bool is_gain_fill = !shown.is_depth || shown.factor < 0;
    const Amount net_fill = volumes.net_m3.times(is_gain_fill ? 1 : -1);
    const QString fill = shown.is_depth ? "Fill" : "Gain";
    const QString cut = shown.is_depth ? "Cut" : "Loss";
    facts.emplace_back(fill, shown.volumeText(is_gain_fill ? volumes.gain_m3 : volumes.loss_m3));
    facts.emplace_back(cut, shown.volumeText(is_gain_fill ? volumes.loss_m3 : volumes.gain_m3));
    facts.emplace_back("Net " + (net_fill.value < 0 ? cut : fill).toLower(),
                       shown.volumeText(net_fill.times(net_fill.value < 0 ? -1 : 1)));
    return facts;
}

}  // namespace

ShownQuantity::ShownQuantity(const SurveyResult& survey, const Questions& questions,
                             const std::string& name)
    : quantity(survey.compared ? survey.compared->before.fitted.quantity : survey.fitted.quantity),
      measures(Measures::of(questions.isInFeet(quantity))) {
    is_depth = survey.compared ? survey.compared->depth_unit_m.has_value()
                               : metresOfDepth(survey.fitted).has_value();
    if (is_depth) quantity.name = "Depth";
    if (const std::optional<double> unit_m = metresOfBed(survey)) {
        // Feet of either kind, and fathoms, are charted as they are.
        const bool is_as_read = measures.is_in_feet && Questions().isInFeet(quantity);
        factor = is_as_read ? std::copysign(1.0, *unit_m) : *unit_m / measures.length.size;
        if (!is_as_read) quantity.unit = measures.length.symbol;
    }
    if (!name.empty()) rename(quantity, name);
    if (survey.compared)
        quantity.name = "Change in " + (quantity.name == "Depth" ? "depth" : quantity.name);
}

QString ShownQuantity::sizeText(double size, int digits) const {
    return qt(formatNumber(std::abs(factor) * size, digits) + " " + quantity.unit).trimmed();
}

QString ShownQuantity::thresholdText(const Threshold& threshold) const {
    const char* side = threshold.is_above == (factor > 0) ? "over" : "under";
    const QString level = qt(formatNumber(factor * threshold.level, 5)).replace('-', QChar(0x2212));
    return (qt(quantity.name) + " " + side + " " + level + QChar::Nbsp + qt(quantity.unit))
        .trimmed();
}

QString ShownQuantity::areaText(double area_m2) const {
    if (!measures.is_in_feet) return qt(formatArea(area_m2));
    return qt(formatNumber(area_m2 / measures.area.size) + " " + measures.area.symbol);
}

QString ShownQuantity::areaText(const Amount& area_m2) const {
    Measures::Unit unit = measures.area;
    if (!measures.is_in_feet && area_m2.high >= 1e4) unit = {1e4, "ha"};
    if (!measures.is_in_feet && area_m2.high >= 1e6) unit = {1e6, "km²"};
    return amountText(area_m2.times(1 / unit.size), unit.symbol, false);
}

QString ShownQuantity::volumeText(const Amount& volume_m3) const {
    constexpr double kMillion = 1e6;
    const Amount volume = volume_m3.times(1 / measures.volume.size);
    if (std::abs(volume.value) < 10 * kMillion) return amountText(volume, measures.volume.symbol);
    return amountText(volume.times(1 / kMillion), "million " + measures.volume.symbol);
}

QString ShownQuantity::valueText(const Amount& value) const {
    return amountText(value.times(factor), quantity.unit);
}

std::vector<Fact> factsOf(const WaterBody& water, const ShownQuantity& shown) {
    const bool has_length = metresIn(shown.quantity.unit).has_value() && shown.is_depth;
    const std::string& unit = has_length ? shown.quantity.unit : shown.measures.length.symbol;
    const double unit_m = metresIn(unit).value();
    const double mean = water.meanDepthM() / unit_m;
    return {
        {"Area", shown.areaText(water.area_m2)},
        {"Volume", shown.volumeText(Amount::around(water.volume_m3, water.volume_sd_m3))},
        {"Mean depth", qt(fmt::format("{:.{}f} {}", mean, mean < 10 ? 2 : 1, unit))},
        {"Greatest depth", qt(fmt::format("{:.1f} {}", water.greatest_depth_m / unit_m, unit))}};
}

std::vector<Fact> factsOf(const Answers& answers, const ShownQuantity& shown) {
    std::vector<Fact> facts;
    const Questions& questions = answers.questions;
    const bool is_limited = !questions.within.empty();
    if (answers.change) {
        facts = factsOfChange(*answers.change, answers.sums->area().area(), shown);
    } else if (answers.water) {
        facts = factsOf(*answers.water, shown);
    } else if (answers.sums) {
        facts.emplace_back("Mapped area", shown.areaText(answers.sums->area().area()));
        if (is_limited) facts.emplace_back("Mean", shown.valueText(answers.sums->mean()));
    }
    if (is_limited) facts.front().first = "In the polygon";
    return facts;
}

std::vector<Fact> thresholdFacts(const Answers& answers, const ShownQuantity& shown) {
    if (!answers.area_beyond) return {};
    std::vector<Fact> facts{{shown.thresholdText(answers.questions.threshold.value()),
                             shown.areaText(*answers.area_beyond)}};
    if (answers.volume_beyond)
        facts.emplace_back("At all depths", shown.volumeText(*answers.volume_beyond));
    return facts;
}

QStringList storageHeadings(const StorageTable& table) {
    const Measures& measures = table.measures;
    return {qt(Quantity{table.pool ? "Elevation" : "Level", measures.length.symbol}.label()),
            qt(Quantity{"Volume", measures.volume.symbol}.label()), "±",
            qt(Quantity{"Area", measures.area.symbol}.label()), "±"};
}

QList<QStringList> storageRows(const StorageTable& table) {
    // One rounding serves a whole column, so that its digits line up.
    const auto roundingOf = [&](Amount StorageTable::Row::*column) {
        std::vector<double> half_widths;
        for (const StorageTable::Row& row : table.rows)
            half_widths.push_back(halfWidthOf(row.*column));
        const double half_width = quantile(half_widths, 0.25) / 10;
        return Rounding({(table.rows.back().*column).value / 10, -half_width, half_width});
    };
    const Rounding of_area = roundingOf(&StorageTable::Row::area);
    const Rounding of_volume = roundingOf(&StorageTable::Row::volume);
    QList<QStringList> rows;
    for (const StorageTable::Row& row : table.rows)
        rows.prepend({qt(formatNumber(row.elevation, 7)).replace('-', QChar(0x2212)),
                      of_volume(row.volume.value), of_volume(kDeviationsFor95 * row.volume.sd),
                      of_area(row.area.value), of_area(kDeviationsFor95 * row.area.sd)});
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

QString todayText() {
    return QLocale::c().toString(QDate::currentDate(), "d MMMM yyyy");
}

Observations usedSamplesOf(const FittedSurvey& survey) {
    Observations used = survey.observations;
    std::erase_if(used, [&](const Observation& sample) {
        return !survey.learned.usesSampleAt(sample.position);
    });
    return used;
}

}  // namespace transect
