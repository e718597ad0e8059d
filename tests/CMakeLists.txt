set(TRANSECT_PUBLIC_DATA ${PROJECT_SOURCE_DIR}/../shared/data CACHE PATH
    "Other people's surveys, logs and rasters. Tests that need them skip if they are absent.")
find_package(BZip2 REQUIRED)
find_package(GDAL REQUIRED)
pkg_check_modules(TEST_LIBS REQUIRED IMPORTED_TARGET netcdf libzstd liblz4)

add_library(transect_testing INTERFACE)
target_link_libraries(transect_testing INTERFACE transect_core Qt6::Test)
target_compile_options(transect_testing INTERFACE -O0)
target_compile_definitions(transect_testing INTERFACE
  TRANSECT_PUBLIC_DATA="${TRANSECT_PUBLIC_DATA}"
  TRANSECT_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data"
  TRANSECT_CLI="$<TARGET_FILE:transect-cli>")

function(transect_test source)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE transect_testing ${ARGN})
  set_target_properties(${name} PROPERTIES AUTOMOC ON RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES TIMEOUT 900)
endfunction()

transect_test(core/survey_model_test.cpp)
transect_test(core/online_model_test.cpp transect_eigen)
transect_test(core/correction_test.cpp transect_eigen)
transect_test(core/plan_test.cpp)
transect_test(core/mission_test.cpp)
transect_test(core/table_test.cpp)
transect_test(core/geodata_test.cpp GDAL::GDAL PkgConfig::TEST_LIBS)
transect_test(core/log_test.cpp BZip2::BZip2 PkgConfig::TEST_LIBS)
transect_test(core/command_line_test.cpp Qt6::Gui)
transect_test(window/window_test.cpp transect_window)
add_dependencies(command_line_test transect-cli)

add_executable(core_bench EXCLUDE_FROM_ALL bench/core_bench.cpp)
target_link_libraries(core_bench PRIVATE transect_core transect_eigen)
add_executable(window_bench EXCLUDE_FROM_ALL bench/window_bench.cpp)
target_link_libraries(window_bench PRIVATE transect_window Qt6::Test)
set_target_properties(core_bench window_bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
add_custom_target(benchmarks DEPENDS core_bench window_bench)
