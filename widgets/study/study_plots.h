#pragma once

#include "core/study/study_tables.h"
#include "widgets/plots/plot.h"

namespace transect {

/// Adds the mean of several trials, with its 95 % confidence band. On a logarithmic plot it is the
/// geometric mean.
Series& addBandedSeries(Plot& plot, const QString& name, std::span<const Curve> trials);

/// The figures that studyPlot() takes, of those that these runs have. A key such as "distance:rmse"
/// is a curve, against the time, the distance or the samples.
std::vector<PlotChoice> studyPlotChoices(const StudyResults& results);

/// One scenario's results. A curve, or the difference from the baseline, is for the team of
/// `robots`; a final figure is plotted against the team's size.
Plot studyPlot(const StudyResults& results, const std::string& scenario, int robots,
               const QString& key);

/// The same for what a user has typed. The scenario and the team may be left out if there is only
/// one. Throws if there is no such plot, listing those that there are.
Plot chosenStudyPlot(const StudyResults& results, std::string scenario, std::optional<int> robots,
                     const QString& key);

struct StudyFigure {
    std::filesystem::path stem;
    Plot plot;

    /// As PNG and PDF. Call it on the GUI thread.
    void write() const;
};

/// The usual ones of those plots, each named for its place in the study's folder.
std::vector<StudyFigure> studyFigures(const StudyResults& results, const StudyFolder& folder);

}  // namespace transect
