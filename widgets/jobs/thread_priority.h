#pragma once

namespace transect {

/// Lowers the calling thread's priority for good, and that of any thread that it starts. On two
/// cores, work in the background would otherwise crowd out the GUI thread.
void giveWayToTheGuiThread();

}  // namespace transect
