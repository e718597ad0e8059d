# transect_view(NAME FOLDER ...) makes views/NAME in the build, with links to these folders of the
# source. As an include path, it shows them and nothing else.
function(transect_view name)
  set(view ${PROJECT_BINARY_DIR}/views/${name})
  file(REMOVE_RECURSE ${view})
  foreach(folder ${ARGN})
    cmake_path(GET folder PARENT_PATH parent)
    file(MAKE_DIRECTORY ${view}/${parent})
    file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${view}/${folder} SYMBOLIC)
  endforeach()
endfunction()

# transect_layer(NAME [BELOW ...]) compiles core/NAME as the target core_NAME. It sees its own
# folder and those of the layers below it, so an include that runs the wrong way is not found.
function(transect_layer name)
  set(visible ${name})
  foreach(below ${ARGN})
    get_target_property(theirs core_${below} TRANSECT_VISIBLE)
    list(APPEND visible ${theirs})
  endforeach()
  list(REMOVE_DUPLICATES visible)

  list(TRANSFORM visible PREPEND core/ OUTPUT_VARIABLE folders)
  transect_view(core_${name} ${folders})

  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.cpp)
  add_library(core_${name} OBJECT ${sources})
  set_target_properties(core_${name} PROPERTIES TRANSECT_VISIBLE "${visible}")
  target_include_directories(core_${name} PRIVATE ${PROJECT_BINARY_DIR}/views/core_${name})
  target_link_libraries(core_${name} PRIVATE fmt::fmt)
  set_property(GLOBAL APPEND PROPERTY transect_layers core_${name})
endfunction()
