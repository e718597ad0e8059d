#include "widgets/jobs/thread_priority.h"

#include <sched.h>
#include <unistd.h>

namespace transect {

/// Qt's priorities do nothing on Linux, where each thread has a niceness of its own.
void giveWayToTheGuiThread() {
    // A third of the GUI thread's share, so that a busy machine still draws.
    constexpr int kNiceness = 5;
    [[maybe_unused]] thread_local const int niceness = nice(kNiceness);
    // However nice it is, a thread that wakes may take the core of the one that woke it. A batch
    // thread waits for its turn.
    const sched_param no_priority{};
    sched_setscheduler(0, SCHED_BATCH, &no_priority);
}

}  // namespace transect
