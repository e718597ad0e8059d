find_package(CLI11 REQUIRED)

# The programs see every layer.
include_directories(${PROJECT_SOURCE_DIR})

file(GLOB_RECURSE link_sources CONFIGURE_DEPENDS link/*.cpp)
add_library(transect_link STATIC ${link_sources})
target_link_libraries(transect_link PUBLIC transect_core Qt6::Core PRIVATE Qt6::WebSockets ${CMAKE_DL_LIBS})
target_precompile_headers(transect_link PRIVATE <QThread> <QTimer> <future> <fmt/core.h> <filesystem>)
target_compile_options(transect_link PRIVATE -O1)

function(transect_plugin name)
  file(GLOB sources CONFIGURE_DEPENDS plugins/${name}/*)
  add_library(${name}_plugin MODULE ${sources})
  target_link_libraries(${name}_plugin PRIVATE transect_core ${ARGN})
  target_compile_options(${name}_plugin PRIVATE -O1)
  set_target_properties(${name}_plugin PROPERTIES AUTOMOC ON PREFIX "" OUTPUT_NAME ${name}
    LIBRARY_OUTPUT_DIRECTORY ${CMAKE_LIBRARY_OUTPUT_DIRECTORY}/transect-plugins)
  add_dependencies(programs ${name}_plugin)
  set_property(GLOBAL APPEND PROPERTY transect_plugins ${name}_plugin)
endfunction()

add_custom_target(programs)
transect_plugin(serial Qt6::Network Qt6::SerialPort)
transect_plugin(rosbridge Qt6::WebSockets)

file(GLOB job_sources CONFIGURE_DEPENDS jobs/*.cpp)
add_library(transect_jobs STATIC ${job_sources})
target_link_libraries(transect_jobs PUBLIC transect_core)
target_precompile_headers(transect_jobs PRIVATE <nlohmann/json.hpp> <fmt/core.h> <filesystem> <mutex>)
target_compile_options(transect_jobs PRIVATE -O1)

file(GLOB library_sources CONFIGURE_DEPENDS library/*.cpp library/hosting/*.cpp)
file(GLOB library_headers CONFIGURE_DEPENDS library/include/transect/*.h)
add_library(transect_library SHARED ${library_sources})
target_sources(transect_library PUBLIC FILE_SET HEADERS BASE_DIRS library/include FILES ${library_headers})
target_link_libraries(transect_library PRIVATE transect_jobs ${CMAKE_DL_LIBS})
target_link_options(transect_library PRIVATE LINKER:--exclude-libs,ALL)
target_precompile_headers(transect_library PRIVATE <nlohmann/json.hpp> <fmt/core.h> <filesystem> <mutex>)
target_compile_options(transect_library PRIVATE -O1)
file(RELATIVE_PATH bin_from_lib ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_BINDIR})
file(RELATIVE_PATH python_from_lib ${CMAKE_INSTALL_FULL_LIBDIR} ${python_package_dir})
set_source_files_properties(library/places.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON COMPILE_DEFINITIONS
  "TRANSECT_BIN_FROM_LIB=\"${bin_from_lib}\";TRANSECT_PYTHON_FROM_LIB=\"${python_from_lib}\";TRANSECT_PYTHON_PROGRAM=\"${Python_EXECUTABLE}\"")
target_compile_features(transect_library PUBLIC cxx_std_20)
set_target_properties(transect_library PROPERTIES OUTPUT_NAME transect
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})

add_executable(transect-host host/main.cpp)
target_link_libraries(transect-host PRIVATE transect_library)
set_target_properties(transect-host PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_LIBRARY_OUTPUT_DIRECTORY}/transect)
# Python itself is not built with the sanitizers.
if(NOT TRANSECT_SANITIZE)
  add_subdirectory(python)
endif()

file(GLOB paper_sources CONFIGURE_DEPENDS papers/*.cpp)
add_library(transect_papers STATIC ${paper_sources})
target_link_libraries(transect_papers PUBLIC transect_widgets PRIVATE transect_eigen)
target_precompile_headers(transect_papers PRIVATE <QPainter> <nlohmann/json.hpp> <fmt/core.h> <mutex>)
target_compile_options(transect_papers PRIVATE -O1)

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(transect-cli ${cli_sources})
target_link_libraries(transect-cli PRIVATE transect_jobs transect_library transect_papers transect_link CLI11::CLI11)
target_precompile_headers(transect-cli PRIVATE <nlohmann/json.hpp> <fmt/core.h> <chrono> <mutex>)
# Nothing here is hot, and CLI11 takes long to optimise.
target_compile_options(transect-cli PRIVATE -O0)

# A library, so that tests and benchmarks can drive the real window.
file(GLOB gui_sources CONFIGURE_DEPENDS gui/*.cpp gui/*.h)
list(FILTER gui_sources EXCLUDE REGEX "/main\\.cpp$")
add_library(transect_window STATIC ${gui_sources})
target_link_libraries(transect_window PUBLIC transect_surface transect_link transect_library)
transect_uses_qt(transect_window)
file(GLOB manual CONFIGURE_DEPENDS ../README.md ../docs/*.md ../docs/images/*.png)
qt_add_resources(transect_window manual PREFIX / BASE ${PROJECT_SOURCE_DIR} FILES ${manual})

add_executable(transect gui/main.cpp)
target_link_libraries(transect PRIVATE transect_window)
qt_add_resources(transect icon PREFIX / BASE ../resources FILES ../resources/transect.svg)

add_dependencies(programs transect transect-cli transect-host)
transect_compile_by_folder(transect_link transect_jobs transect_library transect_papers transect-cli transect_window)
