# transect_compile_by_folder(TARGET ...) compiles each folder of a target's sources as one file. Most of
# a build goes into the same templates in file after file, and this does them once. The price is that
# two files of a folder cannot give one name to different things, even in unnamed namespaces.
function(transect_compile_by_folder)
  foreach(target ${ARGN})
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
    get_target_property(sources ${target} SOURCES)
    foreach(source ${sources})
      cmake_path(GET source PARENT_PATH folder)
      cmake_path(GET folder FILENAME group)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    endforeach()
  endforeach()
endfunction()
