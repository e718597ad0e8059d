#include "widgets/panels/import_dialog.h"

#include <QDialogButtonBox>

#include "core/base/text.h"
#include "core/io/any_file.h"
#include "core/io/table/number_cell.h"
#include "core/io/table/table_file.h"
#include "core/workflow/gathered_survey.h"
#include "widgets/panels/job_bar.h"
#include "widgets/style/theme.h"

namespace transect {

struct ImportDialog::Reading {
    QStringList columns;
    QList<QStringList> rows;
    std::shared_ptr<const Survey> survey;
    QString problem;
    std::optional<Remedy> remedy;
    std::vector<SurveySpec> specs;
    std::vector<std::string> sheets;
    std::function<void()> on_accepted;

    static constexpr std::size_t kPreviewRows = 60;

    void preview(const InputFile& file, const Settings& how) {
        const Format& format = formatOf(file);
        if (format.kind != FileKind::Table) return;
        if (format.convert) sheets = format.convert(file, {}).sheets;
        const TableLayout layout = previewTable(file, readingOptionsOf(how));
        const ColumnFinder finder(layout.names, layout.rows);
        for (std::size_t i = 0; i < (layout.names.empty() ? layout.width : layout.names.size());
             ++i)
            columns << qt(finder.heading(i).text);
        for (const Row& row :
             std::span(layout.rows).first(std::min(kPreviewRows, layout.rows.size()))) {
            rows.emplace_back();
            for (const std::string& cell : row) rows.back() << qt(cell);
        }
    }

    void gather(const std::vector<ListedFile>& files, const SurveySpec& how, SampleTables& tables,
                const Progress& progress) {
        const ChosenSurveys chosen =
            files.size() == 1
                ? ChosenSurveys{{{files.front().file.name(), how.reading, how.recipe}}}
                : chooseSurveys(files, how, tables, progress);
        const Scenario alone{.fieldwork = {.surveys = chosen.specs, .channel = chosen.channel}};
        GatheredSurvey gathered = gatherSurveys(alone, tables, progress);
        addFindings(gathered.survey.findings, chosen.findings);
        specs = chosen.specs;
        for (std::size_t i = 0; i < specs.size(); ++i) {
            if (const InputFile file(specs[i].file); !file.embedded())
                specs[i].file = file.path().string();
            // A range of depths says nothing of temperatures.
            for (Step& step : specs[i].recipe) {
                if (step.channel.empty() && !step.settings.contains("column"))
                    step.only_for = gathered.parts[i].channel;
            }
        }
        survey = std::make_shared<const Survey>(std::move(gathered.survey));
    }

    /// The preview stands even when the columns are unclear, since it is what helps to choose.
    static Reading of(const std::vector<ListedFile>& files, const SurveySpec& how,
                      SampleTables& tables, const Progress& progress) {
        Reading reading;
        InputFile shown = files.front().file;
        try {
            reading.gather(files, how, tables, progress);
            shown = InputFile(reading.specs.front().file);
            requireSamples(*reading.survey, shown.name());
        } catch (const Error& error) {
            reading.problem = qt(error.what());
            reading.remedy = remedyOf(error);
            if (files.size() == 1) reading.problem.remove(qt(shown.name() + ": "));
        }
        try {
            reading.preview(shown, how.reading);
        } catch (const Error&) {
            // Reading it has failed for the same cause, and has said so.
            reading.rows.clear();
        }
        if (reading.columns.isEmpty() && reading.survey) {
            for (const SurveyPoint& sample :
                 std::span(reading.survey->samples)
                     .first(std::min(kPreviewRows, reading.survey->samples.size()))) {
                reading.rows << QStringList{QString::number(sample.position.x, 'g', 10),
                                            QString::number(sample.position.y, 'g', 10),
                                            QString::number(sample.value)};
            }
        }
        return reading;
    }
};

ImportDialog::ImportDialog(std::vector<ListedFile> files, Findings passed_over,
                           std::shared_ptr<SampleTables> tables, Preparation prepare,
                           QWidget* parent)
    : QDialog(parent),
      files_(std::move(files)),
      passed_over_(std::move(passed_over)),
      tables_(std::move(tables)),
      prepare_(std::move(prepare)),
      tabs_(new QTabWidget),
      preview_(readOnlyTable({})),
      skipped_(readOnlyTable({"Line", "Reason", "Text"})),
      summary_(textLabel()),
      findings_(new FindingList([this](const Remedy& remedy) {
          // Where there is nothing to suggest, the option's own editor is at hand.
          const bool suggests = remedy.value != Value() || !remedy.choices.empty();
          return suggests && options_.contains(remedy.setting);
      })),
      problem_(textLabel({}, "problem")) {
    setWindowTitle(files_.size() == 1
                       ? "Import " + qt(titleOf(files_.front().file.name()))
                       : QString("Import %1 files as one survey").arg(files_.size()));
    resizeWithinScreen(*this, {860, 560});
    tabs_->addTab(preview_, "Preview");
    tabs_->addTab(skipped_, "Skipped rows");
    skipped_->setObjectName("skipped");
    summary_->setObjectName("summary");
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Cancel);
    accept_ = buttons->addButton("Make the map", QDialogButtonBox::AcceptRole);
    accept_->setObjectName("primary");
    connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    connect(this, &QDialog::accepted, this, [this] {
        if (on_accepted_) on_accepted_();
    });

