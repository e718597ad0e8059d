// The text of a survey's report.
#include "core/base/text.h"
#include "core/workflow/moments.h"
#include "core/workflow/prepared_survey.h"
#include "core/workflow/survey_files.h"
#include "widgets/chart/report.h"
#include "widgets/chart/storage_curve.h"
#include "widgets/panels/forms.h"
#include "widgets/panels/model_form.h"
#include "widgets/style/theme.h"

namespace transect {
namespace {

/// Builds HTML in which all that is given stays text.
class ReportWriter {
public:
    void title(const QString& text) {
        html += "<p style='font-size: 24px; font-weight: 600; margin: 0'>" + text.toHtmlEscaped() +
                "</p>";
    }
    void heading(const QString& text, bool begins_page = false) {
        html += QString("<p style='font-size: 15px; font-weight: 600; margin: 20px 0 4px 0; %1'>")
                    .arg(begins_page ? "page-break-before: always" : "") +
                text.toHtmlEscaped() + "</p>";
    }
    void paragraph(const QString& text) {
        if (!text.isEmpty()) html += "<p style='margin: 5px 0'>" + text.toHtmlEscaped() + "</p>";
    }
    /// One of the document's resources.
    void picture(const QString& name, QSize size) {
        html += QString("<p><img src='%1' width='%2' height='%3'></p>")
                    .arg(name)
                    .arg(size.width())
                    .arg(size.height());
    }
    void facts(const std::vector<Fact>& facts) {
        QList<QStringList> rows;
        for (const auto& [label, text] : facts) rows << QStringList{label, text};
        if (!rows.isEmpty()) table({}, rows, 2);
    }
    /// Columns from `first_of_numbers` on are set to the right.
    void table(const QStringList& headings, const QList<QStringList>& rows, int first_of_numbers) {
        html += "<table cellspacing='0' cellpadding='1' style='margin: 5px 0'>";
        if (!headings.isEmpty())
            html += "<thead>" + row(headings, first_of_numbers, "#DDE4EA") + "</thead>";
        for (int i = 0; i < rows.size(); ++i)
            html += row(rows[i], first_of_numbers, i % 2 == 0 ? "#FFFFFF" : "#F3F5F7");
        html += "</table>";
    }

