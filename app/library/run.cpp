#include "transect/run.h"

#include "app/jobs/mission_flags.h"
#include "app/library/convert.h"
#include "app/library/job.h"
#include "app/library/missions.h"
#include "core/algorithms/registry.h"
#include "core/study/comparisons.h"
#include "core/study/sweep.h"
#include "core/workflow/examples.h"
#include "core/workflow/replay.h"

namespace transect::api {
namespace {

std::map<std::string, std::vector<double>> historyOf(const Snapshot& end) {
    std::map<std::string, std::vector<double>> history;
    for (std::size_t row = 0; row < end.metrics.size(); ++row) {
        const Metrics& update = end.metrics[row];
        for (const MetricColumn& column : kMetricColumns)
            history[column.key].push_back(update.*column.value);
        for (const Readout& readout : update.readouts) {
            std::vector<double>& values = history[readout.key];
            values.resize(end.metrics.size(), kNoValue);
            values[row] = readout.value;
        }
    }
    return history;
}

Json rowOf(const RunOutcome& outcome) {
    const StudyRun& run = outcome.run;
    Json row{{"scenario", run.scenario},
             {"algorithm", run.algorithm},
             {"robots", run.robots},
             {"seed", run.seed}};
    row.update(run.set);
    row.update(outcome.figures);
    row["error"] = outcome.error;
    return row;
}

Json comparisonRowsOf(const StudyResults& results) {
    Json rows = Json::array();
    for (const std::string& key : comparedFigures(results)) {
        for (const Contrast& contrast : contrastsOf(results, key)) {
            const StudyRun& run = contrast.group->settings;
            const Average& difference = contrast.paired.difference;
            Json row{
                {"scenario", run.scenario}, {"algorithm", run.algorithm}, {"robots", run.robots}};
            row.update(run.set);
            row.update({{"baseline", contrast.baseline->settings.variant()},
                        {"metric", key},
                        {"n", difference.count},
                        {"difference", difference.mean},
                        {"ci95_low", difference.low},
                        {"ci95_high", difference.high},
                        {"win_rate", contrast.paired.win_rate},
                        {"p", contrast.paired.p},
                        {"p_holm", contrast.p_holm}});
            rows.push_back(std::move(row));
        }
    }
    return rows;
}

}  // namespace

Mission missionOf(const Project& project, const Snapshot& end, Report report) {
    const Frame& frame = project.frame();
    const Quantity& quantity = project.world->quantity;
    Mission mission{.survey = {.crs = frame.crs().definition(),
                               .name = quantity.name,
                               .unit = quantity.unit,
                               .report = std::move(report)},
                    .history = historyOf(end)};
    const std::vector<transect::Sample> samples = end.correctedSamples();
    const Path positions = frame.toSource(positionsOf(observationsOf(samples)));
    for (std::size_t i = 0; i < samples.size(); ++i)
        mission.survey.samples.push_back(
            {outer(positions[i]), samples[i].value, samples[i].time_s, samples[i].robot});
    for (const RobotLog& robot : end.robots) {
        Track& track = mission.tracks.emplace_back();
        Path path;
        for (const Pose& pose : robot.track) {
            track.times_s.push_back(pose.time_s);
            path.push_back(pose.position);
        }
        track.points = outer(frame.toSource(path));
    }
    return mission;
}

MissionFlags missionFlagsOf(Options options, Job& job) {
    MissionFlags flags;
    flags.declare(job.flags());
    if (const auto text = options.extract("scenario_text")) flags.setScenarioText(text.mapped());
    job.flags().apply(options);
    return flags;
}

Mission simulateMission(const Options& options, const Progress& progress) {
    Job job(progress);
    const MissionFlags flags = missionFlagsOf(options, job);
    return job.run([&](const JobContext& context) {
        const Project project = flags.load(context);
        const Snapshot end = flags.simulate(project, context);
        return missionOf(project, end,
                         job.reportOf(describeMission(project.scenario.algorithm, end)));
    });
}

Mission readMission(const std::filesystem::path& file) {
    Job job;
    return job.run([&](const JobContext&) {
        const Replay replay((InputFile(file.string())));
        job.tell(replay.findings());
        const Snapshot end = replay.end();
        return missionOf(replay.project(), end,
                         job.reportOf(describeMission(replay.algorithm(), end)));
    });
}

Report drawFigure(const std::filesystem::path& mission, const std::filesystem::path& figure,
                  const Options& options, const Progress& progress) {
    Job job(progress);
    Options all = options;
    all.emplace("output", figure);
    return job.run([&](const JobContext& context) {
        return job.reportOf(runCommandLine("figure", {mission}, all, context));
    });
}

Report sweepStudy(const std::filesystem::path& study, const std::filesystem::path& folder,
                  const Progress& progress) {
    Job job(progress);
    return job.run([&](const JobContext&) {
        Warnings warnings;
        const StudyFolder made =
            StudyFolder::create(readStudy(studyFileNamed(study.string())), folder, warnings);
        job.warn(warnings);
        const SweepTally tally = sweep(made, {}, job.progress());
        job.warn(tally.warnings);
        Json json{{"runs", tally.runs},
                  {"failed", tally.failed},
                  {"resumed", tally.resumed},
                  {"rows", Json::array()}};
        for (const RunOutcome& outcome : tally.results.outcomes)
            json["rows"].push_back(rowOf(outcome));
        json["comparisons"] = comparisonRowsOf(tally.results);
        return job.reportOf(json);
    });
}

std::filesystem::path missionOfRun(const std::filesystem::path& folder, std::size_t row,
                                   std::vector<std::string>& warnings, const Progress& progress) {
    return Job(progress).run([&](const JobContext& context) {
        const StudyFolder study = StudyFolder::open(folder);
        if (row >= study.runs().size())
            fail("there is no run {} in a study of {}", row, study.runs().size());
        return transect::missionOf(study, study.runs()[row], warnings, context.reporter.progress());
    });
}

std::vector<std::string> knownAlgorithms() {
    return algorithmNames();
}

std::vector<std::string> knownExamples() {
    return exampleNames();
}

}  // namespace transect::api
