#pragma once

#include <cpl_vsi.h>

#include <filesystem>
#include <map>
#include <string>

#include "core/io/input_file.h"

namespace transect::testing {

inline InputFile zipOf(const std::string& path, const std::map<std::string, std::string>& parts) {
    std::filesystem::remove(path);
    const std::string archive = "/vsizip/" + path + "/";
    for (const auto& [name, text] : parts) {
        VSILFILE* entry = VSIFOpenL((archive + name).c_str(), "wb");
        VSIFWriteL(text.data(), 1, text.size(), entry);
        VSIFCloseL(entry);
    }
    return InputFile(path);
}

/// With one sheet of these rows. Its cells of style 1 have the format.
inline InputFile xlsxOf(const std::string& path, const std::string& rows,
                        const std::string& format = "General", const std::string& strings = {}) {
    return zipOf(
        path,
        {{"xl/workbook.xml", "<workbook><sheets><sheet name='S' r:id='a'/></sheets></workbook>"},
         {"xl/_rels/workbook.xml.rels", "<R><Relationship Id='a' Target='/xl/one.xml'/></R>"},
         {"xl/styles.xml", "<styleSheet><numFmts><numFmt numFmtId='164' formatCode='" + format +
                               "'/></numFmts><cellStyleXfs><xf numFmtId='14'/></cellStyleXfs>"
                               "<cellXfs><xf numFmtId='0'/><xf numFmtId='164'/></cellXfs>"
                               "</styleSheet>"},
         {"xl/sharedStrings.xml", "<sst>" + strings + "</sst>"},
         {"xl/one.xml", "<worksheet><sheetData>" + rows + "</sheetData></worksheet>"}});
}

inline InputFile odsOf(const std::string& path, const std::string& sheets) {
    return zipOf(path,
                 {{"content.xml", "<office:spreadsheet>" + sheets + "</office:spreadsheet>"}});
}

}  // namespace transect::testing
