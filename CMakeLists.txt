cmake_minimum_required(VERSION 3.25)
# VTK's package needs C as well.
project(Transect VERSION 0.3.0 LANGUAGES C CXX
        DESCRIPTION "A workbench for mapping fields with robot teams and Gaussian processes")

option(TRANSECT_STRICT "Treat compiler warnings as errors" OFF)
option(TRANSECT_TESTS "Build the tests and benchmarks" ON)
set(TRANSECT_SANITIZE "" CACHE STRING "\"address\" (with undefined behaviour, and the fuzzers) or \"thread\". Needs Clang.")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_LINK_DEPENDS_NO_SHARED ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

# Structs here give every member a default, so leaving some out of a braced list is deliberate.
add_compile_options(-Wall -Wextra -Wconversion -Wno-missing-field-initializers
                    -fno-semantic-interposition $<$<BOOL:${TRANSECT_STRICT}>:-Werror>)
# Clang's -Wconversion takes in changes of sign, which GCC's leaves out.
add_compile_options($<$<CXX_COMPILER_ID:Clang>:-Wno-sign-conversion>)

if(TRANSECT_SANITIZE)
  include(cmake/sanitize.cmake)
endif()

include(GNUInstallDirs)
include(cmake/by_folder.cmake)
include(cmake/layers.cmake)

# The system's Python comes first, since it has the system's NumPy and GDAL.
find_program(Python_EXECUTABLE python3 HINTS /usr/bin)
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
set(TRANSECT_PYTHON_DIR lib/python${Python_VERSION_MAJOR}.${Python_VERSION_MINOR}/dist-packages
    CACHE STRING "Where the Python package is installed, from the prefix")
cmake_path(SET python_package_dir NORMALIZE ${CMAKE_INSTALL_PREFIX}/${TRANSECT_PYTHON_DIR}/transect)

add_subdirectory(core)

find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets Svg PrintSupport Network SerialPort WebSockets Test)

function(transect_uses_qt target)
  set_target_properties(${target} PROPERTIES AUTOMOC ON)
  target_precompile_headers(${target} PRIVATE <QtWidgets> <fmt/core.h> <nlohmann/json.hpp> <filesystem> <span>)
  # This code waits on Qt and on the core, so a faster build is worth more than faster code.
  target_compile_options(${target} PRIVATE -O1)
endfunction()

add_subdirectory(widgets)
add_subdirectory(app)
if(NOT TRANSECT_SANITIZE)
  include(cmake/install.cmake)
endif()

if(TRANSECT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
