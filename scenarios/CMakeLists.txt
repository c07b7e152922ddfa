find_package(tomlplusplus REQUIRED)
find_package(ZLIB REQUIRED)
find_package(Iconv REQUIRED)

file(GLOB studies CONFIGURE_DEPENDS studies/*)
set(embedded ${CMAKE_CURRENT_BINARY_DIR}/embedded_files.cpp)
add_custom_command(OUTPUT ${embedded} DEPENDS embed.cmake ${studies} VERBATIM
  COMMAND ${CMAKE_COMMAND} -DFOLDER=${CMAKE_CURRENT_SOURCE_DIR}/studies -DOUTPUT=${embedded}
          -P ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake)
set_source_files_properties(${embedded} PROPERTIES
  COMPILE_OPTIONS -Wno-overlength-strings SKIP_UNITY_BUILD_INCLUSION ON)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(hdsim_scenarios STATIC ${sources} ${embedded})
hdsim_configure(hdsim_scenarios)
target_link_libraries(hdsim_scenarios
  PUBLIC hdsim_methods fmt::fmt Boost::headers
  PRIVATE tomlplusplus::tomlplusplus ZLIB::ZLIB Iconv::Iconv)