    QString html;

private:
    static QString row(const QStringList& cells, int first_of_numbers, const QString& colour) {
        QString text = "<tr bgcolor='" + colour + "'>";
        for (int i = 0; i < cells.size(); ++i)
            text += QString("<td style='padding: 1px 12px 1px 6px' align='%1'>%2</td>")
                        .arg(i >= first_of_numbers ? "right" : "left", cells[i].toHtmlEscaped());
        return text + "</tr>";
    }
};

QString countText(std::size_t count) {
    return qt(formatNumber(real(count)));
}

QString allowanceText(const Charted& charted) {
    const double level_sd_m = charted.answers.questions.level_sd_m;
    const Measures::Unit& length = charted.shown.measures.length;
    if (level_sd_m == 0)
        return "The intervals allow for errors of the map that go together. They do not allow for "
               "a "
               "wrong outline, draft, water level or speed of sound.";
    return qt(
        fmt::format("The intervals allow for errors of the map that go together, and for an "
                    "error of the draft and the water level with a standard deviation of {} {}. "
                    "They do not allow for a wrong outline or speed of sound.",
                    formatNumber(level_sd_m / length.size, 2), length.symbol));
}

void writeThreshold(ReportWriter& report, const Charted& charted) {
    const auto& [survey, answers, shown] = charted;
    const Amount& area = answers.area_beyond.value();
    const double whole_m2 = answers.sums->area().area();
    report.heading(shown.thresholdText(answers.questions.threshold.value()));
    report.paragraph(
        QString("This holds on %1, which is %2 % of the %3 %4. The area was measured in each of "
                "many fields that the samples allow, and the interval holds 95 % of them.")
            .arg(shown.areaText(area), QString::number(100 * area.value / whole_m2, 'f', 0),
                 shown.areaText(whole_m2),
                 answers.questions.within.empty() ? "that are mapped" : "inside the polygon"));
    report.paragraph(
        "On the first chart, the red line runs where it is as likely as not. In the "
        "hatched band the samples leave it open, and more samples there would narrow "
        "the interval most. A later chart gives the chance at each place.");
    const QString slice = qt(describeSlice(survey.fitted.slice()));
    if (!slice.isEmpty()) report.paragraph("That area and the charts are for " + slice + ".");
    if (answers.volume_beyond)
        report.paragraph(
            QString("At all depths it holds in %1 of water, which is %2 % of all that lies between "
                    "the surface and the deepest readings nearby.")
                .arg(shown.volumeText(*answers.volume_beyond),
                     QString::number(100 * answers.volume_beyond->value / answers.column->extent(),
                                     'f', 0)));
    QList<QStringList> rows;
    for (const MomentAnswer& moment : answers.over_time)
        rows << QStringList{qt(formatMoment(moment.time_s)), shown.areaText(moment.area_beyond)};
    if (!rows.isEmpty()) report.table({"Moment", "Area, with its interval"}, rows, 2);
}

void writeChange(ReportWriter& report, const Charted& charted) {
    const ComparedSurveys& compared = *charted.survey.compared;
    report.heading("How the change was found");
    report.paragraph(
        "The two surveys are modelled together. The fuller one gives the field, and the other's "
        "readings are that field, a shift of the whole, a smooth change and noise. So what merely "
        "lies "
        "between one survey's tracks is not taken for change, and neither is anything narrower "
        "than "
        "the gaps between them. A change is significant where its 95 % interval leaves out 0. The "
        "figures are sums over all the ground that both surveys cover, significant or not.");
    if (compared.unit_m) report.paragraph(allowanceText(charted));
    QList<QStringList> rows;
    for (const auto& [side, which] :
         {std::pair(&compared.before, "Before"), {&compared.after, "After"}}) {
        const std::optional<CrossValidation>& validation = side->fitted.validation;
        const bool is_validated = validation && !validation->points.empty();
        rows << QStringList{
            sideText(which, *side), countText(usedSamplesOf(side->fitted).size()),
            is_validated ? charted.shown.sizeText(validation->rmse) : "–",
            is_validated ? qt(fmt::format("{:.0f} %", 100 * validation->coverage95)) : "–"};
    }
    report.table({"Survey", "Readings used", "Typical error", "Inside their interval"}, rows, 1);
    report.paragraph(
        "The last two columns are of readings that were predicted from the rest of their own "
        "survey.");
}

void writeStorageCurves(ReportWriter& report, const Charted& charted) {
    const double height =
        storageFigure(charted.answers.storage.value()).heightFor(kReportCurveWidth);
    report.heading("Stage and storage");
    report.paragraph("The curves' bands are for 95 %, and their table follows. " +
                     allowanceText(charted));
    report.picture("storage", {kReportCurveWidth, roundToInt(height)});
}

void writeStorageTable(ReportWriter& report, const StorageTable& table) {
    report.heading("Stage-storage table", true);
    report.paragraph(
        QString(table.pool
                    ? "Each row is the water that is held with its surface at that elevation."
                    : "Each row is what would be left if the water fell to that level.") +
        " The ± is for 95 %.");
    report.table(storageHeadings(table), storageRows(table), 0);
}

/// In the unit of the chart.
QString crossingsText(const Charted& charted) {
    CrossingCheck check = charted.survey.crossings;
    for (std::vector<TrackCrossing>* crossings :
         {&check.after, check.before ? &*check.before : nullptr}) {
        if (!crossings) continue;
        for (TrackCrossing& crossing : *crossings) crossing.difference *= charted.shown.factor;
    }
    return qt(check.summary(charted.shown.quantity));
}

void writeSigning(ReportWriter& report, const Chart& chart) {
    const auto surveyor = std::ranges::find(chart.signature, "Surveyor", &Fact::first);
    const QString name = surveyor == chart.signature.end() ? "the surveyor" : surveyor->second;
    report.html += "<p style='margin: 44px 0 0 0; color: #55606B'>" + QString(46, '_') +
                   "<br>Signed by " + name.toHtmlEscaped() + "</p>";
}

void writeFiles(ReportWriter& report, const SurveyResult& survey) {
    const GatheredSurvey& gathered = survey.gathered;
    QList<QStringList> files;
    QList<QStringList> steps;
    for (std::size_t i = 0; i < gathered.parts.size(); ++i) {
        const GatheredSurvey::Part& part = gathered.parts[i];
        const QString name = qt(titleOf(survey.scenario.fieldwork.surveys[i].file));
        files << QStringList{name, part.channel.empty() ? "left out" : qt(part.channel),
                             countText(part.samples_read), countText(part.samples)};
        for (const std::string& note : part.notes) steps << QStringList{name, qt(note)};
    }
    // How a map was made fills a page of its own.
    report.heading("Files", !survey.compared);
    report.table({"File", "Channel", "Readings", "After the recipe"}, files, 2);
    if (!survey.scenario.area_file.empty())
        report.paragraph("The outline is from " + qt(titleOf(survey.scenario.area_file)) + ".");
    if (!gathered.survey.skipped.empty())
        report.paragraph("Left out in reading and by the recipes: " +
                         qt(gathered.survey.skippedSummary()) + ".");

    report.heading("What was done to the readings");
    steps << QStringList{"All", gathered.cleaned.empty()
                                    ? "Cleaning left nothing out."
                                    : "Cleaning left out " + qt(cleanedSummary(gathered)) + "."};
    for (const GatheredSurvey::Level& level : gathered.levels)
        steps << QStringList{qt(level.outing), qt(fmt::format("Match the level: add {}.",
                                                              formatNumber(level.shift, 2)))};
    report.table({"Readings of", "Step"}, steps, 2);
}

void writeModel(ReportWriter& report, const FittedSurvey& fitted, const ShownQuantity& shown) {
    report.heading("Model");
    report.paragraph(
        "The map is a Gaussian process: places resemble each other the more, the nearer they are. "
        "The "
        "length scale is the distance over which that resemblance fades. The signal variance is "
        "how "
        "much the field varies, and the noise variance is how much two readings at one place "
        "differ.");
    report.paragraph(qt(describeModel(fitted)));
    if (const auto& shore = fitted.learned.setting().shore)
        report.paragraph("On the waterline, the value is held at " +
                         qt(formatNumber(fitted.learned.transform.back(shore->value()), 6)) + ".");

    if (!fitted.validation || fitted.validation->points.empty())
        return report.paragraph("The map was not validated.");
    const CrossValidation& validation = *fitted.validation;
    report.heading("Validation");
    report.paragraph(qt(fmt::format(
        "Readings were predicted from the rest, with {}. The typical error (the root mean square) "
        "is {}, "
        "and {:.0f} % of them lie inside their 95 % interval. On the diagonal, a prediction is "
        "right.",
        validation.method(), shown.sizeText(validation.rmse).toStdString(),
        100 * validation.coverage95)));
    report.picture("validation", {270, 270});
}

}  // namespace

QString reportHtml(const Charted& charted, const Chart& chart) {
    const auto& [survey, answers, shown] = charted;
    ReportWriter report;
    if (!chart.logo.isNull())
        report.picture("logo", chart.logo.size().scaled(kReportLogoRoom, Qt::KeepAspectRatio));
    report.title(chart.title);
    const QString dates = datesOf(survey.gathered.survey);
    report.paragraph((survey.compared ? "Report of a change. " : "Survey report. ") +
                     (dates.isEmpty() ? "" : "Surveyed " + dates + ". ") +
                     (chart.is_of_water ? "Not for navigation." : ""));
    std::vector<Fact> signature = chart.signature;
    if (std::ranges::count(signature, "Date", &Fact::first) == 0)
        signature.emplace_back("Date", todayText());
    report.facts(signature);
    report.heading("Results");
    report.facts(chart.facts);
    if (answers.area_beyond) writeThreshold(report, charted);
    if (survey.compared) writeChange(report, charted);
    if (answers.storage) writeStorageCurves(report, charted);
    Findings findings = answers.findings;
    addFindings(findings, survey.findings());
    if (!findings.empty()) report.heading("Cautions");
    for (const Finding& finding : findings) report.paragraph(qt(finding.text));
    writeSigning(report, chart);

    if (answers.storage) writeStorageTable(report, *answers.storage);
    writeFiles(report, survey);
    report.paragraph(crossingsText(charted));
    if (!survey.compared) writeModel(report, survey.fitted, shown);
    return report.html;
}

}  // namespace transect
