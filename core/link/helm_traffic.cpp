// How a helm keeps its robot clear of the others.
#include <fmt/core.h>

#include "core/link/helm.h"
#include "core/link/sea_room.h"

namespace transect {

Point Helm::velocityMps() const {
    const std::optional<Point> reported = ownLink() ? ownLink()->velocityMps() : std::nullopt;
    return reported ? *reported : motion_.velocityMps(fix_s_).value_or(Point());
}

bool Helm::canStepAside(Point place) const {
    const Point here = *view_.position;
    const Region& area = world_->setup.area;
    const double heading = vehicleState().heading.value_or(pose_.heading);
    return course_->isSafe(here, place) &&
           hasRoomToTurn(area, here, heading, place, turnRadiusM()) &&
           hasRoomToTurn(area, place, angleOf(place - here), here, turnRadiusM());
}

Passage Helm::passage() {
    using Role = Passage::Role;
    Passage passage{.separation_m = separation_m_};
    if (!view_.position) return passage;
    const Point here = *view_.position;
    passage.position = here;
    passage.velocity_mps = velocityMps();
    passage.age_s = clock_() - fix_s_;
    // Its last velocity says nothing by now, and the others would wait for it to pass for ever.
    if (passage.age_s > timeout_s_ + give_up_s_) passage.velocity_mps = {};
    if (view_.activity == Activity::Waiting || !vehicle().status().drives) return passage;
    passage.speed_mps = world_->setup.vehicle.speed_mps;
    passage.water = world_->setup.router.navigable();
    passage.can_reach = [this](Point place) { return canStepAside(place); };
    passage.role = course_->isAtSite() ? Role::Measuring : Role::Idle;
    if (passage.role == Role::Measuring) return passage;
    const double ahead_m = Traffic::lookAheadM(passage.speed_mps, separation_m_);
    const Path goals = course_->goalsAhead(here, view_.activity == Activity::Returning, ahead_m);
    if (goals.empty()) return passage;
    passage.role = Role::UnderWay;
    passage.way = course_->wayTo(here, goals.front());
    passage.goal = passage.way.size() - 1;
    passage.way.insert(passage.way.end(), goals.begin() + 1, goals.end());
    return passage;
}

void Helm::heed(const Advice& advice) {
    wait_at_ = advice.wait_at;
    view_.waits_for = advice.wait_at ? std::optional(advice.other) : std::nullopt;
    if (view_.activity == Activity::Waiting) return;
    if (advice.is_stuck)
        return stop(Alarm::TooClose,
                    fmt::format("robot {} blocks its way, with no room to pass", advice.other + 1));
    if (advice.drops_turns) return course_->dropDiversion();
    // Only a lane has to be taken up where it was left.
    const bool is_on_lane = view_.activity == Activity::Surveying &&
                            world_->setup.sensor.on_the_move && course_->waypointsLeft() > 0;
    if (advice.rejoin_at && is_on_lane && !course_->isDiverted())
        course_->divert({*advice.rejoin_at});
    course_->divert(advice.detour);
    if (!advice.taken_goal) return;
    if (view_.activity == Activity::Returning && *advice.taken_goal == course_->home()) {
        notice(fmt::format("it stops short of home, where robot {} lies", advice.other + 1));
        return stop();
    }
    if (course_->giveUp(*advice.taken_goal))
        notice(fmt::format("it leaves out a waypoint on which robot {} lies", advice.other + 1));
}

void tickTogether(const std::vector<std::unique_ptr<Helm>>& helms, Traffic& traffic, double now_s) {
    std::vector<Advice> advice(helms.size());
    try {
        std::vector<Passage> passages;
        for (const auto& helm : helms) {
            if (helms.size() > 1) passages.push_back(helm->passage());
        }
        if (!passages.empty()) advice = traffic.advise(std::move(passages), now_s);
    } catch (const std::exception& error) {
        for (const auto& helm : helms) {
            helm->notice(error.what());
            helm->standDown();
        }
    }
    for (std::size_t robot = 0; robot < helms.size(); ++robot) {
        Helm& helm = *helms[robot];
        double nearest_m = kInfinity;
        for (const auto& other : helms) {
            if (other.get() != &helm && helm.position() && other->position())
                nearest_m = std::min(nearest_m, distance(*helm.position(), *other->position()));
        }
        try {
            helm.heed(advice[robot]);
            helm.tick(nearest_m);
        } catch (const std::exception& error) {
            helm.notice(error.what());
            helm.vehicle().hold({}, false);
        }
    }
}

}  // namespace transect
