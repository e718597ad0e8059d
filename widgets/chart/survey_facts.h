#pragma once

#include "core/workflow/answers/answers.h"
#include "widgets/chart/chart.h"

namespace transect {

/// How a survey's values are shown to a client: depths are positive, and all lengths are in metres
/// or all in feet.
struct ShownQuantity {
    /// `name` replaces the file's, and may bring a unit, as in "Zinc (mg/kg)". Throws if that is
    /// another unit than the values are shown in.
    ShownQuantity(const SurveyResult& survey, const Questions& questions,
                  const std::string& name = {});

    /// "0.42 m", of a difference or a deviation in the survey's own unit.
    QString sizeText(double size, int digits = 2) const;
    /// "Zinc over 500 mg/kg".
    QString thresholdText(const Threshold& threshold) const;
    /// "75.4 ha" or "186 acres".
    QString areaText(double area_m2) const;
    /// "123 ha (110 to 138)".
    QString areaText(const Amount& area_m2) const;
    /// "754,000 ± 31,000 m³".
    QString volumeText(const Amount& volume_m3) const;
    /// "−1.62 ± 0.04 m", of an amount in the survey's own unit.
    QString valueText(const Amount& value) const;

    Quantity quantity;
    double factor = 1;
    /// Whether the values are depths, or their change.
    bool is_depth = false;
    Measures measures;
};

/// Its area, its volume with the 95 % interval, and its mean and greatest depth.
std::vector<Fact> factsOf(const WaterBody& water, const ShownQuantity& shown);
/// Those of the water, of a change or of a polygon.
std::vector<Fact> factsOf(const Answers& answers, const ShownQuantity& shown);
/// None unless a level was asked for.
std::vector<Fact> thresholdFacts(const Answers& answers, const ShownQuantity& shown);

QStringList storageHeadings(const StorageTable& table);
/// From the surface down, with a digit more than the intervals call for, so that rows can be
/// subtracted.
QList<QStringList> storageRows(const StorageTable& table);
/// "17 January 2025", or the first day and the last. Empty if the readings have no dates.
QString datesOf(const Survey& survey);
QString todayText();
/// The samples that the map rests on.
Observations usedSamplesOf(const FittedSurvey& survey);

}  // namespace transect
