#include "core/plan/surveyable_area.h"

#include "core/base/text.h"
#include "core/geo/region_ops.h"

namespace transect {
namespace {

void nameLeftOut(const PlanRequest& request, const Region& pieces, const char* kind,
                 std::string_view why, Findings& findings) {
    const std::vector<Polygon>& all = pieces.parts();
    if (all.empty()) return;
    std::vector<Point> places;
    for (const Polygon& piece : all) {
        const Point centre = Box::of(piece.outer).centre();
        places.push_back(request.to_source ? request.to_source(centre) : centre);
    }
    std::string text =
        fmt::format("A pond or bay of {} m² {}, and is left out of the plan and its proof.",
                    formatNumber(all.front().area()), why);
    if (all.size() > 1)
        text += fmt::format(" So {} {} more, of {} m².", all.size() == 2 ? "is" : "are",
                            all.size() - 1, formatNumber(pieces.area() - all.front().area()));
    findings.push_back({.kind = kind, .text = text, .places = places});
}

}  // namespace

Region surveyableArea(const PlanRequest& request, Findings& findings) {
    const Router& router = request.router;
    const Region& navigable = router.navigable();
    const int own = navigable.partAt(request.depot);
    const Region area({request.area.parts().at(request.area.partAt(request.depot))});
    std::vector<Polygon> cut_off;
    std::ranges::copy_if(request.area.parts(), std::back_inserter(cut_off),
                         [&](const Polygon& part) { return part != area.parts().front(); });

    // A clearance can close the way into a bay.
    const auto holdsOtherWater = [&](const Region& piece) {
        return std::ranges::any_of(navigable.parts(), [&](const Polygon& part) {
            return &part != &navigable.parts()[own] && piece.contains(part.outer.front());
        });
    };
    std::vector<Polygon> closed;
    std::vector<Polygon> narrow;
    if (holdsOtherWater(area) || !router.narrowBays().empty()) {
        const double margin_m = 1.1 * request.clearance_m + 0.1 * router.turnRadiusM() +
                                1e-4 * request.area.bounds().longerSide();
        const Region beyond = difference(area, shrunk(Region({navigable.parts()[own]}), -margin_m));
        for (const Polygon& part : beyond.parts()) {
            const Region piece({part});
            if (holdsOtherWater(piece)) {
                closed.push_back(part);
            } else if (!router.narrowBays().empty() &&
                       !intersection(piece, router.narrowBays()).empty()) {
                narrow.push_back(part);
            }
        }
    }
    cut_off.insert(cut_off.end(), closed.begin(), closed.end());
    nameLeftOut(request, Region(cut_off), "unreachable_water", "cannot be reached from the depot",
                findings);
    nameLeftOut(request, Region(narrow), "narrow_bays", "is too narrow to turn in", findings);
    return difference(difference(area, Region(closed)), Region(narrow));
}

}  // namespace transect
