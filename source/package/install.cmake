# cmake --install, find_package(perideal) and the Debian package.

include(CMakePackageConfigHelpers)
set(package_directory ${CMAKE_INSTALL_LIBDIR}/cmake/perideal)
set(data_directory ${CMAKE_INSTALL_DATADIR}/perideal)

file(RELATIVE_PATH libraries_from_program ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(perideal_program PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON INSTALL_RPATH $ORIGIN/${libraries_from_program})
install(TARGETS perideal_program)
install(TARGETS perideal perideal_core perideal_muelu EXPORT peridealTargets)
install(EXPORT peridealTargets NAMESPACE perideal:: DESTINATION ${package_directory})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/perideal TYPE INCLUDE)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/prm ${PROJECT_SOURCE_DIR}/examples DESTINATION ${data_directory}
  USE_SOURCE_PERMISSIONS PATTERN __pycache__ EXCLUDE PATTERN build EXCLUDE)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/doc DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/LICENSE TYPE DOC)

configure_package_config_file(${CMAKE_CURRENT_LIST_DIR}/peridealConfig.cmake.in package/peridealConfig.cmake
  INSTALL_DESTINATION ${package_directory})
write_basic_package_version_file(package/peridealConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES
  ${CMAKE_CURRENT_BINARY_DIR}/package/peridealConfig.cmake
  ${CMAKE_CURRENT_BINARY_DIR}/package/peridealConfigVersion.cmake
  ${CMAKE_CURRENT_LIST_DIR}/dependencies.cmake
  DESTINATION ${package_directory})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The perideal developers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY ${PROJECT_DESCRIPTION})
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "A solver for brittle fracture on a regular grid, and its library for deal.II programs.")
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
# The program's libraries are found from it. The rest is what find_package(perideal) asks for.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS
  "libdeal.ii-dev, libfftw3-dev, libhwy-dev, libtbb-dev, libmuparser-dev, libboost-program-options-dev, \
libexpat1-dev, libicu-dev, libisal-dev, liblz4-dev, liblzma-dev, zlib1g-dev, pkg-config")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "cmake, g++, openmpi-bin")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "paraview, python3-paraview, python3-matplotlib")
include(CPack)
