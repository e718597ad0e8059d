#include "core/workflow/stepper.h"

namespace transect {

void Stepper::expectStop() {
    // Long enough for a usual step to end by itself.
    constexpr std::chrono::seconds kPatience(1);
    deadline_ = std::min(deadline_.load(), Clock::now() + kPatience);
}

bool Stepper::isOverdue() const {
    return is_stepping_ && Clock::now() > deadline_.load();
}

void Stepper::step(Engine& engine, MissionKeeper& keeper) {
    is_stepping_ = true;
    try {
        engine.step();
    } catch (const Cancelled&) {
        if (!isOverdue()) throw;
        is_stepping_ = false;
        engine.stop();
    } catch (...) {
        keeper.record(engine.snapshot());
        keeper.flush();
        throw;
    }
    is_stepping_ = false;
    keeper.record(engine.snapshot());
}

}  // namespace transect
