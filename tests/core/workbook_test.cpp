#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/io/any_file.h"
#include "tests/made_workbooks.h"
#include "tests/support.h"

namespace {

using Rows = std::vector<std::vector<std::string>>;

/// 1 June 2024, 10:00 UTC, and as a workbook's day number.
constexpr double kJuneS = 1717236000;
constexpr double kJuneDays = 45444 + 10.0 / 24;

/// A cell that begins with < is written as it is.
std::string xlsxRows(const Rows& rows) {
    std::string xml;
    for (const auto& row : rows) {
        xml += "<row>";
        for (const std::string& cell : row) {
            if (cell.starts_with('<')) {
                xml += cell;
            } else if (parseNumber(cell)) {
                xml += "<c><v>" + cell + "</v></c>";
            } else {
                xml += "<c t='inlineStr'><is><t>" + cell + "</t></is></c>";
            }
        }
        xml += "</row>";
    }
    return xml;
}

std::string styled(double number) {
    return fmt::format("<c s='1'><v>{}</v></c>", number);
}

std::string odsSheet(const std::string& name, const Rows& rows) {
    std::string xml = "<table:table table:name='" + name + "'>";
    for (const auto& row : rows) {
        xml += "<table:table-row>";
        for (const std::string& cell : row) {
            if (cell.starts_with('<')) {
                xml += cell;
            } else if (parseNumber(cell)) {
                xml += "<table:table-cell office:value='" + cell + "'/>";
            } else {
                xml += "<table:table-cell><text:p>" + cell + "</text:p></table:table-cell>";
            }
        }
        xml += "</table:table-row>";
    }
    return xml + "</table:table>";
}

}  // namespace

class WorkbookTest : public QObject {
    Q_OBJECT

    /// Each has a name of its own, since GDAL remembers what an archive holds.
    std::string nextPath(const char* extension) {
        return folder_.path(fmt::format("{}.{}", ++files_, extension));
    }
    Survey xlsx(const Rows& rows, const std::string& format = "General",
                const std::string& strings = {}) {
        return readSurvey(xlsxOf(nextPath("xlsx"), xlsxRows(rows), format, strings));
    }

    Folder folder_;
    int files_ = 0;

private slots:
    void aWorkbookOffersItsSheets() {
        const InputFile file =
            odsOf(nextPath("ods"),
                  odsSheet("May", {{"lat", "lon", "depth"}, {"60.5", "5.25", "3.5"}}) +
                      odsSheet("June", {{"lat", "lon", "depth"}, {"60.5", "5.25", "7.25"}}));
        for (const char* june : {"June", "2"})
            QCOMPARE(readSurvey(file, {.sheet = june}).samples.at(0).value, 7.25);
        QCOMPARE(joined(readSurvey(file, {.sheet = "May"}).sheets), "May, June");
        VERIFY_REFUSED(readSurvey(file, {.sheet = "July"}), "May, June");
    }

    void datesMayCountFrom1904() {
        const Survey survey = readSurvey(caseFile("epoch_1904.xlsx"));
        QCOMPARE(survey.samples.size(), 40U);
        QCOMPARE(survey.samples[0].time_s, kJuneS);
        QCOMPARE(survey.samples[1].time_s, kJuneS + 0.5);
    }

    void theWholeTimeIsReadUnderAnyFormat() {
        for (const char* format :
             {"yyyy-mm-dd", "h:mm", "mm:ss.0", "[h]:mm:ss", "[$-409]d-mmm;@"}) {
            const Survey survey = xlsx({{"time", "x", "y", "depth"},
                                        {styled(kJuneDays), "1", "2", "3"},
                                        {styled(kJuneDays + 1.25 / 86400), "2", "3", "4"}},
                                       format);
            QCOMPARE(survey.samples.at(0).time_s, kJuneS);
            QCOMPARE(survey.samples.at(1).time_s, kJuneS + 1.25);
        }
    }

    void aDateAndATimeOfDayMayHaveAColumnEach() {
        const Survey survey = xlsx({{"date", "time", "x", "y", "depth"},
                                    {styled(45444), styled(10.0 / 24), "1", "2", "3"}},
                                   "m/d/yy h:mm");
        QCOMPARE(survey.samples.at(0).time_s, kJuneS);
    }

