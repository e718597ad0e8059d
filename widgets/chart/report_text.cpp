// The text of a survey's report.
#include "core/base/text.h"
#include "core/workflow/prepared_survey.h"
#include "core/workflow/survey_files.h"
#include "widgets/chart/report.h"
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
    void heading(const QString& text) {
        html += "<p style='font-size: 15px; font-weight: 600; margin: 20px 0 4px 0'>" +
                text.toHtmlEscaped() + "</p>";
    }
    void paragraph(const QString& text) {
        if (!text.isEmpty()) html += "<p style='margin: 5px 0'>" + text.toHtmlEscaped() + "</p>";
    }
    /// Columns from `first_of_numbers` on are set to the right.
    void table(const QStringList& headings, const QList<QStringList>& rows, int first_of_numbers) {
        html += "<table cellspacing='0' cellpadding='2' style='margin: 5px 0'>";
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
            text += QString("<td style='padding: 2px 12px 2px 6px' align='%1'>%2</td>")
                        .arg(i >= first_of_numbers ? "right" : "left", cells[i].toHtmlEscaped());
        return text + "</tr>";
    }
};

QString countText(std::size_t count) {
    return qt(formatNumber(real(count)));
}

void writeVolume(ReportWriter& report, const WaterBody& water) {
    report.heading("Area and volume by level");
    report.paragraph(
        "Each row is what would be left if the water fell by that depth. The volume's interval "
        "allows "
        "for errors of the map that go together. It does not allow for a wrong outline, draft, "
        "water "
        "level or speed of sound.");
    report.table({"Depth (m)", "Area (m²)", "Volume (m³)"}, levelRows(water), 0);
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
    report.heading("Files");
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
    report.paragraph(qt(survey.crossings.summary(gathered.survey.quantity)));
}

void writeModel(ReportWriter& report, const FittedSurvey& fitted) {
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

    report.heading("Validation");
    if (!fitted.validation || fitted.validation->points.empty())
        return report.paragraph("The map was not validated.");
    const CrossValidation& validation = *fitted.validation;
    report.paragraph(qt(fmt::format(
        "Readings were predicted from the rest, with {}. The typical error (the root mean square) "
        "is {}, "
        "and {:.0f} % of them lie inside their 95 % interval. On the diagonal, a prediction is "
        "right.",
        validation.method(), ShownQuantity(fitted).sizeText(validation.rmse).toStdString(),
        100 * validation.coverage95)));
    report.html += "<p><img src='validation' width='270' height='270'></p>";
}

}  // namespace

QString reportHtml(const SurveyResult& survey, const Chart& chart) {
    ReportWriter report;
    report.title(chart.title);
    const QString dates = datesOf(survey.gathered.survey);
    report.paragraph("Survey report. " + (dates.isEmpty() ? "" : "Surveyed " + dates + ". ") +
                     "Not for navigation.");
    QList<QStringList> facts;
    for (const auto& [label, text] : chart.facts) facts << QStringList{label, text};
    report.table({}, facts, 2);
    if (survey.water) writeVolume(report, *survey.water);
    writeFiles(report, survey);
    writeModel(report, survey.fitted);
    const Findings findings = survey.findings();
    if (!findings.empty()) report.heading("Cautions");
    for (const Finding& finding : findings) report.paragraph(qt(finding.text));
    return report.html;
}

}  // namespace transect
