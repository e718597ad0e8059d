#include "app/gui/slice_probe.h"

#include "widgets/plots/slice_plots.h"

namespace transect {

SliceProbe::SliceProbe() {
    connect(&job_, &LatestJob::failed, this, &SliceProbe::failed);
}

bool SliceProbe::plot(const std::shared_ptr<const MappedSurveys>& mapped, const Where& where) {
    job_.cancel();
    if (!mapped || !mapped->fitted.learned.sum) return false;
    if (std::holds_alternative<Segment>(where) && !mapped->fitted.learned.hasDepth()) return false;
    job_.start(
        [mapped, where](const Progress& progress) {
            const FittedSurvey& survey = mapped->fitted;
            if (const auto* place = std::get_if<Point>(&where))
                return placePlot(survey, *place, progress);
            return sectionPlot(sectionOf(survey, std::get<Segment>(where), progress),
                               survey.quantity);
        },
        [this](const Plot& made) { emit plotted(made); });
    return true;
}

}  // namespace transect
