#include "core/io/foreign_file.h"

#include <array>

#include "core/base/text.h"

namespace transect {
namespace {

struct ForeignKind {
    std::string_view mark;
    std::string_view what;
    std::string_view advice;
};

constexpr std::string_view kExport = "export it as a table with its own software";
constexpr std::string_view kUnpack = "unpack it first";

/// No format of Transect's begins like these.
constexpr std::array<ForeignKind, 12> kNeverRead{{
    {"EM38MK2", "the raw log of a Geonics EM38 soil meter", kExport},
    {"EM31MK2", "the raw log of a Geonics EM31 soil meter", kExport},
    {"\xD0\xCF\x11\xE0", "an old Office file, such as .xls",
     "save a workbook as .xlsx, .ods or CSV"},
    {"%PDF-", "a PDF document", "copy its numbers into a table"},
    {"LASF", "a LAS point cloud", kExport},
    {"MATLAB 5.0", "a MATLAB file", kExport},
    {"PAR1\x15", "a Parquet table", "save it as CSV"},
    {"\x1F\x8B", "a gzip archive", kUnpack},
    {"7z\xBC\xAF", "a 7-Zip archive", kUnpack},
    {"Rar!\x1A", "a RAR archive", kUnpack},
    {"\xFD"
     "7zXZ",
     "an xz archive", kUnpack},
    {"\x7F"
     "ELF",
     "a program", "choose a survey or a log"},
}};

/// Some formats do begin like these, but only under their own names.
constexpr std::array<ForeignKind, 5> kNoTables{{
    {"PK\x03\x04", "a zip archive or a workbook", "give it its own ending, such as .xlsx or .zip"},
    {"SQLite format 3", "an SQLite database", "give it its own ending, such as .gpkg or .db3"},
    {"{\"", "JSON, but neither a scenario (.json) nor GeoJSON", "save it as a table"},
    {"<?xml", "XML, but neither GPX nor KML (.kml)", "save it as a table"},
    {"<!doctype html", "a web page", "download the data file itself"},
}};

[[noreturn]] void refuse(const FileHead& head, const ForeignKind& kind) {
    fail("{}: this is {}, which Transect does not read; {}", head.file.name(), kind.what,
         kind.advice);
}

/// Zeros do not count, since UTF-16 has them, and so has the end of a log that lost its power.
bool isBinary(std::string_view bytes) {
    // One byte in ten of random data is a control code. A serial line's noise gives far fewer.
    constexpr double kMostControlShare = 0.02;
    if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) return false;
    constexpr std::string_view kOfText = "\t\n\r\f\x1A";
    const auto controls = std::ranges::count_if(bytes, [&](char byte) {
        return byte > 0 && byte < ' ' && kOfText.find(byte) == std::string_view::npos;
    });
    return real(controls) > 1 + kMostControlShare * real(bytes.size());
}

}  // namespace

void refuseForeignFile(const FileHead& head) {
    for (const ForeignKind& kind : kNeverRead) {
        if (head.bytes.starts_with(kind.mark)) refuse(head, kind);
    }
}

void requireText(const FileHead& head) {
    for (const ForeignKind& kind : kNoTables) {
        if (lowercase(head.text).starts_with(lowercase(kind.mark))) refuse(head, kind);
    }
    if (isBinary(head.bytes)) refuse(head, {"", "binary data of an unknown format", kExport});
}

}  // namespace transect
