#include "app/jobs/reading_flags.h"
#include "app/library/convert.h"
#include "app/library/convert_places.h"
#include "app/library/job.h"

namespace transect::api {

Survey readSurvey(const std::vector<std::filesystem::path>& files, const Options& options,
                  const Progress& progress) {
    Job job(progress);
    ReadingFlags reading;
    reading.declare(job.flags());
    job.flags().apply(options);
    return job.run([&](const JobContext& context) {
        const std::vector<std::string> names = namesOf(files);
        // For a model that is given in full, the samples are neither cleaned nor compared.
        const ModelSpec uncleaned{&squaredExponential(), 1, 1, 0};
        const GatheredSurvey gathered =
            reading.prepare(reading.surveysOf(names, context), uncleaned, nameOf(names), context);
        Json json{{"samples", gathered.survey.samples.size()},
                  {"skipped", Json(gathered.survey.skipped)},
                  {"channels", gathered.survey.channels},
                  {"corrections", describePreparation(gathered).at("corrections")}};
        Survey survey = outer(gathered.survey);
        survey.report = job.reportOf(std::move(json));
        return survey;
    });
}

Outline readOutline(const std::filesystem::path& file, const std::string& crs) {
    return Job().run([&](const JobContext&) {
        const transect::Outline read = transect::readOutline(InputFile(file.string()), crs);
        const Frame frame = Frame::around(read.crs, read.vertices());
        Outline outline{.crs = read.crs.definition()};
        // As every command takes it: mended, and without its exclusion fences.
        Findings findings;
        const Region area = placeOutline(read, frame, findings);
        outline.warnings = messagesOf(findings);
        for (const Polygon& part : area.parts()) {
            const Polygon water = frame.toSource(part);
            std::vector<std::vector<Point>>& rings = outline.waters.emplace_back();
            for (const Ring* ring : water.rings()) rings.push_back(outer(*ring));
        }
        return outline;
    });
}

std::vector<Point> convertPoints(std::span<const Point> points, const std::string& from_crs,
                                 const std::string& to_crs) {
    return Job().run([&](const JobContext&) {
        const Crs from = Crs::parse(from_crs);
        const Crs to = Crs::parse(to_crs);
        if (from.empty() != to.empty())
            fail("plain metres have no place on Earth, and cannot be converted");
        Path converted = inner(points);
        reproject(converted, from, to);
        return outer(converted);
    });
}

}  // namespace transect::api
