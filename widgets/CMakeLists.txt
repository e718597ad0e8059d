find_package(QCustomPlotQt6 REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp *.h)
list(FILTER sources EXCLUDE REGEX "/widgets/surface/")
add_library(transect_widgets SHARED ${sources})
target_link_libraries(transect_widgets
  PUBLIC transect_core Qt6::Widgets
  PRIVATE Qt6::Network Qt6::Svg Qt6::PrintSupport QCustomPlotQt6::QCustomPlotQt6)
transect_view(widgets widgets)
target_include_directories(transect_widgets PUBLIC ${PROJECT_BINARY_DIR}/views/widgets)
transect_uses_qt(transect_widgets)

# Apart from the rest, so that the command line does not load VTK. Debian's VTK-Qt glue is for Qt 5.
set(vtk_modules CommonCore CommonDataModel FiltersCore RenderingCore RenderingOpenGL2)
find_package(VTK 9.1 REQUIRED QUIET COMPONENTS ${vtk_modules})
list(TRANSFORM vtk_modules PREPEND VTK::)
file(GLOB surface_sources CONFIGURE_DEPENDS surface/*.cpp surface/*.h)
add_library(transect_surface STATIC ${surface_sources})
target_link_libraries(transect_surface PUBLIC transect_widgets PRIVATE ${vtk_modules})
set_target_properties(transect_surface PROPERTIES AUTOMOC ON)
vtk_module_autoinit(TARGETS transect_surface MODULES ${vtk_modules})

transect_compile_by_folder(transect_widgets transect_surface)
