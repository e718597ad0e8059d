#include "widgets/study/study_form.h"

#include <QFileDialog>
#include <QRegularExpression>

#include "core/algorithms/registry.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/workflow/examples.h"
#include "widgets/panels/forms.h"
#include "widgets/style/theme.h"

namespace transect {
namespace {

/// A scenario file's whole path. An example has none.
constexpr int kPathRole = Qt::UserRole;
/// One of a study's "problems", as JSON.
constexpr int kProblemRole = Qt::UserRole + 1;

/// "2, 4" or "1-5".
Json wholeNumbers(const QString& text, std::string_view what) {
    Json numbers;
    const QString tidy = QString(text).replace(QRegularExpression(R"(\s*[-–]\s*)"), "-");
    for (const QString& word : tidy.split(QRegularExpression(R"([,;\s]+)"), Qt::SkipEmptyParts)) {
        const auto range = QRegularExpression(R"(^(\d{1,10})(?:-(\d{1,10}))?$)").match(word);
        const qint64 first = range.captured(1).toLongLong();
        const qint64 last = range.captured(range.lastCapturedIndex()).toLongLong();
        if (!range.hasMatch() || last < first || real(last - first) > real(limits::kStudyRuns)) {
            fail("{} has {}, but takes whole numbers and ranges, such as 2, 4 or 1-5", what,
                 inQuotes(word.toStdString()));
        }
        for (qint64 number = first; number <= last; ++number) numbers.push_back(number);
    }
    return numbers;
}

QString textOf(const std::vector<int>& numbers) {
    QStringList words;
    for (std::size_t first = 0, last = 0; first < numbers.size(); first = ++last) {
        while (last + 1 < numbers.size() && numbers[last + 1] == numbers[last] + 1) ++last;
        words << (first == last ? QString::number(numbers[first])
                                : QString("%1-%2").arg(numbers[first]).arg(numbers[last]));
    }
    return words.join(", ");
}

/// "max_var=0.5,1 speed_mps=2".
Json parameterLists(const QString& text) {
    Json set = Json::object();
    const QString tidy = QString(text).replace(QRegularExpression(R"(\s*([=,])\s*)"), "\\1");
    for (const QString& word : tidy.split(QRegularExpression(R"([;\s]+)"), Qt::SkipEmptyParts)) {
        const auto [key, values] = splitSetting(word.toStdString());
        if (set.contains(key)) fail("{} is given twice", inQuotes(key));
        for (const std::string_view value : split(values, ',')) {
            if (value.empty()) fail("{} lacks a value", inQuotes(key));
            const std::optional<double> number = parseNumber(value);
            set[key].push_back(number ? Json(*number) : Json(value));
        }
    }
    return set;
}

QString textOf(const Json& set) {
    QStringList words;
    for (const auto& axis : set.items()) {
        std::vector<std::string> values;
        for (const Json& value : axis.value()) values.push_back(settingText(value));
        words << qt(axis.key() + "=" + joined(values, ","));
    }
    return words.join(' ');
}

QListWidgetItem* addChoice(QListWidget* list, const QString& text, bool ticked) {
    auto* item = new QListWidgetItem(text, list);
    item->setCheckState(ticked ? Qt::Checked : Qt::Unchecked);
    return item;
}

std::vector<const QListWidgetItem*> tickedIn(const QListWidget* list) {
    std::vector<const QListWidgetItem*> items;
    for (int row = 0; row < list->count(); ++row) {
        if (list->item(row)->checkState() == Qt::Checked) items.push_back(list->item(row));
    }
    return items;
}

}  // namespace

StudyForm::StudyForm(QWidget* parent)
    : QWidget(parent), count_(textLabel({}, "note")), problem_(textLabel({}, "problem")) {
    scenarios_->setAccessibleName("Scenarios");
    algorithms_->setAccessibleName("Algorithms");
    algorithms_->setToolTip(plainToolTip(
        "Double-click an algorithm to give it values of its own: lawnmower spacing_m=10,20"));
    robots_->setPlaceholderText("each scenario's own");
    seeds_->setPlaceholderText("each scenario's own");
    set_->setPlaceholderText("max_var=0.5,1 budget_m=2000");
    robots_->setObjectName("robots");
    seeds_->setObjectName("seeds");
    set_->setObjectName("set");
    baseline_->setObjectName("baseline");
    baseline_->setPlaceholderText("lawnmower, or else the first");
    baseline_->setToolTip("The algorithm that the others are compared with, seed by seed");
    score_->setObjectName("score");
    score_->setPlaceholderText("that of the goal");
    score_->setToolTip("The figure to compare, such as rmse, mean_rmse or log_loss");
    vary_->setObjectName("vary");
    vary_->setToolTip(plainToolTip("The field's random shapes, and the starts that are not given"));
    auto* add = new QPushButton("Add a scenario file…");
    QFormLayout* form = compactForm();
    form->addRow("&Robots", robots_);
    form->addRow("S&eeds", seeds_);
    form->addRow(vary_);
    form->addRow("&Parameters", set_);
    form->addRow("&Baseline", baseline_);
    form->addRow("S&core", score_);
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins({});
    for (QWidget* widget :
         std::initializer_list<QWidget*>{textLabel("Scenarios", "heading"), scenarios_, add,
                                         textLabel("Algorithms", "heading"), algorithms_})
        column->addWidget(widget);
    column->addLayout(form);
    column->addWidget(count_);
    column->addWidget(problem_);

    connect(add, &QPushButton::clicked, this, [this] {
        for (const QString& path : QFileDialog::getOpenFileNames(
                 this, "Add scenarios", {},
                 "Scenarios and rasters (*.json *.tif *.tiff *.nc *.asc)"))
            addScenarioFile(path);
    });
    for (const QListWidget* list : {scenarios_, algorithms_})
        connect(list, &QListWidget::itemChanged, this, &StudyForm::check);
    for (const QLineEdit* line : {robots_, seeds_, set_, baseline_, score_})
        connect(line, &QLineEdit::textChanged, this, &StudyForm::check);
    connect(vary_, &QCheckBox::toggled, this, &StudyForm::check);
}

void StudyForm::addScenarioFile(const QString& path) {
    QListWidgetItem* item = addChoice(scenarios_, QFileInfo(path).fileName(), true);
    item->setToolTip(plainToolTip(path));
    item->setData(kPathRole, path);
    scenarios_->scrollToItem(item);
}

void StudyForm::setStudy(const Study& study) {
    scenarios_->clear();
    for (const Json& problem : studyJson(study, study.folder).value("problems", Json::array())) {
        QListWidgetItem* item = addChoice(scenarios_, qt(problem["name"].get<std::string>()), true);
        item->setData(kProblemRole, qt(toCompactText(problem)));
    }
    for (const std::string& name : study.examples) addChoice(scenarios_, qt(name), true);
    for (const std::string& name : study.scenarios)
        addScenarioFile(
            qt(std::filesystem::absolute(study.folder / name).lexically_normal().string()));
    for (const std::string& name : exampleNames()) {
        if (std::ranges::count(study.examples, name) == 0) addChoice(scenarios_, qt(name), false);
    }
    algorithms_->clear();
    for (const Study::Contender& contender : study.algorithms) addAlgorithm(contender, true);
    listAlgorithms();
    robots_->setText(textOf(study.robots));
    seeds_->setText(textOf(study.seeds));
    Json set = study.set;
    vary_->setChecked(set.value("vary", Json()) == Json::array({true}));
    if (vary_->isChecked()) set.erase("vary");
    set_->setText(textOf(set));
    const Study::Contender& baseline = study.contest.baseline;
    baseline_->setText((qt(baseline.algorithm) + " " + textOf(baseline.set)).trimmed());
    score_->setText(qt(study.contest.score));
    check();
}

void StudyForm::addAlgorithm(const Study::Contender& contender, bool ticked) {
    QListWidgetItem* item = addChoice(
        algorithms_, (qt(contender.algorithm) + " " + textOf(contender.set)).trimmed(), ticked);
    item->setFlags(item->flags() | Qt::ItemIsEditable);
}

void StudyForm::listAlgorithms() {
    for (const std::string& name : algorithmNames()) {
        if (algorithms_->findItems(qt(name), Qt::MatchExactly).isEmpty())
            addAlgorithm({name}, false);
    }
}

Study StudyForm::study() const {
    Json json{{"format", kStudyFormat},
              {"robots", wholeNumbers(robots_->text(), "the list of robots")},
              {"seeds", wholeNumbers(seeds_->text(), "the list of seeds")},
              {"set", parameterLists(set_->text())}};
    if (vary_->isChecked() && json["set"].contains("vary")) fail("vary is given twice");
    if (vary_->isChecked()) json["set"]["vary"] = true;
    if (!score_->text().trimmed().isEmpty()) json["score"] = score_->text().trimmed().toStdString();
    if (tickedIn(scenarios_).empty()) fail("tick at least one scenario");
    for (const QListWidgetItem* item : tickedIn(scenarios_)) {
        if (const QVariant problem = item->data(kProblemRole); problem.isValid()) {
            json["problems"].push_back(parseJson(problem.toString().toStdString()));
            continue;
        }
        const QString path = item->data(kPathRole).toString();
        json[path.isEmpty() ? "examples" : "scenarios"].push_back(
            (path.isEmpty() ? item->text() : path).toStdString());
    }
    for (const QListWidgetItem* item : tickedIn(algorithms_)) {
        const QString text = item->text().simplified();
        json["algorithms"].push_back({{"name", text.section(' ', 0, 0).toStdString()},
                                      {"set", parameterLists(text.section(' ', 1))}});
    }
    Study study = parseStudy(json);
    chooseBaseline(study, baseline_->text().toStdString());
    return study;
}

void StudyForm::check() {
    QString problem;
    try {
        const double runs = study().runCount();
        showText(count_, runs == 1 ? "1 run" : QString("%L1 runs").arg(roundToInt(runs)));
    } catch (const Error& error) {
        count_->hide();
        problem = asSentence(qt(error.what()));
    }
    showText(problem_, problem);
    emit changed(problem.isEmpty());
}

}  // namespace transect
