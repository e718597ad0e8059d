# What `cmake --install` puts where, and the Debian package of the same files.
include(CMakePackageConfigHelpers)

# Only libtransect is for other programs. The rest have a folder of their own, which each part finds
# from its own place, so the prefix can be moved.
set(private_dir ${CMAKE_INSTALL_LIBDIR}/transect)
file(RELATIVE_PATH from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/transect)
set_target_properties(transect transect-cli PROPERTIES INSTALL_RPATH $ORIGIN/${from_bin})
set_target_properties(transect_library PROPERTIES INSTALL_RPATH $ORIGIN/transect)
set_target_properties(transect_widgets PROPERTIES INSTALL_RPATH $ORIGIN)
get_property(plugins GLOBAL PROPERTY transect_plugins)
set_target_properties(${plugins} PROPERTIES INSTALL_RPATH $ORIGIN/..)
install(TARGETS transect transect-cli)
install(TARGETS transect_core transect_widgets DESTINATION ${private_dir})
install(TARGETS ${plugins} DESTINATION ${private_dir}/transect-plugins)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/Transect)
install(TARGETS transect_library FILE_SET HEADERS)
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
set(CPACK_DEBIAN_PACKAGE_DEPENDS "qt6-qpa-plugins, fonts-inter, fonts-dejavu-core")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libgl1-mesa-dri, shared-mime-info, hicolor-icon-theme")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "ffmpeg, bash-completion")
include(CPack)
