#include "app/papers/qureshi_cases.h"
#include "app/papers/trials.h"
#include "core/base/stopwatch.h"
#include "core/base/text.h"
#include "core/gp/taylor_tensors.h"

namespace transect::papers {
namespace {

constexpr int kSimulations = 100;

struct Means {
    Vector corrupted;
    Vector corrected;
};

Means meansOf(const CorrectionCase& problem) {
    const FirstFit fit = problem.fitAt(problem.believed);
    TaylorSeries series(fit, problem.shifts);
    series.extendTo(2);
    return {problem.meanOf(fit),
            series.mean(problem.queries, fit.kernelMatrix(problem.queries, problem.believed), 2)};
}

void tableOfErrors(Report& report, const Options& options) {
    const auto norms = [](const CorrectionCase& problem) {
        const Means means = meansOf(problem);
        return Point{(means.corrupted - problem.truth).norm(),
                     (means.corrected - problem.truth).norm()};
    };
    Point line;
    for (int trial = 0; trial < kSimulations; ++trial)
        line += norms(lineCase(options.seed + trial)) / kSimulations;
    const Point plane = norms(planeCase());
    const auto gain = [](Point errors) { return 100 * (1 - errors.y / errors.x); };
    const auto text = [](double value) { return fmt::format("{:.2f}", value); };
    report.table("Table I",
                 "The norm of the error over 100 points. 1D is the mean of 100 trials; 2D has "
                 "nothing random.",
                 {"", "1D, paper", "1D, Transect", "2D, paper", "2D, Transect"},
                 {{"corrupted", "0.40", text(line.x), "2.04", text(plane.x)},
                  {"corrected", "0.13", text(line.y), "0.50", text(plane.y)},
                  {"improvement (%)", "65.52", text(gain(line)), "75.38", text(gain(plane))}});
    const auto change = [&](Point errors) {
        return fmt::format("{:.2f} → {:.2f}, {:.0f} %", errors.x, errors.y, gain(errors));
    };
    report.claim("The correction removes most of the error in 1D", "0.40 → 0.13, 66 %",
                 change(line), gain(line) > 50);
    report.claim("The correction removes most of the error in 2D", "2.04 → 0.50, 75 %",
                 change(plane), gain(plane) > 50);
}

template <typename Work>
double microseconds(Work work) {
    work();
    const Stopwatch clock;
    for (int i = 0; i < kSimulations; ++i) work();
    return 1e6 * clock.seconds() / kSimulations;
}

void tableOfTimes(Report& report, const Options& options) {
    std::vector<Report::Row> rows{
        {"full retraining"}, {"correction by stored tensors"}, {"correction by the series"}};
    const auto measure = [&](const char* name, const CorrectionCase& problem, double paper_refit,
                             double paper_correction) {
        const FirstFit fit = problem.fitAt(problem.believed);
        const Matrix cross = fit.kernelMatrix(problem.queries, problem.believed);
        const TaylorTensors tensors(fit, problem.queries);
        const double refit =
            microseconds([&] { problem.meanOf(problem.fitAt(problem.believed + problem.shifts)); });
        const double stored = microseconds([&] { tensors.mean(problem.values, problem.shifts); });
        const double series = microseconds([&] {
            TaylorSeries terms(fit, problem.shifts);
            terms.extendTo(2);
            terms.mean(problem.queries, cross, 2);
        });
        rows[0].insert(rows[0].end(), {formatNumber(paper_refit), formatNumber(refit)});
        rows[1].insert(rows[1].end(), {formatNumber(paper_correction), formatNumber(stored)});
        rows[2].insert(rows[2].end(), {"", formatNumber(series)});
        const double speed_up = refit / std::min(stored, series);
        report.claim(fmt::format("Correcting is much faster than retraining in {}", name),
                     times(paper_refit / paper_correction), times(speed_up), speed_up > 2);
    };
    measure("1D", lineCase(options.seed), 121, 30.5);
    measure("2D", planeCase(), 408, 15.2);
    report.table("Table II", "Microseconds for the mean, over 100 repeats.",
                 {"", "1D, paper", "1D, Transect", "2D, paper", "2D, Transect"}, rows);
}

QList<double> listOf(const Vector& values) {
    return {values.begin(), values.end()};
}

Plot errorsOf(const CorrectionCase& problem, const QString& x_label, const Vector& x) {
    const Means means = meansOf(problem);
    Plot plot{x_label, "Absolute error"};
    plot.from_zero = true;
    plot.series = {{"Corrupted", seriesColour(1), Series::Look::Line, listOf(x),
                    listOf((means.corrupted - problem.truth).cwiseAbs())},
                   {"Corrected", seriesColour(0), Series::Look::Line, listOf(x),
                    listOf((means.corrected - problem.truth).cwiseAbs())}};
    return plot;
}

void figuresOfTheLine(Report& report, const Options& options) {
    const CorrectionCase problem = lineCase(options.seed);
    const Vector x = problem.queries / 10;
    const auto show = [&](const char* name, const char* caption, const Matrix& positions,
                          const Matrix& shifts) {
        const FirstFit fit = problem.fitAt(positions);
        TaylorSeries series(fit, shifts);
        series.extendTo(2);
        const Vector mean =
            series.mean(problem.queries, fit.kernelMatrix(problem.queries, positions), 2).array() +
            problem.level;
        const Vector reach = 2 * series.variance(problem.queries, 2).cwiseMax(0).cwiseSqrt();
        report.plot(name, caption,
                    {"x",
                     "f(x)",
                     {{"Mean ± 2σ", seriesColour(1), Series::Look::Line, listOf(x), listOf(mean),
                       listOf(mean - reach), listOf(mean + reach)},
                      {"True", seriesColour(0), Series::Look::Dashed, listOf(x),
                       listOf(problem.truth.array() + problem.level)},
                      {"Samples", Qt::black, Series::Look::Dots, listOf((positions + shifts) / 10),
                       listOf(problem.values.array() + problem.level)}}});
    };
    const Matrix still = 0 * problem.shifts;
    show("Fig. 1", "The model at the true positions.", problem.believed + problem.shifts, still);
    show("Fig. 2", "The model at the corrupted positions.", problem.believed, still);
    show("Fig. 3", "That model, corrected to second order.", problem.believed, problem.shifts);
    report.plot("Fig. 4", "The error of the mean in 1D.", errorsOf(problem, "x", x));
}

void figuresOfThePlane(Report& report) {
    const CorrectionCase problem = planeCase();
    const Box shown{{0, 0}, {1, 1}};
    MapState map{0, Raster::filled(Grid::withCells(shown, 14'400), 0)};
    for (std::size_t cell = 0; cell < map.mean.values.size(); ++cell) {
        const Point p = map.mean.grid.centre(cell);
        map.mean.values[cell] = std::sin(2 * kPi * p.x) * std::cos(2 * kPi * p.y);
    }
    map.variance = Raster::filled(map.mean.grid, 0);
    Scene scene{.quantity = {"f(x, y)"}, .area = Region::of(shown), .reachable = Region::of(shown)};
    scene.snapshot.map = std::make_shared<const MapState>(std::move(map));
    report.maps("Fig. 5", "The true field.", {{scene}}, FieldKind::Mean, {Layer::Contours});
    const auto dots = [](const char* name, const QColor& colour, const Matrix& positions) {
        return Series{name, colour, Series::Look::Dots, listOf(positions.col(0) / 5),
                      listOf(positions.col(1) / 5)};
    };
    report.plot("Fig. 6", "The positions of the samples.",
                {"x",
                 "y",
                 {dots("True", Qt::black, problem.believed + problem.shifts),
                  dots("Corrupted", seriesColour(1), problem.believed)}});
    report.plot("Fig. 7", "The error of the mean in 2D.",
                errorsOf(problem, "Query point", Vector::LinSpaced(100, 1, 100)));
}

}  // namespace

void reproduceQureshi(Report& report, const Options& options) {
    report.paragraph(
        "The data is centred, the readings have no noise, and the model's noise variance is "
        "0.0001. The paper gives no grid or length scale for 2D; these are 6×6 and 0.2.");
    tableOfErrors(report, options);
    tableOfTimes(report, options);
    figuresOfTheLine(report, options);
    figuresOfThePlane(report);
}

}  // namespace transect::papers
