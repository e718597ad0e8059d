#include <QRegularExpression>
#include <QtGui/QImage>

#include "core/base/text.h"
#include "tests/command_line.h"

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

    void oneTrialGivesEveryFigureAndTheMainClaim_data() {
        QTest::addColumn<QString>("paper");
        QTest::addColumn<QString>("claim");
        QTest::newRow("suryan") << "suryan"
                                << "DiskCover keeps the variance under Δ everywhere";
        QTest::newRow("ma") << "ma"
                            << "It beats random sites at 1,000 samples";
        QTest::newRow("masaba") << "masaba"
                                << "RAG maps SF3 best";
    }
    void oneTrialGivesEveryFigureAndTheMainClaim() {
        QFETCH(QString, paper);
        QFETCH(QString, claim);
        const std::string name = paper.toStdString();
        const nlohmann::json claims =
            json("reproduce --trials 1 -o papers " + paper)[name]["claims"];
        QVERIFY(claims.at(claim.toStdString())["holds"].get<bool>());
        const QString report = folder_.read("papers/" + name + "/report.md").c_str();
        int figures = 0;
        for (const auto& link : QRegularExpression(R"(\(([\w-]+\.png)\))").globalMatch(report)) {
            QVERIFY(
                !QImage(folder_.path("papers/" + name + "/").c_str() + link.captured(1)).isNull());
            ++figures;
        }
        VERIFY_AT_MOST(4, figures);
    }
};

QTEST_GUILESS_MAIN(ReproduceTest)
#include "reproduce_test.moc"
