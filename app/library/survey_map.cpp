#include "app/jobs/change_job.h"
#include "app/jobs/grid_flags.h"
#include "app/library/convert.h"
#include "app/library/convert_columns.h"
#include "app/library/convert_places.h"
#include "app/library/job.h"
#include "app/library/survey_copy.h"
#include "core/io/output_file.h"
#include "core/workflow/answers/answers.h"
#include "core/workflow/answers/chance.h"
#include "core/workflow/moments.h"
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

/// The warnings that were not given already, when the map was fitted.
Warnings newsOf(Findings findings, const Report& of_fit) {
    // That is about the copy, whose table the user has never seen.
    std::erase_if(findings, [](const Finding& finding) { return finding.kind == "no_unit"; });
    Warnings news = messagesOf(findings);
    std::erase_if(news, [&](const std::string& warning) {
        return std::ranges::count(of_fit.warnings, warning) > 0;
    });
    return news;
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

    /// For a change, which has been mapped.
    explicit Fit(SurveyFlags::Input change)
        : survey(std::move(change)), crs(survey.fitted.frame.crs().definition()) {}

    const FittedSurvey& ofOneSurvey(std::string_view what) const {
        if (survey.compared)
            fail("a change has no {}; use its draws, or map one of its surveys", what);
        return survey.fitted;
    }
    Questions questionsOf(const AnswerFlags& flags) const {
        return Questions::of(flags.appliedTo(survey.scenario), survey.fitted.frame);
    }

    SurveyFlags::Input survey;
    std::string crs;
    Report report;
    /// What `transect-cli change` needs to make the same change again, and draw it.
    std::vector<std::string> change_files;
    Options change_options;
};

SurveyMap::SurveyMap(const Fit& fit) : fit_(std::make_shared<const Fit>(fit)) {}

SurveyMap SurveyMap::ofChange(const std::vector<std::filesystem::path>& files,
                              const Options& options, const Progress& progress) {
    Job job(progress);
    SurveyFlags flags;
    AnswerFlags asked;
    std::optional<double> reach_m;
    flags.declare(job.flags());
    asked.declare(job.flags());
    job.flags().add("--reach-m", "M", reach_m,
                    "How far from its samples a survey covers the ground.");
    Options all = options;
    for (const std::string& name : namesOf(files)) all.emplace("file", name);
    job.flags().apply(all);
    return job.run([&](const JobContext& context) {
        Fit fit(readChange(flags, asked, reach_m, context));
        SurveyResult& change = fit.survey;
        change.scenario = asked.appliedTo(change.scenario);
        const Answers answers =
            answer(change, fit.questionsOf({}), {}, context.reporter.progress());
        job.tell(answers.findings);
        Json json = describeCompared(change);
        json.update(describeAnswers(answers, false));
        fit.report = job.reportOf(json);
        fit.change_files = flags.files();
        fit.change_options = options;
        return SurveyMap(fit);
    });
}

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
                     const Progress& progress)
    : SurveyMap(survey, Columns(), outline, options, progress) {}

SurveyMap::SurveyMap(const Survey& survey, const Columns& columns, const Outline& outline,
                     const Options& options, const Progress& progress) {
    if (survey.samples.empty()) fail("a map needs at least one sample");
    Job job(progress);
    SurveyFlags flags;
    flags.declareModel(job.flags());
    job.flags().apply(options);
    fit_ = job.run([&](const JobContext& context) {
        transect::Survey samples = inner(survey);
        std::optional<transect::Outline> boundary;
        if (!outline.waters.empty()) boundary = inner(outline, samples.crs);
        const auto others = attachColumns(columns, samples);
        SurveyFlags::Input input =
            flags.take(std::move(samples), boundary, shorelineOf(outline), context);
        input.gathered.others = others;
        return std::make_shared<const Fit>(std::move(input), flags, job, context);
    });
}

const std::string& SurveyMap::crs() const {
    return fit_->crs;
}

const Report& SurveyMap::report() const {
    return fit_->report;
}

SurveyMap SurveyMap::slice(const Options& options) const {
    const Progress unwatched;
    Job job(unwatched);
    SliceChoice choice;
    choice.declare(job.flags());
    job.flags().apply(options);
    SurveyMap moved = *this;
    moved.fit_ = job.run([&](const JobContext& context) {
        const auto fit = std::make_shared<Fit>(*fit_);
        choice.applyTo(fit->survey.fitted);
        fit->report = job.reportOf(describeSurvey(fit->survey, context));
        return fit;
    });
    return moved;
}

