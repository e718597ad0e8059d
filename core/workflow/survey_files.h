#pragma once

#include "core/io/sample_table.h"
#include "core/mission/fieldwork.h"

/// Several files, or a folder of them, as one survey.
namespace transect {

struct ListedFile {
    InputFile file;
    /// It was found in a folder, and may be no survey at all.
    bool is_from_folder = false;
};

/// The files that the user named, and in place of each folder those in it that may be surveys or
/// outlines. A rosbag2 and a shapefile each come as one file, and no file comes twice. The
/// findings name whatever else the folders hold, apart from hidden files.
std::vector<ListedFile> listFiles(const std::vector<std::string>& names, Findings& findings);

/// Names files that are not read, and says why in words that follow "since".
Finding passedOver(const std::vector<std::string>& names, std::string_view reason, Gravity gravity);

/// What a file is called in a list or a title. A rosbag2 goes by its folder's name.
std::string titleOf(const std::filesystem::path& file);

/// That of the one file, or else of the folder that the first is in.
std::string usualNameOf(const std::vector<SurveySpec>& surveys);

struct ChosenSurveys {
    std::vector<SurveySpec> specs;
    /// The one to map: depths if any file has them.
    std::string channel;
    /// Of the files that are left out.
    Findings findings;
};

/// The files that give samples, each with the reading options and the recipe of `how`. One that
/// cannot be read is an error if the user named it, and otherwise left out.
ChosenSurveys chooseSurveys(const std::vector<ListedFile>& files, const SurveySpec& how,
                            SampleTables& tables, const Progress& progress = {});

}  // namespace transect
