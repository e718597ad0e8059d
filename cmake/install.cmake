# What `cmake --install` puts where, and the Debian package of the same files.
include(CMakePackageConfigHelpers)

# Only libtransect is for other programs. The rest have a folder of their own, which each part finds
# from its own place, so the prefix can be moved.
set(private_dir ${CMAKE_INSTALL_LIBDIR}/transect)
file(RELATIVE_PATH from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/transect)
set_target_properties(transect transect-cli PROPERTIES INSTALL_RPATH "$ORIGIN/${from_bin};$ORIGIN/${from_bin}/..")
set_target_properties(transect_library PROPERTIES INSTALL_RPATH $ORIGIN/transect)
set_target_properties(transect_widgets PROPERTIES INSTALL_RPATH $ORIGIN)
get_property(plugins GLOBAL PROPERTY transect_plugins)
set_target_properties(${plugins} PROPERTIES INSTALL_RPATH $ORIGIN/..)
set_target_properties(transect-host PROPERTIES INSTALL_RPATH $ORIGIN/..)
file(RELATIVE_PATH from_python ${python_package_dir} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(transect_python PROPERTIES INSTALL_RPATH "$ORIGIN/${from_python};$ORIGIN/${from_python}/transect")
install(TARGETS transect)

# The component "python" is all that the Python package needs, which is what a wheel holds.
install(TARGETS transect-cli COMPONENT python)
install(TARGETS transect_core transect_widgets transect-host DESTINATION ${private_dir} COMPONENT python)
install(TARGETS transect_python DESTINATION ${TRANSECT_PYTHON_DIR}/transect COMPONENT python)
install(DIRECTORY app/python/transect DESTINATION ${TRANSECT_PYTHON_DIR} COMPONENT python PATTERN __pycache__ EXCLUDE)
install(TARGETS ${plugins} DESTINATION ${private_dir}/transect-plugins)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/Transect)
install(TARGETS transect_library LIBRARY COMPONENT python NAMELINK_COMPONENT Unspecified FILE_SET HEADERS)
# What a link plugin includes, under the names that it has in the source tree.
foreach(header app/link/link_plugin.h core/base/error.h core/base/numbers.h core/geo/point.h core/link/alarm.h
               core/link/link.h core/link/vehicle_link.h core/protocol/autopilot_mission.h core/protocol/telemetry.h
               core/geo/region.h core/geo/grid.h)
  cmake_path(GET header PARENT_PATH folder)
  install(FILES ${header} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/transect/link/${folder})
endforeach()
configure_package_config_file(cmake/TransectConfig.cmake.in TransectConfig.cmake
  INSTALL_DESTINATION ${package_dir} PATH_VARS CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_INCLUDEDIR)
write_basic_package_version_file(TransectConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/TransectConfig.cmake ${PROJECT_BINARY_DIR}/TransectConfigVersion.cmake
  DESTINATION ${package_dir})

set(share ${CMAKE_INSTALL_DATADIR})
install(FILES resources/transect.desktop DESTINATION ${share}/applications)
install(FILES resources/transect.svg DESTINATION ${share}/icons/hicolor/scalable/apps)
install(FILES resources/transect-mime.xml DESTINATION ${share}/mime/packages RENAME transect.xml)
install(FILES README.md resources/copyright DESTINATION ${share}/doc/transect)
install(DIRECTORY docs DESTINATION ${share}/doc/transect PATTERN make_figures EXCLUDE)
install(DIRECTORY app/library/example/ DESTINATION ${share}/doc/transect/examples/library)
install(FILES resources/examples/rag-study.json DESTINATION ${share}/doc/transect/examples)

add_custom_command(OUTPUT transect.1.gz transect-cli.1.gz transect.bash
  COMMAND gzip -9n < ${PROJECT_SOURCE_DIR}/resources/transect.1 > transect.1.gz
  COMMAND transect-cli --manual > transect-cli.1
  COMMAND gzip -9nf transect-cli.1
  COMMAND transect-cli --completion > transect.bash
  DEPENDS transect-cli resources/transect.1)
add_custom_target(manuals ALL DEPENDS transect.1.gz transect-cli.1.gz transect.bash)
add_dependencies(programs manuals transect_library)
foreach(program transect transect-cli)
  install(FILES ${PROJECT_BINARY_DIR}/${program}.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${PROJECT_BINARY_DIR}/transect.bash DESTINATION ${share}/bash-completion/completions RENAME ${program})
endforeach()

file(WRITE ${PROJECT_BINARY_DIR}/triggers "activate-noawait ldconfig\n")
file(WRITE ${PROJECT_BINARY_DIR}/shlibs "libtransect ${PROJECT_VERSION_MAJOR} transect (>= ${PROJECT_VERSION})\n")
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME transect)
set(CPACK_PACKAGE_CONTACT "The Transect developers <transect@localhost>")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "workbench for mapping fields with robot teams")
set(CPACK_PACKAGE_DESCRIPTION "Transect maps lake depth, salinity or soil with Gaussian processes. It
simulates and compares sampling algorithms, plans surveys with a proven
accuracy, drives boats, replays their logs, and exports maps and figures.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${PROJECT_BINARY_DIR}/triggers ${PROJECT_BINARY_DIR}/shlibs)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
# These are loaded at run time, where dpkg-shlibdeps cannot see them.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "qt6-qpa-plugins, fonts-inter, fonts-dejavu-core, tzdata")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "python3-numpy, libgl1-mesa-dri, shared-mime-info, hicolor-icon-theme")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "ffmpeg, bash-completion")
include(CPack)