    void aUnitInAFormatMakesNoDate() {
        for (const char* format :
             {"0.0\"m\"", "0.0\\ \\m", "[Red]0.00", "#,##0 m", "General\" ms\""})
            QCOMPARE(
                xlsx({{"x", "y", "depth"}, {"1", "2", styled(3.5)}}, format).samples.at(0).value,
                3.5);
    }

    void sharedTextsJoinTheirRuns() {
        const Survey survey =
            xlsx({{"x", "y", "<c t='s'><v>1</v></c>"}, {"1", "2", "3"}}, "General",
                 "<si><t>a</t></si><si><r><t>Depth</t></r><r><t> (ft)</t></r>"
                 "<rPh><t>hint</t></rPh></si>");
        QCOMPARE(survey.quantity.label(), "Depth (ft)");
    }

    void strayFarCellsDoNoHarm() {
        for (const auto& [name, skipped] :
             {std::pair("styled_col.xlsx", 0U), std::pair("last_row.xlsx", 1U)}) {
            const Survey survey = readSurvey(caseFile(name));
            QCOMPARE(survey.samples.size(), 12U);
            QCOMPARE(survey.samples.front().value, 3.0);
            QCOMPARE(survey.samples.back().value, 4.1);
            QCOMPARE(survey.skippedCount(), skipped);
        }
    }

    void aRemarkFarBesideARowSpoilsNothing() {
        const Survey survey = xlsx({{"x", "y", "tin"},
                                    {"1", "2", "3", "<c r='XFD2' t='str'><v>check</v></c>"},
                                    {"2", "3", "4"}});
        QCOMPARE(survey.samples.size(), 2U);
    }

    void openDocumentRepeatsCellsAndKeepsCommentsApart() {
        const Survey survey = readSurvey(odsOf(
            nextPath("ods"),
            odsSheet("A",
                     {{"time", "x", "y",
                       "<table:table-cell><office:annotation><text:p>note</text:p>"
                       "</office:annotation><text:p>De<text:span>pth</text:span><text:s/>(ft)"
                       "</text:p></table:table-cell>"},
                      {"<table:table-cell office:time-value='PT1090666H00M00S'/>",
                       "<table:table-cell office:value='7' table:number-columns-repeated='2'/>",
                       "3", "<table:table-cell table:number-columns-repeated='16000'/>"},
                      {"<table:table-cell office:date-value='2024-06-01T10:00:02.5'/>", "8", "9",
                       "4"}})));
        QCOMPARE(survey.quantity.label(), "Depth (ft)");
        QCOMPARE(survey.samples.at(0).position, (Point{7, 7}));
        QCOMPARE(survey.samples.at(0).time_s, kJuneS);
        QCOMPARE(survey.samples.at(1).time_s, kJuneS + 2.5);
    }

    void whatUnpacksPastTheLimitsIsRefused() {
        VERIFY_REFUSED(readSurvey(caseFile("long_cell.xlsx")), "limit of 1 MiB");
        const std::string half_line(limits::kLineBytes / 2, 'a');
        VERIFY_REFUSED(xlsx({{"<c r='" + half_line + half_line + half_line + "'/>"}}),
                       "limit of 1 MiB");
        VERIFY_REFUSED(xlsx(Rows(200, {"<c t='s'><v>0</v></c>"}), "General",
                            "<si><t>" + half_line + "</t></si>"),
                       "more than 64 MiB");
        VERIFY_REFUSED(
            readSurvey(odsOf(nextPath("ods"),
                             "<table:table><table:table-row table:number-rows-repeated='1000000'>"
                             "<table:table-cell table:number-columns-repeated='1000' "
                             "office:value='1234.5678'/></table:table-row></table:table>")),
            "more than 64 MiB");
    }

    void aDamagedWorkbookIsRefused() {
        VERIFY_REFUSED(xlsx({{"x", "y", "<c>"}}), "damaged");
        VERIFY_REFUSED(xlsx({{"<c t='s'><v>5</v></c>"}}), "damaged");
        VERIFY_REFUSED(readSurvey(folder_.write("cut.xlsx", caseFile("last_row.xlsx").head(900))),
                       "damaged");
    }
};

QTEST_GUILESS_MAIN(WorkbookTest)
#include "workbook_test.moc"
