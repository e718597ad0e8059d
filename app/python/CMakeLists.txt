find_package(pybind11 2.10 CONFIG REQUIRED)

set(package ${PROJECT_BINARY_DIR}/python/transect)
file(GLOB native_sources CONFIGURE_DEPENDS *.cpp)
Python_add_library(transect_python MODULE WITH_SOABI ${native_sources})
target_link_libraries(transect_python PRIVATE transect_library transect_core pybind11::headers)
target_compile_options(transect_python PRIVATE -O1)
transect_compile_by_folder(transect_python)
set_target_properties(transect_python PROPERTIES OUTPUT_NAME _native LIBRARY_OUTPUT_DIRECTORY ${package}
  CXX_VISIBILITY_PRESET hidden)

file(GLOB python_files CONFIGURE_DEPENDS transect/*.py transect/*.pyi transect/py.typed)
add_custom_command(OUTPUT copied.stamp
  COMMAND ${CMAKE_COMMAND} -E make_directory ${package}
  COMMAND ${CMAKE_COMMAND} -E copy ${python_files} ${package}
  COMMAND ${CMAKE_COMMAND} -E touch copied.stamp
  DEPENDS ${python_files} VERBATIM)
add_custom_target(python_package ALL DEPENDS copied.stamp transect_python transect-host transect-cli)
add_dependencies(programs python_package)
