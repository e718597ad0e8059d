#pragma once

#include "core/workflow/survey_result.h"
#include "widgets/chart/chart.h"

namespace transect {

/// How a survey's values are shown to a client: depths are positive, and in metres rather than in
/// centimetres.
struct ShownQuantity {
    explicit ShownQuantity(const FittedSurvey& survey);

    /// "0.42 m", of a difference or a deviation in the survey's own unit.
    QString sizeText(double size, int digits = 2) const;

    Quantity quantity;
    double factor = 1;
    bool is_depth = false;
};

/// Its area, its volume with the 95 % interval, and its mean and greatest depth.
std::vector<Fact> factsOf(const WaterBody& water);
/// A row for each level: its depth, and the area and the volume below it.
QList<QStringList> levelRows(const WaterBody& water);
/// "17 January 2025", or the first day and the last. Empty if the readings have no dates.
QString datesOf(const Survey& survey);

}  // namespace transect
