#pragma once

#include "app/gui/playback.h"
#include "app/gui/workspace.h"
#include "widgets/figure/figure_dialog.h"

namespace transect {

/// Every view that has something to show. `shows_mission` is false for a survey or a plan.
FigureSources figureSources(const Workspace& workspace, const Playback& playback,
                            bool shows_mission);

/// Opens the dialog, which deletes itself when it closes.
FigureDialog* showFigureDialog(FigureSources sources, QWidget* parent);

}  // namespace transect
