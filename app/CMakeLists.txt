find_package(CLI11 REQUIRED)

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(transect-cli ${cli_sources})
target_link_libraries(transect-cli PRIVATE transect_widgets CLI11::CLI11)
target_precompile_headers(transect-cli PRIVATE <nlohmann/json.hpp> <fmt/core.h> <chrono> <mutex>)
# Nothing here is hot, and CLI11 takes long to optimise.
target_compile_options(transect-cli PRIVATE -O0)

# A library, so that tests and benchmarks can drive the real window.
file(GLOB gui_sources CONFIGURE_DEPENDS gui/*.cpp gui/*.h)
list(FILTER gui_sources EXCLUDE REGEX "/main\\.cpp$")
add_library(transect_window STATIC ${gui_sources})
target_link_libraries(transect_window PUBLIC transect_surface)
transect_uses_qt(transect_window)

add_executable(transect gui/main.cpp)
target_link_libraries(transect PRIVATE transect_window)
qt_add_resources(transect icon PREFIX / BASE ../resources FILES ../resources/transect.svg)

add_custom_target(programs DEPENDS transect transect-cli)
