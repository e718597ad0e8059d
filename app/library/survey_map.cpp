#include "app/jobs/grid_flags.h"
#include "app/jobs/survey_flags.h"
#include "app/library/convert.h"
#include "app/library/convert_places.h"
#include "app/library/job.h"
#include "app/library/survey_copy.h"
#include "core/io/output_file.h"
#include "core/workflow/saved_model.h"

namespace transect::api {
namespace {

std::vector<double> northUp(const Raster& raster) {
    std::vector<double> values;
    for (int row = raster.grid.rows - 1; row >= 0; --row) {
        for (int column = 0; column < raster.grid.columns; ++column)
            values.push_back(raster.values[raster.grid.index(column, row)]);
    }
    return values;
}

}  // namespace

struct SurveyMap::Fit {
    /// Fits the survey that has been placed.
    Fit(SurveyFlags::Input placed, const SurveyFlags& flags, const Job& job,
        const JobContext& context)
        : survey(std::move(placed)), crs(survey.fitted.frame.crs().definition()) {
        flags.fit(survey, context);
        report = job.reportOf(describeSurvey(survey, context));
    }

    SurveyFlags::Input survey;
    std::string crs;
    Report report;
};

SurveyMap::SurveyMap(const std::vector<std::filesystem::path>& files, const Options& options,
                     const Progress& progress) {
    Job job(progress);
    SurveyFlags flags;
    flags.declare(job.flags());
    Options all = options;
    for (const std::string& name : namesOf(files)) all.emplace("file", name);
    job.flags().apply(all);
    fit_ = job.run([&](const JobContext& context) {
        return std::make_shared<const Fit>(flags.read(context), flags, job, context);
    });
}

SurveyMap::SurveyMap(const Survey& survey, const Outline& outline, const Options& options,
                     const Progress& progress) {
    if (survey.samples.empty()) fail("a map needs at least one sample");
    Job job(progress);
    SurveyFlags flags;
    flags.declareModel(job.flags());
    job.flags().apply(options);
    fit_ = job.run([&](const JobContext& context) {
        transect::Survey samples = inner(survey);
        std::optional<transect::Outline> boundary;
        if (!outline.waters.empty()) boundary = inner(outline, samples.crs);
        return std::make_shared<const Fit>(
            flags.take(std::move(samples), boundary, shorelineOf(outline), context), flags, job,
            context);
    });
}

const std::string& SurveyMap::crs() const {
    return fit_->crs;
}

const Report& SurveyMap::report() const {
    return fit_->report;
}

Prediction SurveyMap::at(std::span<const Point> points, const Progress& progress) const {
    return Job(progress).run([&](const JobContext& context) {
        const FittedSurvey& fitted = fit_->survey.fitted;
        const transect::Prediction made =
            fitted.model->predict(fitted.frame.toLocal(inner(points)), context.reporter.progress());
        Prediction prediction{made.mean, made.variance};
        for (std::size_t i = 0; i < points.size(); ++i) {
            prediction.low.push_back(made.lowAt(i));
            prediction.high.push_back(made.highAt(i));
        }
        return prediction;
    });
}

std::vector<double> SurveyMap::covariance(std::span<const Point> points,
                                          const Progress& progress) const {
    return Job(progress).run([&](const JobContext& context) {
        const FittedSurvey& fitted = fit_->survey.fitted;
        return fitted.posterior()->covariance(fitted.frame.toLocal(inner(points)),
                                              context.reporter.progress());
    });
}

std::vector<double> SurveyMap::varianceAfter(std::span<const Point> sites,
                                             std::span<const Point> points,
                                             const Progress& progress) const {
    return Job(progress).run([&](const JobContext& context) {
        const FittedSurvey& fitted = fit_->survey.fitted;
        Observations readings;
        for (const transect::Point site : fitted.frame.toLocal(inner(sites)))
            readings.push_back({site});
        const Posterior after =
            fitted.posterior()->withSites(readings, context.reporter.progress());
        return after.predict(fitted.frame.toLocal(inner(points)), context.reporter.progress())
            .variance;
    });
}

std::vector<std::vector<double>> SurveyMap::draws(std::span<const Point> points, std::size_t count,
                                                  std::uint64_t seed,
                                                  const Progress& progress) const {
    return Job(progress).run([&](const JobContext& context) {
        const FittedSurvey& fitted = fit_->survey.fitted;
        return fitted.posterior()->draws(fitted.frame.toLocal(inner(points)), count, seed,
                                         context.reporter.progress());
    });
}

MapGrid SurveyMap::grid(const Options& options, const Progress& progress) const {
    Job job(progress);
    GridFlags flags;
    flags.declare(job.flags());
    job.flags().apply(options);
    return job.run([&](const JobContext& context) {
        MapChoices choices = flags.choices(fit_->survey.scenario.fieldwork.output);
        choices.with_intervals = true;
        const transect::SurveyMap map =
            mapSurvey(fit_->survey.fitted, choices, context.reporter.progress());
        const Grid& grid = map.mean.grid;
        return MapGrid{
            {northUp(map.mean), northUp(map.variance), northUp(map.low), northUp(map.high)},
            grid.columns,
            grid.rows,
            outer(grid.bounds.min),
            outer(grid.bounds.max),
            map.crs.definition()};
    });
}

std::vector<std::string> SurveyMap::write(const std::filesystem::path& file, const Options& options,
                                          const Progress& progress) const {
    const SurveyFlags::Input& survey = fit_->survey;
    refuseInput(file, survey.files);
    Job job(progress);
    if (extensionOf(file) == ".json") {
        job.flags().apply(options);
        return job.run([&](const JobContext& context) {
            context.clearToWrite({file}, {});
            saveModel(survey.fitted, file);
            return job.warnings();
        });
    }
    if (std::ranges::count(gridExtensions(), extensionOf(file)) == 0) {
        return job.run([&](const JobContext& context) {
            const SurveyCopy copy(survey, survey.model);
            Options all = options;
            all.insert(copy.options().begin(), copy.options().end());
            all.emplace("output", file);
            if (!all.contains("title"))
                all.emplace("title", survey.scenario.name.empty() ? survey.fitted.quantity.name
                                                                  : survey.scenario.name);
            if (!survey.fitted.validation) all.emplace("no_validate", "true");
            runCommandLine("map", {copy.samplesFile()}, all, context);
            // The rest were said when this map was fitted.
            Findings findings = job.findings();
            // That is about the copy, whose table the user has never seen.
            std::erase_if(findings,
                          [](const Finding& finding) { return finding.kind == "no_unit"; });
            Warnings news = messagesOf(findings);
            std::erase_if(news, [&](const std::string& warning) {
                return std::ranges::count(fit_->report.warnings, warning) > 0;
            });
            return news;
        });
    }
    GridFlags flags;
    flags.declare(job.flags());
    job.flags().apply(options);
    return job.run([&](const JobContext& context) {
        checkOutput(file, gridExtensions());
        const FittedSurvey& fitted = survey.fitted;
        const transect::SurveyMap map = mapSurvey(
            fitted, flags.choices(survey.scenario.fieldwork.output), context.reporter.progress());
        context.clearToWrite({file}, {});
        writeSurveyMap(fitted, map, file);
        const std::string caution =
            datumCaution(fitted.frame.crs(), map.crs, fitted.frame.origin());
        if (!caution.empty()) job.warn({caution});
        return job.warnings();
    });
}

}  // namespace transect::api
