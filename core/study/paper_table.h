#pragma once

#include "core/study/study_tables.h"

namespace transect {

/// A study's results as a paper gives them. All its text is plain, and is escaped as it is written.
struct PaperTable {
    struct Row {
        std::vector<std::string> cells;
        /// It is the first of those that share a baseline.
        bool begins_block = false;
        /// Its score differs from the baseline's at the 5 % level, after Holm's adjustment.
        bool is_significant = false;
    };

    std::string caption;
    std::vector<std::string> headings;
    /// So many columns name the row, and the rest have numbers.
    std::size_t label_columns = 0;
    /// The one that is set in bold where it is significant.
    std::size_t difference_column = 0;
    std::vector<Row> rows;

    std::string markdown() const;
    /// It needs the package booktabs.
    std::string latex() const;
};

PaperTable paperTableOf(const StudyResults& results);

/// What makes that table less than the study asked for.
Warnings warningsOfTable(const StudyResults& results);

/// "0.123 ± 0.012", to the second digit of the interval's reach.
std::string meanText(const Average& average);
/// "−0.045 [−0.060, −0.030]".
std::string differenceText(const Average& difference);
/// "0.031", "< 0.001".
std::string pText(double p);
/// "85 %".
std::string percentText(double share);

}  // namespace transect
