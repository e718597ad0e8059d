find_package(QCustomPlotQt6 REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp *.h)
list(FILTER sources EXCLUDE REGEX "/widgets/surface/")
add_library(transect_widgets SHARED ${sources})
target_link_libraries(transect_widgets
  PUBLIC transect_core Qt6::Widgets
  PRIVATE Qt6::Svg Qt6::PrintSupport QCustomPlotQt6::QCustomPlotQt6)
transect_uses_qt(transect_widgets)
