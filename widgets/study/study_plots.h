#pragma once

#include "core/study/study_tables.h"
#include "widgets/plots/plot.h"

namespace transect {

/// Adds the mean of several trials, with its 95 % confidence band. On a logarithmic plot it is the
/// geometric mean.
Series& addBandedSeries(Plot& plot, const QString& name, std::span<const Curve> trials);

/// The figures that studyPlot() takes. A key that starts with "time:" is a curve over time.
const std::vector<PlotChoice>& studyPlotChoices();

/// One scenario's results. A curve over time is for the team of `robots`; a final figure is
/// plotted against the team's size.
Plot studyPlot(const StudyResults& results, const std::string& scenario, int robots,
               const QString& key);

struct StudyFigure {
    std::filesystem::path stem;
    Plot plot;

    /// As PNG and PDF. Call it on the GUI thread.
    void write() const;
};

/// Every such plot, named for its place in the study's folder.
std::vector<StudyFigure> studyFigures(const StudyResults& results, const StudyFolder& folder);

}  // namespace transect
