#pragma once

#include "core/io/sample_table.h"
#include "core/mission/fieldwork.h"
#include "core/model/correction.h"

namespace transect {

/// A copy of one channel of a table, which the steps of a recipe work on in turn. They may take
/// samples out or change them, but keep their order and their row numbers.
struct Worksheet {
    const SampleTable& table;
    /// Where the steps' file names start.
    std::filesystem::path folder;
    Progress progress;
    Survey survey;
    /// The samples that the user took out one by one, and may want back.
    std::vector<SurveyPoint> excluded;
    /// How the map is to follow, once a step has corrected the positions.
    std::optional<CorrectionMethod> correction;
    /// What the steps did to the values and their times, under the names of their flags.
    Settings corrections;

    /// Whether a step has turned the values' sign.
    bool is_turned = false;
    /// The lowest reading of the gauge whose level has been taken off.
    std::optional<double> lowest_level;

    /// Takes samples out, and counts them under `reason`. Returns how many.
    std::size_t leaveOut(const std::string& reason,
                         const std::function<bool(const SurveyPoint&)>& is_out);
};

/// A kind of step. A new one is a file in this folder, and a line in stepKinds(). Its form, its
/// place in the project's file and its undo all come from that.
struct StepKind {
    std::string name;
    std::string title;
    Parameters parameters;
    /// Does the step, and says in a sentence what it did.
    std::function<std::string(const Step&, const Arguments&, Worksheet&)> apply;
    /// What its form calls the step's file and its channel. Empty if it has none.
    std::string file_label;
    std::string channel_label;
    /// False if its steps are made on the map instead.
    bool has_form = true;
    /// Whether it changes the values, and so is for the one channel that it was set up on.
    bool is_for_one_channel = false;
    /// Whether it says what the file holds, and so goes before the steps that change the values.
    bool describes_file = false;
};

const std::vector<StepKind>& stepKinds();
/// Throws if there is none, listing those that there are.
const StepKind& stepKindNamed(const std::string& name);

/// The metres in one of a quantity's unit. Lengths with no unit are metres. Throws at any other
/// unit.
double metresInUnitOf(const Quantity& quantity);
/// 1 if most values are positive, -1 if most are negative, and else 0.
int sideOf(const Survey& survey);

/// Adds a step at the end, or before the corrections if it describes the file. Returns its index.
std::size_t addStep(std::vector<Step>& recipe, Step step);

/// Returns what each step did.
std::vector<std::string> followRecipe(const std::vector<Step>& recipe, Worksheet& sheet);

/// Moves the samples to where their log says that its sounder is, if it says so.
void placeSensorAsStated(Worksheet& sheet);
/// Moves the fixes of an antenna to a sensor that is so far ahead of it, and to starboard.
void followSensor(Survey& fixes, Point offset_m);

/// Keeps the samples at which a channel, or without one their value, lies in a range.
Step filterStep(std::string channel, double min, double max);
/// Keeps those whose cell in a column is that text, or one of several with commas between them.
Step textFilterStep(const std::string& column, const std::string& text);
/// Keeps those from one date up to another. Either may be empty.
Step dateFilterStep(const std::string& column, const std::string& first, const std::string& last);
/// Of "[COLUMN=]MIN:MAX", "COLUMN=DATE:DATE" or "COLUMN=TEXT". Nothing if it is none of them.
std::optional<Step> filterOfText(const std::string& filter);
/// Whether it is a date that leaves no doubt about the order of its day and its month.
bool isFilterDate(std::string_view text);
bool isFilter(const Step& step);
/// Adds a sample of a channel to the recipe's exclusions, or takes it off them.
void setExcluded(std::vector<Step>& recipe, const std::string& channel, const SurveyPoint& sample,
                 bool is_excluded);
/// The same for the samples that cleaning must leave in.
void setRestored(std::vector<Step>& recipe, const std::string& channel, const SurveyPoint& sample,
                 bool is_restored);

}  // namespace transect