    auto* layout = new QVBoxLayout(this);
    layout->addLayout(makeChoices());
    layout->addWidget(tabs_, 1);
    layout->addWidget(summary_);
    layout->addWidget(findings_);
    layout->addWidget(problem_);
    layout->addWidget(new JobBar(job_, "Reading"));
    layout->addWidget(buttons);
    connect(findings_, &FindingList::remedyChosen, this, &ImportDialog::applyRemedy);
    connect(&job_, &LatestJob::failed, this,
            [this](const QString& message) { showText(problem_, asSentence(message)); });
    reread();
}

QLayout* ImportDialog::makeChoices() {
    const auto menu = [this](const QString& name, const QStringList& items) {
        auto* box = new QComboBox;
        box->setObjectName(name);
        box->addItems(items);
        box->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
        box->setMinimumContentsLength(14);
        connect(box, &QComboBox::activated, this, &ImportDialog::reread);
        return box;
    };
    const auto field = [this](const QString& name, const QString& placeholder) {
        auto* edit = new QLineEdit;
        edit->setObjectName(name);
        edit->setAccessibleName(name);
        edit->setPlaceholderText(placeholder);
        connect(edit, &QLineEdit::textEdited, this, &ImportDialog::reread);
        return edit;
    };
    QFormLayout* columns = compactForm();
    for (const auto& [role, label] : {std::pair{"value", "&Value"},
                                      {"x", "&X or longitude"},
                                      {"y", "&Y or latitude"},
                                      {"time", "&Time"}}) {
        columns->addRow(label, roles_[role] = menu(role, {"Automatic"}));
    }
    columns->insertRow(1, "&Unit", unit_ = field("from_unit", "from the file"));
    unit_->setToolTip(
        "What the values are in, such as ft, if the file does not say or says wrongly");
    format_->addRow("&Coordinates", crs_ = field("crs", "from the file"));
    QComboBox* dates = menu("dates", {"Automatic"});
    dates->addItem("Day first", "dmy");
    dates->addItem("Month first", "mdy");
    format_->addRow("&Dates", dates);
    format_->addRow("Time &zone", zone_ = field("zone", "UTC"));
    zone_->setToolTip("That of times which name none, such as +02:00 or Europe/Oslo");
    format_->setRowVisible(zone_, false);
    QComboBox* decimal = menu("decimal", {"Automatic"});
    decimal->addItem("Point", "point");
    decimal->addItem("Comma", "comma");
    format_->addRow("Deci&mal mark", decimal);
    format_->addRow("&Sheet", sheet_ = menu("sheet", {"Automatic"}));
    format_->setRowVisible(sheet_, false);
    options_ = {
        {"crs", crs_}, {"dates", dates}, {"decimal", decimal}, {"sheet", sheet_}, {"zone", zone_}};
    QComboBox* flagged = menu("flagged", {"Leave out"});
    flagged->addItem("Keep", "keep");
    format_->addRow("Marked as bad", flagged);
    format_->setRowVisible(flagged, false);
    options_["flagged"] = flagged;
    options_.insert(roles_.begin(), roles_.end());
    connect(sheet_, &QComboBox::currentIndexChanged, this, &ImportDialog::changeSheet);
    crs_->setToolTip("A code such as EPSG:32631, or none for plain metres");
    limits_ = {field("least value", "least"), field("most value", "most"),
               field("least other", "least, or text"), field("most other", "most")};
    for (QLineEdit* limit : {limits_[2], limits_[3]})
        limit->setToolTip("Two numbers, two dates such as 2024-07-31, or a text in the first box");
    QFormLayout* filters = compactForm();
    filters->addRow("Keep values", rowOf({limits_[0], limits_[1]}));
    filters->addRow("&Filter by", filter_column_ = menu("filter", {"No other column"}));
    filters->addRow("Keep", rowOf({limits_[2], limits_[3]}));
    auto* all = new QHBoxLayout;
    all->setSpacing(18);
    for (QFormLayout* form : {columns, format_, filters}) {
        form->setHorizontalSpacing(6);
        all->addLayout(form, 1);
    }
    return all;
}

