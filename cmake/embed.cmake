# Writes OUTPUT, a source file that defines embeddedFiles() with the contents of FILES.
set(arrays "")
set(entries "")
set(index 0)
foreach(path IN LISTS FILES)
  get_filename_component(name ${path} NAME)
  file(READ ${path} hex HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" escaped "${hex}")
  string(APPEND arrays "constexpr char kFile${index}[] = \"${escaped}\";\n")
  string(APPEND entries "    {\"${name}\", {kFile${index}, sizeof kFile${index} - 1}},\n")
  math(EXPR index "${index} + 1")
endforeach()
file(WRITE ${OUTPUT} "#include \"core/io/input_file.h\"
namespace transect {
${arrays}constexpr EmbeddedFile kFiles[] = {\n${entries}};
std::span<const EmbeddedFile> embeddedFiles() { return kFiles; }
}\n")
