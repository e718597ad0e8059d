#include <QRegularExpression>
#include <QtGui/QImage>

#include "core/base/text.h"
#include "core/gp/exact_gp.h"
#include "core/workflow/examples.h"
#include "core/workflow/simulation.h"
#include "tests/command_line.h"

namespace {

std::vector<double> decimalsIn(const std::string& text) {
    std::vector<double> numbers;
    for (const auto& match : QRegularExpression(R"(\d+\.\d+)").globalMatch(text.c_str()))
        numbers.push_back(match.captured().toDouble());
    return numbers;
}

/// Runs a mission of six robots, and compares each cell of its map with the true field.
double ownErrorOnSf3(const std::string& algorithm, const std::string& setting) {
    Scenario scenario = exampleScenario("sf3");
    chooseAlgorithm(scenario, algorithm);
    Warnings unused;
    applySetting(scenario, "robots=6", unused);
    applySetting(scenario, setting, unused);
    const Project project = loadProject(scenario);
    const auto engine = simulate(project, {.map_updates = 0, .is_scored = false});
    runToEnd(*engine);
    const Raster& map = engine->snapshot().map->mean;
    std::vector<double> squares;
    for (std::size_t cell = 0; cell < map.values.size(); ++cell) {
        const double error = map.values[cell] - project.world->truth->at(map.grid.centre(cell), 0);
        if (!std::isnan(error)) squares.push_back(square(error));
    }
    return std::sqrt(spreadOf(squares).mean);
}

}  // namespace

class ReproduceTest : public QObject, private CommandLine {
    Q_OBJECT

private slots:
    void aPaperIsReproducedBesideItsNumbers() {
        const nlohmann::json claims = json("reproduce qureshi -o papers")["qureshi"]["claims"];
        QVERIFY(claims["The correction removes most of the error in 1D"]["holds"].get<bool>());
        const std::string table = folder_.read("papers/qureshi/table-i.csv");
        const std::vector<std::string_view> corrected = split(split(table, '\n')[2], ',');
        VERIFY_NEAR(*parseNumber(corrected[2]), *parseNumber(corrected[1]), 0.02);
        for (int figure = 1; figure <= 7; ++figure)
            QCOMPARE(QImage(folder_.path(fmt::format("papers/qureshi/fig-{}.png", figure)).c_str())
                         .width(),
                     520);
        QCOMPARE(run("reproduce newton -o papers").status, 2);
    }

    void diskCoversSitesKeepADenseSolveUnderTheBound() {
        QVERIFY(
            claimsOfOneTrial("suryan")["DiskCover keeps the variance under Δ everywhere"]["holds"]
                .get<bool>());
        const std::vector<double> model = numbersIn("suryan/fig-6-model.csv").at(0);
        const double signal_var = model.at(1);
        Observations sites;
        for (const std::vector<double>& row : numbersIn("suryan/fig-6-sites.csv"))
            sites.push_back({{row.at(0), row.at(1)}, 0, row.at(2)});
        const Prior prior{{&squaredExponential(), signal_var, model.at(0)}, model.at(2)};
        const Region farm = loadProject(exampleScenario("farm")).world->setup.reachable;
        const Prediction left = exactGp(prior, sites)->predict(farm.spreadPoints(3000));
        VERIFY_AT_MOST(std::ranges::max(left.variance), 0.1 * signal_var);
    }

    void theInformativePlannersCurveLiesUnderThatOfRandomSites() {
        const nlohmann::json claim =
            claimsOfOneTrial("ma")["It beats random sites at 1,000 samples"];
        const double ratio = curveAt("ma/fig-13b.csv", "Informative", 1000) /
                             curveAt("ma/fig-13b.csv", "Random", 1000);
        VERIFY_AT_MOST(ratio, 1);
        VERIFY_NEAR(decimalsIn(claim["ours"]).at(0), ratio, 0.05);
        QVERIFY(claim["holds"].get<bool>());
    }

    void ragsMapIsNearestToTheTrueField() {
        const nlohmann::json claim = claimsOfOneTrial("masaba")["RAG maps SF3 best"];
        const std::vector<double> errors{
            ownErrorOnSf3("rag", "max_var=0.5"), ownErrorOnSf3("lawnmower", "spacing_m=8"),
            ownErrorOnSf3("lawnmower", "spacing_m=40"), ownErrorOnSf3("dpart", "max_var=0.5")};
        QCOMPARE(std::ranges::min(errors), errors.front());
        const std::vector<double> stated = decimalsIn(claim["ours"]);
        QCOMPARE(stated.size(), errors.size());
        for (std::size_t i = 0; i < errors.size(); ++i)
            VERIFY_NEAR(stated[i], errors[i], 0.005 + 0.1 * errors[i]);
        QVERIFY(claim["holds"].get<bool>());
    }

private:
    /// Also checks that the report has its figures.
    nlohmann::json claimsOfOneTrial(const std::string& paper) const {
        const nlohmann::json result = json(("reproduce --trials 1 -o papers " + paper).c_str());
        const QString report = folder_.read("papers/" + paper + "/report.md").c_str();
        int figures = 0;
        for (const auto& link : QRegularExpression(R"(\(([\w-]+\.png)\))").globalMatch(report)) {
            REQUIRE(
                !QImage(folder_.path("papers/" + paper + "/").c_str() + link.captured(1)).isNull());
            ++figures;
        }
        REQUIRE(figures >= 4);
        return result[paper]["claims"];
    }

    /// The rows under the headings. With a `series`, only those that start with its name.
    std::vector<std::vector<double>> numbersIn(const std::string& file,
                                               const std::string& series = "") const {
        const std::string table = folder_.read("papers/" + file);
        std::vector<std::vector<double>> rows;
        for (const std::string_view line : split(table, '\n')) {
            if (!line.starts_with(series)) continue;
            std::vector<double> row;
            for (const std::string_view cell : split(line, ',')) {
                if (const auto number = parseNumber(cell)) row.push_back(*number);
            }
            if (!row.empty()) rows.push_back(row);
        }
        return rows;
    }

    double curveAt(const std::string& file, const std::string& series, double x) const {
        const std::vector<std::vector<double>> rows = numbersIn(file, series + ",");
        const auto after = std::ranges::find_if(rows, [x](const auto& row) { return row[0] >= x; });
        REQUIRE(after != rows.begin() && after != rows.end());
        const std::vector<double>& before = after[-1];
        return std::lerp(before[1], (*after)[1], (x - before[0]) / ((*after)[0] - before[0]));
    }
};

QTEST_GUILESS_MAIN(ReproduceTest)
#include "reproduce_test.moc"