SurveySpec ImportDialog::chosenSpec() const {
    const auto chosen = [](const QComboBox* box) {
        return box->currentData().toString().toStdString();
    };
    const auto limit = [&](std::size_t i) {
        const std::string text = limits_[i]->text().toStdString();
        if (trimmed(text).empty()) return i % 2 == 0 ? -kInfinity : kInfinity;
        const double value = parseCell(text).value;
        if (std::isnan(value)) fail("the limit {} is not a number", inQuotes(text));
        return value;
    };
    SurveySpec spec;
    for (const auto& [option, editor] : options_) {
        const auto* field = qobject_cast<const QLineEdit*>(editor);
        const std::string text = field ? field->text().trimmed().toStdString()
                                       : chosen(static_cast<const QComboBox*>(editor));
        if (!text.empty()) spec.reading[option] = text;
    }
    if (std::isfinite(limit(0)) || std::isfinite(limit(1)))
        spec.recipe.push_back(filterStep("", limit(0), limit(1)));
    const std::string column = chosen(filter_column_);
    const std::string first = limits_[2]->text().trimmed().toStdString();
    const std::string last = limits_[3]->text().trimmed().toStdString();
    // Until a limit is typed, the column may yet be one of texts.
    if (!column.empty() && !(first.empty() && last.empty())) {
        if (isFilterDate(first) || isFilterDate(last)) {
            spec.recipe.push_back(dateFilterStep(column, first, last));
        } else if (last.empty() && std::isnan(parseCell(first).value)) {
            spec.recipe.push_back(textFilterStep(column, first));
        } else {
            spec.recipe.push_back(filterStep(column, limit(2), limit(3)));
        }
    }
    const std::string unit = unit_->text().trimmed().toStdString();
    if (!unit.empty()) spec.recipe.push_back({"from_unit", {{"from_unit", unit}}});
    return spec;
}

void ImportDialog::reread() {
    accept_->setEnabled(false);
    try {
        job_.start(
            [files = files_, spec = chosenSpec(), tables = tables_,
             prepare = prepare_](const Progress& progress) {
                Reading reading = Reading::of(files, spec, *tables, progress);
                if (reading.problem.isEmpty())
                    reading.on_accepted = prepare(reading.specs, reading.survey);
                return reading;
            },
            [this](const Reading& reading) { showReading(reading); });
    } catch (const Error& error) {
        job_.cancel();
        showText(problem_, asSentence(qt(error.what())));
    }
}

void ImportDialog::applyRemedy(const Remedy& remedy) {
    Settings settings = remedy.also;
    settings[remedy.setting] = remedy.value;
    for (const auto& [option, value] : settings) {
        const QString text = qt(toText(value));
        if (auto* field = qobject_cast<QLineEdit*>(options_.at(option))) {
            field->setText(text);
            continue;
        }
        auto* box = static_cast<QComboBox*>(options_.at(option));
        // A table's columns are listed by their names, and chosen by their numbers.
        if (box->findData(text) < 0 && box->findText(text) < 0) box->addItem(text, text);
        box->setCurrentIndex(box->findData(text) >= 0 ? box->findData(text) : box->findText(text));
    }
    reread();
}

