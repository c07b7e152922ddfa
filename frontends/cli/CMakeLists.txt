find_package(CLI11 REQUIRED)

# The parser is large and never hot.
file(GLOB sources CONFIGURE_DEPENDS parser/*.cpp)
add_library(hdsim_parser OBJECT ${sources})
hdsim_configure(hdsim_parser)
target_compile_options(hdsim_parser PRIVATE -O0)
target_link_libraries(hdsim_parser PRIVATE hdsim_api CLI11::CLI11)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(hdsim ${sources})
hdsim_configure(hdsim)
set_source_files_properties(processor_check.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
hdsim_link_front_end(hdsim)
target_link_libraries(hdsim PRIVATE hdsim_parser)

install(TARGETS hdsim)
install(FILES hdsim.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME hdsim)
install(FILES ${PROJECT_SOURCE_DIR}/README.md TYPE DOC)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The hdsim maintainers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gnuplot-nox | gnuplot")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libeigen3-dev, libfmt-dev, libboost-dev, libsqlite3-dev, libtomlplusplus-dev, zlib1g-dev, slurm-client")
# A package built for this processor alone would fail on others.
if(NOT HDSIM_NATIVE)
  include(CPack)
endif()
