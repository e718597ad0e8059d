#include "core/workflow/map_series.h"

#include "core/io/geodata/netcdf_series.h"
#include "core/workflow/moments.h"

namespace transect {

std::vector<double> momentsEvery(const FittedSurvey& survey, double every_s) {
    constexpr int kMostMoments = 2000;
    if (!(every_s > 0)) fail("the time between maps is {} s, but must be above 0", every_s);
    const double first_s = SliceRange::of(survey.observations).first.time_s;
    if (std::isnan(first_s)) fail("a series of maps needs samples with times, all by one clock");
    if (!survey.learned.changes())
        fail("the field is taken to be still, so every map of a series would be the same");
    const double last_s = survey.slice().time_s;
    const double steps = std::floor(std::max(0.0, last_s - first_s) / every_s);
    if (steps >= kMostMoments)
        fail("a map every {} s makes {} of them, and the limit is {}", every_s, steps + 1,
             kMostMoments);
    std::vector<double> times_s;
    for (int step = roundToInt(steps); step >= 0; --step)
        times_s.push_back(last_s - step * every_s);
    return times_s;
}

void writeMapSeries(const FittedSurvey& survey, MapChoices choices,
                    const std::vector<double>& times_s, const std::filesystem::path& path,
                    const Progress& progress) {
    if (choices.draws > 0) fail("a series holds the mean and the deviation, but no draws");
    // A sum of parts shows no more detail than this, and a series has many maps to make.
    constexpr double kUsualCellsAcross = 60;
    const double side_m = Box::of(positionsOf(survey.observations)).longerSide();
    if (!choices.cell_m) choices.cell_m = roundStepBelow(side_m / kUsualCellsAcross);
    std::size_t done = 0;
    const auto frameAt = [&](double time_s) {
        const Progress frame =
            progress.pinned("Mapping each moment", real(done++) / real(times_s.size()));
        SurveyMap map = mapSurvey(survey.at({time_s}), choices, frame);
        return GridSeries::Frame{std::move(map.mean), std::move(map.variance)};
    };
    writeNetCdfSeries({.grid = surveyGrid(survey, choices),
                       .crs = choices.crs.empty() ? survey.frame.crs() : choices.crs,
                       .quantity = survey.quantity,
                       .times_s = times_s,
                       .depth_m = survey.slice().depth_m,
                       .frameAt = frameAt},
                      path);
}

}  // namespace transect