void ImportDialog::changeSheet() {
    // The columns on offer were those of the other sheet.
    std::vector<QComboBox*> menus{filter_column_};
    for (const auto& role : roles_) menus.push_back(role.second);
    for (QComboBox* menu : menus) {
        menu->setCurrentIndex(0);
        while (menu->count() > 1) menu->removeItem(1);
    }
}

void ImportDialog::offer(const QStringList& columns, const QStringList& channels) {
    // A table's columns go by number, since their names may repeat.
    const auto fill = [&](QComboBox* box, bool also_channels) {
        const QStringList& names = columns.isEmpty() && also_channels ? channels : columns;
        if (box->count() > 1) return;
        for (int i = 0; i < names.size(); ++i)
            box->addItem(names[i], columns.isEmpty() ? names[i] : QString::number(i + 1));
        box->setEnabled(box->count() > 1);
    };
    for (const auto& [role, box] : roles_) fill(box, role == "value");
    fill(filter_column_, true);
}

void ImportDialog::showReading(const Reading& reading) {
    const Survey none;
    const Survey& survey = reading.survey ? *reading.survey : none;
    QStringList channels;
    for (const std::string& channel : survey.channels) channels << qt(channel);
    offer(reading.columns, channels);
    if (sheet_->count() == 1) {
        for (const std::string& sheet : reading.sheets) sheet_->addItem(qt(sheet), qt(sheet));
        format_->setRowVisible(sheet_, reading.sheets.size() > 1);
    }
    for (const auto& [role, box] : roles_) {
        const auto used = survey.columns.find(role);
        if (box->currentIndex() == 0)
            box->setItemText(
                0, used == survey.columns.end() ? "Automatic" : qt(used->second) + " (found)");
    }
    if (std::ranges::count(survey.findings, "flagged_readings", &Finding::kind) > 0)
        format_->setRowVisible(options_.at("flagged"), true);
    if (survey.has_unzoned_times) format_->setRowVisible(zone_, true);
    if (reading.survey && unit_->text().isEmpty())
        unit_->setPlaceholderText(
            survey.quantity.unit.empty() ? "not stated" : qt(survey.quantity.unit) + " (found)");
    crs_->setPlaceholderText(!reading.survey      ? "from the file"
                             : survey.crs.empty() ? "plain metres"
                                                  : qt(survey.crs.name));

    const QStringList headings = reading.columns.isEmpty()
                                     ? QStringList{"x", "y", qt(survey.quantity.label())}
                                     : reading.columns;
    preview_->setColumnCount(static_cast<int>(headings.size()));
    preview_->setHorizontalHeaderLabels(headings);
    setRows(preview_, reading.rows);
    QList<QStringList> rows;
    for (const Survey::SkippedRow& row : survey.skipped_rows)
        rows << QStringList{QString::number(row.line), qt(row.reason), qt(row.text)};
    setRows(skipped_, rows);

    QString summary = qt(formatNumber(real(survey.samples.size()))) + " samples.";
    if (!survey.skipped.empty()) summary += " Skipped: " + qt(survey.skippedSummary()) + ".";
    Findings findings = survey.findings;
    addFindings(findings, passed_over_);
    findings = gravestFirst(std::move(findings));
    if (reading.remedy)
        findings = {
            {"refusal", asSentence(reading.problem).toStdString(), Gravity::Grave, reading.remedy}};
    // The dialog has no room for more. The Survey page lists them all.
    constexpr std::size_t kMostFindings = 4;
    if (findings.size() > kMostFindings) {
        summary += QString(" The Survey page will list %1 more findings.")
                       .arg(findings.size() - kMostFindings);
        findings.resize(kMostFindings);
    }
    findings_->setFindings(findings);
    showText(summary_, reading.survey ? summary : "");
    showText(problem_, reading.remedy ? "" : asSentence(reading.problem));
    on_accepted_ = reading.on_accepted;
    survey_ = reading.problem.isEmpty() ? reading.survey : nullptr;
    accept_->setEnabled(survey_ != nullptr);
}

}  // namespace transect
