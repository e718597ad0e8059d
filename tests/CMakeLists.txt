set(TRANSECT_PUBLIC_DATA ${PROJECT_SOURCE_DIR}/../shared/data CACHE PATH
    "Other people's surveys, logs and rasters. Tests that need them skip if they are absent.")
find_package(BZip2 REQUIRED)
find_package(GDAL REQUIRED)
pkg_check_modules(TEST_LIBS REQUIRED IMPORTED_TARGET netcdf libzstd liblz4)

include_directories(${PROJECT_SOURCE_DIR})

include(${PROJECT_SOURCE_DIR}/cmake/testing.cmake)

add_library(fuzz_targets STATIC fuzz/targets.cpp)
target_link_libraries(fuzz_targets PUBLIC transect_core BZip2::BZip2 PkgConfig::TEST_LIBS)
target_compile_definitions(fuzz_targets PRIVATE TRANSECT_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
target_compile_options(fuzz_targets PRIVATE -O0)

transect_test(core/survey_model_test.cpp)
transect_test(core/water_geometry_test.cpp)
transect_test(core/local_model_test.cpp)
transect_test(core/cleaning_test.cpp)
transect_test(core/real_survey_test.cpp)
transect_test(core/online_model_test.cpp transect_eigen)
transect_test(core/correction_test.cpp transect_eigen)
transect_test(core/plan_test.cpp)
transect_test(core/pilot_plan_test.cpp)
transect_test(core/motion_test.cpp)
transect_test(core/autopilot_files_test.cpp)
transect_test(core/mission_test.cpp)
transect_test(core/mission_keeper_test.cpp)
transect_test(core/logbook_test.cpp)
transect_test(core/project_test.cpp)
transect_test(core/format_test.cpp)
transect_test(core/table_test.cpp)
transect_test(core/misreading_test.cpp)
transect_test(core/findings_test.cpp)
transect_test(core/instrument_file_test.cpp)
transect_test(core/netcdf_test.cpp PkgConfig::TEST_LIBS)
transect_test(core/workbook_test.cpp GDAL::GDAL)
transect_test(core/units_test.cpp)
transect_test(core/gauge_test.cpp)
transect_test(core/several_files_test.cpp)
transect_test(core/hand_over_test.cpp GDAL::GDAL Qt6::Gui)
transect_test(core/geodata_test.cpp GDAL::GDAL PkgConfig::TEST_LIBS)
transect_test(core/vector_file_test.cpp GDAL::GDAL)
transect_test(core/log_test.cpp BZip2::BZip2 PkgConfig::TEST_LIBS)
transect_test(core/log_rules_test.cpp BZip2::BZip2 PkgConfig::TEST_LIBS)
transect_test(core/sensor_place_test.cpp BZip2::BZip2 PkgConfig::TEST_LIBS)
add_dependencies(sensor_place_test transect-cli)
transect_test(core/command_line_test.cpp Qt6::Gui)
transect_test(core/outputs_test.cpp)
transect_test(core/reproduce_test.cpp Qt6::Gui)
transect_test(core/study_test.cpp)
transect_test(core/bad_input_test.cpp fuzz_targets Qt6::Network)
transect_test(window/window_test.cpp transect_window GDAL::GDAL)
transect_test(window/project_window_test.cpp transect_window)
transect_test(window/exploring_test.cpp transect_window)
transect_test(window/survey_window_test.cpp transect_window)
transect_test(window/base_map_test.cpp transect_window Qt6::Network)
transect_test(window/latest_job_test.cpp transect_widgets)
transect_test(window/field_day_test.cpp transect_window)
transect_test(link/protocol_test.cpp)
transect_test(link/pings_test.cpp)
transect_test(link/safety_test.cpp)
transect_test(link/rover_test.cpp transect_link)
transect_test(link/link_test.cpp transect_link Qt6::Network)
transect_test(link/live_run_test.cpp transect_link)
foreach(test outputs_test link_test live_run_test field_day_test)
  add_dependencies(${test} serial_plugin rosbridge_plugin)
endforeach()

transect_script_test(layers_test COVERS tests/layers_test cmake/layers.cmake core/CMakeLists.txt
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/layers_test ${CMAKE_CXX_COMPILER} ${PROJECT_BINARY_DIR})
transect_script_test(tools_test COVERS tools tests/tools .clang-tidy COMMAND ${pytest} ${CMAKE_CURRENT_SOURCE_DIR}/tools)

add_library(buoy_plugin MODULE link/buoy_plugin.cpp)
target_link_libraries(buoy_plugin PRIVATE transect_core Qt6::Core)
set_target_properties(buoy_plugin PROPERTIES AUTOMOC ON LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/plugins)
target_compile_definitions(link_test PRIVATE TRANSECT_TEST_PLUGINS="${CMAKE_CURRENT_BINARY_DIR}/plugins")
add_dependencies(link_test buoy_plugin)

if(TRANSECT_SANITIZE STREQUAL "address")
  target_compile_definitions(bad_input_test PRIVATE TRANSECT_ADDRESS_SANITIZER)
  # Mesa's driver leaks, and is unloaded before the check, so no suppression can name it.
  set_tests_properties(window_test exploring_test project_window_test survey_window_test base_map_test field_day_test PROPERTIES ENVIRONMENT_MODIFICATION ASAN_OPTIONS=string_append::detect_leaks=0)
  add_executable(fuzzer fuzz/fuzzer.cpp)
  target_link_libraries(fuzzer PRIVATE fuzz_targets -fsanitize=fuzzer)
  set_target_properties(fuzzer PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
elseif(NOT TRANSECT_SANITIZE)
  transect_script_test(install_test NEEDS programs COVERS tests/install cmake/install.cmake app/library docs/plugins.md
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/install/install_test ${PROJECT_BINARY_DIR} ${Python_EXECUTABLE})
  transect_script_test(python_test NEEDS python_package COVERS tests/python app/python app/host docs README.md
    COMMAND ${pytest} ${CMAKE_CURRENT_SOURCE_DIR}/python)
  set_tests_properties(python_test PROPERTIES
    ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python;TRANSECT_CLI=$<TARGET_FILE:transect-cli>")
  transect_test(window/own_algorithm_test.cpp transect_window)
  add_dependencies(own_algorithm_test python_package)
  add_dependencies(live_run_test python_package)
  target_compile_definitions(live_run_test PRIVATE TRANSECT_HAS_PYTHON)
endif()

# Rough seconds on one core, so that long tests start first, and `./dev check` knows what fits.
transect_test_costs(window_test 150 reproduce_test 120 python_test 120 project_window_test 100 exploring_test 70
  link_test 60 mission_test 50 live_run_test 35 pilot_plan_test 35 install_test 30 field_day_test 30
  hand_over_test 25 real_survey_test 25 survey_window_test 25 motion_test 20 own_algorithm_test 20
  base_map_test 20 command_line_test 20 survey_model_test 10 tools_test 10)

# Built with the tests, so that it is checked, but run only by `./dev trial ardupilot`.
transect_test_program(ardupilot_trial trial/ardupilot_trial.cpp transect_link)
add_dependencies(ardupilot_trial serial_plugin)

# Built with the tests, so that it is checked, but run only by docs/make_figures.
transect_test_program(manual_pictures pictures/manual_pictures.cpp transect_window)

add_executable(core_bench EXCLUDE_FROM_ALL bench/core_bench.cpp)
target_link_libraries(core_bench PRIVATE transect_core transect_eigen)
add_executable(window_bench EXCLUDE_FROM_ALL bench/window_bench.cpp)
target_link_libraries(window_bench PRIVATE transect_window Qt6::Test)
set_target_properties(core_bench window_bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
add_custom_target(benchmarks DEPENDS core_bench window_bench)
