#include "app/gui/robot_menu.h"

#include "core/workflow/known_map.h"

namespace transect {

std::optional<int> robotNear(const Scene& scene, Point place, double reach_m) {
    std::optional<int> nearest;
    for (int robot = 0; robot < std::ssize(scene.snapshot.robots); ++robot) {
        const LogView<Pose>& track = scene.snapshot.robots[robot].track;
        if (track.empty() || distance(track.back().position, place) > reach_m) continue;
        nearest = robot;
        reach_m = distance(track.back().position, place);
    }
    return nearest;
}

void addRobotActions(QMenu& menu, int robot, Playback& playback, LayersPanel& layers) {
    if (playback.isAtPresent()) {
        const bool has_failed = playback.snapshot().hasFailed(robot);
        const QString text = has_failed          ? "Take robot %1 back"
                             : playback.isLive() ? "Hold robot %1, and leave its work to the others"
                                                 : "Let robot %1 fail now";
        menu.addAction(text.arg(robot + 1), &playback,
                       [&playback, robot, has_failed] { playback.setFailed(robot, !has_failed); });
    }
    if (playback.hasMission() && hasSeparateKnowledge(playback.project().world->setup))
        menu.addAction(QString("Show the map as robot %1 knows it").arg(robot + 1), &layers,
                       [&layers, robot] { layers.chooseKnower(robot); });
}

}  // namespace transect
