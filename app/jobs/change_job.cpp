#include "app/jobs/change_job.h"

#include "core/io/any_file.h"
#include "core/workflow/answers/questions.h"
#include "core/workflow/answers/survey_change.h"

namespace transect {
namespace {

/// Keeps what is said of the two surveys as one map, such as the advice to match their levels.
class HeldFindings final : public Reporter {
public:
    explicit HeldFindings(Reporter& outer) : outer_(outer) {}

    Progress progress() override { return outer_.progress(); }
    void tell(const Findings& more) override { addFindings(findings, more); }

    Findings findings;

private:
    Reporter& outer_;
};

bool isOrHolds(const std::string& name, const std::string& file) {
    if (name == file) return true;
    const std::filesystem::path rest = std::filesystem::proximate(file, name);
    return !rest.empty() && *rest.begin() != "..";
}

void requireTwoSurveys(const std::vector<std::string>& names) {
    const auto isProject = [](const std::string& name) {
        return !std::filesystem::is_directory(name) &&
               formatOf(InputFile(name)).kind == FileKind::Scenario;
    };
    const auto projects = std::ranges::count_if(names, isProject);
    if (names.size() == 1 ? projects == 0 : names.size() != 2 || projects > 0)
        throw UsageError(
            "a change needs BEFORE and AFTER, each a file or a folder of files, or "
            "else one project that holds both");
    if (names.size() == 2 && (isOrHolds(names[0], names[1]) || isOrHolds(names[1], names[0])))
        fail("{} and {} are the same readings, in whole or in part; a change needs two surveys",
             names[0], names[1]);
}

/// Says which of the scenario's surveys are from before, and which from after.
void nameSides(const std::vector<std::string>& names, const Findings& said, Scenario& scenario) {
    const std::vector<SurveySpec>& surveys = scenario.fieldwork.surveys;
    MapOutput& output = scenario.fieldwork.output;
    if (names.size() == 1) {
        if (asksForChange(scenario)) return;
        if (surveys.size() != 2)
            fail("{} has {} surveys, and does not say which are from before and which from after",
                 names[0], surveys.size());
        output.before = {surveys[0].file};
        output.after = {surveys[1].file};
        return;
    }
    for (const SurveySpec& survey : surveys)
        (isOrHolds(names[0], survey.file) ? output.before : output.after).push_back(survey.file);
    if (output.before.empty() || output.after.empty())
        fail("{} has nothing to compare with the other survey. {}",
             names[output.before.empty() ? 0 : 1],
             said.empty() ? "It holds no readings" : said.front().text);
}

}  // namespace

SurveyFlags::Input readChange(const SurveyFlags& flags, const AnswerFlags& asked,
                              std::optional<double> reach_m, const JobContext& context,
                              const std::function<void(const FileList&)>& check) {
    requireTwoSurveys(flags.files());
    if (flags.choosesSlice())
        throw UsageError("--when and --layer-m are for one survey, and not for a change");
    HeldFindings held(context.reporter);
    SurveyFlags::Input input = flags.read({held, context.seed, context.threads}, check);
    nameSides(flags.files(), held.findings, input.scenario);
    const Questions questions =
        Questions::of(asked.appliedTo(input.scenario).fieldwork.output.asked);
    const ChangeOptions options{input.model, reach_m, questions.level_sd_m, flags.validates()};
    SurveyResult& result = input;
    result = compareSurveys(input, options, flags.tables(), context.reporter.progress());

    // What was passed over in listing the files is said by nobody else.
    std::erase_if(held.findings,
                  [](const Finding& finding) { return !finding.kind.starts_with("file"); });
    context.reporter.tell(held.findings);
    warnOfLosses(result.compared->before.gathered, "the earlier survey", context);
    warnOfLosses(result.compared->after.gathered, "the later survey", context);
    context.reporter.tell(result.fitted.findings);
    return input;
}

Json describeCompared(const SurveyResult& change) {
    const Crs& crs = change.fitted.frame.crs();
    const ComparedSurveys& compared = *change.compared;
    Json json{{"samples", change.fitted.observations.size()},
              {"value", compared.before.fitted.quantity.label()},
              {"crs", crs.empty() ? Json() : Json(crs.name)}};
    for (const auto& [side, key] :
         {std::pair(&compared.before, "before"), {&compared.after, "after"}}) {
        json[key] = {{"samples", side->fitted.observations.size()},
                     {"cleaned", describePreparation(side->gathered).at("cleaned")},
                     {"cross_validation", describeFit(side->fitted).at("cross_validation")}};
    }
    return json;
}

}  // namespace transect
