#include "transect/plan.h"

#include "app/jobs/plan_flags.h"
#include "app/library/convert.h"
#include "app/library/convert_places.h"
#include "app/library/job.h"

namespace transect::api {
namespace {

Tour tourOf(const PlannedTour& planned, const Frame& frame) {
    Tour tour{.robot = planned.robot,
              .points = outer(frame.toSource(pathOf(planned.route))),
              .length_m = planned.length_m,
              .time_s = planned.time_s};
    for (const Waypoint& vertex : planned.route) tour.samples.push_back(vertex.samples);
    return tour;
}

}  // namespace

struct Plan::Made {
    MadePlan plan;
    std::string crs;
    Report report;
    std::vector<Tour> tours;
};

Plan::Plan(const Options& options, const Outline& area, const Survey& earlier,
           const Progress& progress) {
    Job job(progress);
    PlanFlags flags;
    flags.declare(job.flags());
    job.flags().apply(options);
    made_ = job.run([&](const JobContext& context) {
        PlanFlags::Given given{.shoreline = shorelineOf(area)};
        if (!earlier.samples.empty()) given.earlier = inner(earlier);
        if (!area.waters.empty()) given.area = inner(area, Crs::parse(earlier.crs));
        Made made{flags.make({}, given, context)};
        const Frame& frame = made.plan.project.frame();
        made.crs = frame.crs().definition();
        made.report = job.reportOf(describePlan(made.plan.plan, made.plan.request));
        for (const PlannedTour& tour : made.plan.plan.tours)
            made.tours.push_back(tourOf(tour, frame));
        return std::make_shared<const Made>(std::move(made));
    });
}

const std::string& Plan::crs() const {
    return made_->crs;
}

const Report& Plan::report() const {
    return made_->report;
}

const std::vector<Tour>& Plan::tours() const {
    return made_->tours;
}

Report Plan::write(const std::filesystem::path& file) const {
    Job job;
    return job.run([&](const JobContext& context) {
        Json files = Json::object();
        made_->plan.write(file, files, context);
        return job.reportOf(files);
    });
}

}  // namespace transect::api
