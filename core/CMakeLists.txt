find_package(PkgConfig REQUIRED)
find_package(Boost 1.74 REQUIRED)
find_package(BZip2 REQUIRED)
find_package(date REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(GDAL REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(TBB REQUIRED)
pkg_check_modules(NUMERICS REQUIRED IMPORTED_TARGET GLOBAL openblas lapacke)
pkg_check_modules(CORE_LIBS REQUIRED IMPORTED_TARGET expat geos nlopt libzstd liblz4 udunits)

# The core keeps OpenBLAS to one thread. With a hidden copy of its own, NumPy's in the same process is
# left alone.
find_library(STATIC_LAPACKE liblapacke.a REQUIRED)
find_library(STATIC_OPENBLAS libopenblas.a REQUIRED)

add_library(transect_eigen INTERFACE)
target_link_libraries(transect_eigen INTERFACE Eigen3::Eigen PkgConfig::NUMERICS)
target_compile_definitions(transect_eigen INTERFACE EIGEN_USE_BLAS EIGEN_USE_LAPACKE)

# Each layer, with the layers that it may include. It gets theirs too.
transect_layer(base)
transect_layer(geo base)
transect_layer(field geo)
transect_layer(protocol geo)
transect_layer(gp geo)
transect_layer(route geo)
transect_layer(model gp)
transect_layer(plan model route)
transect_layer(mission model route field)
transect_layer(algorithms mission plan)
transect_layer(io mission plan protocol)
transect_layer(link io)
transect_layer(workflow io algorithms)
transect_layer(study workflow)

foreach(layer protocol mission algorithms io link workflow study)
  transect_compile_by_folder(core_${layer})
endforeach()
set_source_files_properties(base/version.cpp PROPERTIES
  COMPILE_DEFINITIONS TRANSECT_VERSION="${PROJECT_VERSION}" SKIP_PRECOMPILE_HEADERS ON)


# Only these two see Eigen, which is slow to compile.
target_link_libraries(core_model PRIVATE transect_eigen)
target_link_libraries(core_gp PRIVATE transect_eigen)
target_precompile_headers(core_gp PRIVATE <Eigen/Core> <Eigen/Cholesky> <fmt/core.h> <functional> <memory>)
set_source_files_properties(gp/kernel_column.cpp gp/series_column.cpp PROPERTIES
  COMPILE_OPTIONS "-O3;-ffast-math" SKIP_PRECOMPILE_HEADERS ON)

add_library(core_libraries INTERFACE)
target_link_libraries(core_libraries INTERFACE nlohmann_json::nlohmann_json
  Boost::headers BZip2::BZip2 GDAL::GDAL SQLite::SQLite3 TBB::tbb PkgConfig::CORE_LIBS PkgConfig::NUMERICS)
target_precompile_headers(core_base PRIVATE
  <fmt/format.h> <algorithm> <cmath> <filesystem> <functional> <map> <memory> <optional> <span>
  <string> <variant> <vector>)
get_property(layers GLOBAL PROPERTY transect_layers)
foreach(layer ${layers})
  if(NOT layer STREQUAL core_gp)
    target_link_libraries(${layer} PRIVATE core_libraries)
  endif()
  if(NOT layer MATCHES "^core_(base|gp)$")
    target_precompile_headers(${layer} REUSE_FROM core_base)
  endif()
endforeach()

file(GLOB examples CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/resources/examples/*)
list(FILTER examples EXCLUDE REGEX "\\.(py|md)$")
add_custom_command(OUTPUT embedded_files.cpp
  COMMAND ${CMAKE_COMMAND} "-DFILES=${examples}" -DOUTPUT=embedded_files.cpp
          -P ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
  DEPENDS ${examples} ${PROJECT_SOURCE_DIR}/cmake/embed.cmake VERBATIM)

transect_view(core core)
add_library(transect_core SHARED embedded_files.cpp)
target_include_directories(transect_core PUBLIC ${PROJECT_BINARY_DIR}/views/core)
target_link_libraries(transect_core PUBLIC fmt::fmt nlohmann_json::nlohmann_json
  PRIVATE ${STATIC_LAPACKE} ${STATIC_OPENBLAS} date::date-tz core_libraries ${layers})
target_link_options(transect_core PRIVATE LINKER:--exclude-libs,ALL LINKER:--as-needed)
# Else a program that uses Eigen too lends the core its copies of Eigen's functions, which call another
# BLAS and may align their memory differently.
target_link_options(transect_core PRIVATE LINKER:-Bsymbolic-functions)

if(TRANSECT_SANITIZE STREQUAL "address")
  # The fuzzers steer by what the parsers compare. Tracing the numerics too would only slow them.
  # Clang refuses a header that was precompiled with other flags.
  foreach(layer core_protocol core_io)
    target_compile_options(${layer} PRIVATE -fsanitize=fuzzer-no-link)
    set_target_properties(${layer} PROPERTIES DISABLE_PRECOMPILE_HEADERS ON)
  endforeach()
  set_source_files_properties(base/text.cpp PROPERTIES COMPILE_OPTIONS -fsanitize=fuzzer-no-link SKIP_PRECOMPILE_HEADERS ON)
endif()
