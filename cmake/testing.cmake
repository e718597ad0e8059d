# Each test has a target of its own name, which builds all that it needs. Its labels are the paths that
# it covers, from which `./dev check` follows the includes.

# Both limits only end a test that hangs. Qt's own, of five minutes, is too short for a busy machine.
# The sanitizers make the numerics about ten times as slow.
if(TRANSECT_SANITIZE)
  set(test_limit_s 5400)
  set(function_limit_ms 5000000)
else()
  set(test_limit_s 1800)
  set(function_limit_ms 1500000)
endif()

set(pytest ${Python_EXECUTABLE} -B -m pytest -q -p no:cacheprovider)

find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)

# QTest's header differs with the modules that are linked, so all tests link the same ones to share it.
add_library(transect_testing INTERFACE)
target_link_libraries(transect_testing INTERFACE fmt::fmt nlohmann_json::nlohmann_json Qt6::Test Qt6::Widgets Qt6::Network)
target_link_options(transect_testing INTERFACE LINKER:--as-needed)
target_compile_options(transect_testing INTERFACE -O0)
target_compile_definitions(transect_testing INTERFACE
  TRANSECT_PUBLIC_DATA="${TRANSECT_PUBLIC_DATA}"
  TRANSECT_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data"
  TRANSECT_CLI="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/transect-cli")

# A program, since Clang refuses a header that was precompiled for a library.
file(CONFIGURE OUTPUT test_headers.cpp CONTENT "int main() {}\n")
add_executable(test_headers ${CMAKE_CURRENT_BINARY_DIR}/test_headers.cpp)
set_target_properties(test_headers PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(test_headers PRIVATE transect_testing)
target_precompile_headers(test_headers PRIVATE <QMainWindow> <QProcess> <QTemporaryDir> <QTest> <fmt/format.h>
  <nlohmann/json.hpp> <filesystem> <fstream> <future> <random> <set> <span> <stop_token>)

# transect_test_program(NAME SOURCE [LIBRARY ...])
function(transect_test_program name source)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE transect_testing transect_core ${ARGN})
  target_precompile_headers(${name} REUSE_FROM test_headers)
  set_target_properties(${name} PROPERTIES AUTOMOC ON RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
endfunction()

# transect_test(SOURCE [LIBRARY ...]) adds a program of Qt Test.
function(transect_test source)
  get_filename_component(name ${source} NAME_WE)
  transect_test_program(${name} ${source} ${ARGN})
  set(covers tests/${source})

  file(READ ${source} text)
  if(text MATCHES "tests/command_line\\.h|TRANSECT_CLI")
    add_dependencies(${name} transect-cli)
    list(APPEND covers app/cli/main.cpp)
  endif()
  # On one display, windows would take the focus and the pointer from each other.
  if(text MATCHES "QTEST_MAIN|QApplication application")
    set(own_display xvfb-run -a -s "-nolisten tcp -noreset -screen 0 1920x1080x24")
  endif()

  add_test(NAME ${name} COMMAND ${own_display} $<TARGET_FILE:${name}>)
  set_tests_properties(${name} PROPERTIES LABELS "${covers}" TIMEOUT ${test_limit_s}
    ENVIRONMENT QTEST_FUNCTION_TIMEOUT=${function_limit_ms})
endfunction()

# transect_script_test(NAME [NEEDS TARGET ...] COVERS PATH ... COMMAND WORD ...)
function(transect_script_test name)
  cmake_parse_arguments(PARSE_ARGV 1 test "" "" "NEEDS;COVERS;COMMAND")
  add_custom_target(${name} DEPENDS ${test_NEEDS})
  add_test(NAME ${name} COMMAND ${test_COMMAND})
  set_tests_properties(${name} PROPERTIES LABELS "${test_COVERS}" TIMEOUT ${test_limit_s})
endfunction()

# transect_test_costs(NAME SECONDS [NAME SECONDS ...]) passes over the tests that this build leaves out.
function(transect_test_costs)
  set(pairs ${ARGN})
  while(pairs)
    list(POP_FRONT pairs name seconds)
    if(TEST ${name})
      set_tests_properties(${name} PROPERTIES COST ${seconds})
    endif()
  endwhile()
endfunction()
