find_package(PkgConfig REQUIRED)
find_package(Boost 1.74 REQUIRED)
find_package(BZip2 REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(GDAL REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(TBB REQUIRED)
pkg_check_modules(NUMERICS REQUIRED IMPORTED_TARGET GLOBAL openblas lapacke)
pkg_check_modules(CORE_LIBS REQUIRED IMPORTED_TARGET expat geos nlopt libzstd liblz4)

add_library(transect_eigen INTERFACE)
target_link_libraries(transect_eigen INTERFACE Eigen3::Eigen PkgConfig::NUMERICS)
target_compile_definitions(transect_eigen INTERFACE EIGEN_USE_BLAS EIGEN_USE_LAPACKE)

file(GLOB_RECURSE gp_sources CONFIGURE_DEPENDS gp/*.cpp)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(REMOVE_ITEM sources ${gp_sources})

# Only gp/ sees Eigen, which is slow to compile.
add_library(transect_gp OBJECT ${gp_sources})
target_include_directories(transect_gp PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(transect_gp PRIVATE transect_eigen fmt::fmt)
target_precompile_headers(transect_gp PRIVATE <Eigen/Core> <Eigen/Cholesky> <fmt/core.h> <functional> <memory>)
set_source_files_properties(gp/kernel_column.cpp gp/series_column.cpp PROPERTIES
  COMPILE_OPTIONS "-O3;-ffast-math" SKIP_PRECOMPILE_HEADERS ON)

file(GLOB examples CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/resources/examples/*)
list(FILTER examples EXCLUDE REGEX "\\.(py|md)$")
add_custom_command(OUTPUT embedded_files.cpp
  COMMAND ${CMAKE_COMMAND} "-DFILES=${examples}" -DOUTPUT=embedded_files.cpp
          -P ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
  DEPENDS ${examples} ${PROJECT_SOURCE_DIR}/cmake/embed.cmake VERBATIM)

add_library(transect_core SHARED ${sources} embedded_files.cpp $<TARGET_OBJECTS:transect_gp>)
target_include_directories(transect_core PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
target_compile_definitions(transect_core PUBLIC TRANSECT_VERSION="${PROJECT_VERSION}")
target_link_libraries(transect_core
  PUBLIC fmt::fmt nlohmann_json::nlohmann_json
  PRIVATE Boost::headers BZip2::BZip2 GDAL::GDAL SQLite::SQLite3 TBB::tbb PkgConfig::CORE_LIBS PkgConfig::NUMERICS)
target_precompile_headers(transect_core PRIVATE
  <fmt/format.h> <algorithm> <cmath> <filesystem> <functional> <map> <memory> <optional> <span>
  <string> <variant> <vector>)

if(TRANSECT_SANITIZE STREQUAL "address")
  # The fuzzers steer by what the parsers compare. Tracing the numerics too would only slow them.
  list(FILTER sources INCLUDE REGEX "/core/(io|protocol|base)/")
  set_source_files_properties(${sources} PROPERTIES COMPILE_OPTIONS -fsanitize=fuzzer-no-link SKIP_PRECOMPILE_HEADERS ON)
endif()