Prediction SurveyMap::at(std::span<const Point> points, const Progress& progress) const {
    return atEach(points, {}, progress);
}

Prediction SurveyMap::atEach(std::span<const Point> points, const Columns& columns,
                             const Progress& progress) const {
    return Job(progress).run([&](const JobContext& context) {
        const FittedSurvey& fitted = fit_->survey.fitted;
        const transect::Prediction made =
            fitted.predict(inputsOf(points, columns, fitted), context.reporter.progress());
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
        const FittedSurvey& fitted = fit_->ofOneSurvey("covariance");
        return fitted.posterior()->covariance(fitted.frame.toLocal(inner(points)),
                                              context.reporter.progress());
    });
}

std::vector<double> SurveyMap::varianceAfter(std::span<const Point> sites,
                                             std::span<const Point> points,
                                             const Progress& progress) const {
    return Job(progress).run([&](const JobContext& context) {
        const FittedSurvey& fitted = fit_->ofOneSurvey("variance after more readings");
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
        return drawsOf(fitted, fitted.frame.toLocal(inner(points)), count, seed,
                       context.reporter.progress());
    });
}

std::vector<double> SurveyMap::chance(std::span<const Point> points, const Options& options,
                                      const Progress& progress) const {
    Job job(progress);
    AnswerFlags flags;
    flags.declareThreshold(job.flags());
    job.flags().apply(options);
    return job.run([&](const JobContext& context) {
        const FittedSurvey& fitted = fit_->survey.fitted;
        const std::optional<Threshold> threshold = fit_->questionsOf(flags).threshold;
        if (!threshold) fail("a chance needs a level, as above or as below");
        return Chances(fitted, {fitted.frame.toLocal(inner(points))}, context.reporter.progress())
            .of(*threshold);
    });
}

Report SurveyMap::answers(const Options& options, const Progress& progress) const {
    Job job(progress);
    AnswerFlags flags;
    flags.declare(job.flags());
    job.flags().apply(options);
    return job.run([&](const JobContext& context) {
        const Questions questions = fit_->questionsOf(flags);
        if (fit_->survey.compared && questions.level_sd_m != fit_->questionsOf({}).level_sd_m)
            fail(
                "the errors of the draft and the level are part of a change; give them in making "
                "it");
        const Answers found = answer(fit_->survey, questions, {}, context.reporter.progress());
        job.tell(found.findings);
        return job.reportOf(describeAnswers(found, true));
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
            saveModel(fit_->ofOneSurvey("model to save"), file);
            return job.warnings();
        });
    }
    const bool is_grid = std::ranges::count(gridExtensions(), extensionOf(file)) > 0;
    if (survey.compared && !is_grid) {
        return job.run([&](const JobContext& context) {
            Options all = options;
            for (const auto& [key, value] : fit_->change_options) {
                const bool is_level = key == "above" || key == "below";
                const bool has_level = options.contains("above") || options.contains("below");
                if (!options.contains(key) && !(is_level && has_level)) all.emplace(key, value);
            }
            all.emplace("output", file);
            runCommandLine("change", fit_->change_files, all, context);
            return newsOf(job.findings(), fit_->report);
        });
    }
    if (!is_grid || options.contains("section") || options.contains("every_s")) {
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
            return newsOf(job.findings(), fit_->report);
        });
    }
    GridFlags flags;
    AnswerFlags asked;
    flags.declare(job.flags());
    asked.declareThreshold(job.flags());
    job.flags().apply(options);
    return job.run([&](const JobContext& context) {
        checkOutput(file, gridExtensions());
        const FittedSurvey& fitted = survey.fitted;
        const transect::SurveyMap map = mapWithAnswers(
            survey, fit_->questionsOf(asked).threshold,
            flags.choices(survey.scenario.fieldwork.output), context.reporter.progress());
        context.clearToWrite({file}, {});
        writeSurveyMap(fitted, map, file);
        const std::string caution =
            datumCaution(fitted.frame.crs(), map.crs, fitted.frame.origin());
        if (!caution.empty()) job.warn({caution});
        return job.warnings();
    });
}

}  // namespace transect::api
