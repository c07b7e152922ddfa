# One library holds all that lies between the methods and the front ends.
find_package(Iconv REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(ZLIB REQUIRED)
find_package(pugixml REQUIRED)
# Debian's CMake package for libzip demands its command-line tools too.
find_library(HDSIM_LIBZIP zip REQUIRED)

hdsim_embed_studies(embedded)
set(folders support/values support/system scenarios engine reports frontends/api)
list(TRANSFORM folders REPLACE ".+" "${PROJECT_SOURCE_DIR}/\\0/*.cpp")
file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folders})
add_library(hdsim_api STATIC ${sources} ${embedded})
add_library(hdsim::api ALIAS hdsim_api)
hdsim_configure(hdsim_api)
hdsim_precompile(hdsim_api)
target_compile_definitions(hdsim_api PRIVATE HDSIM_ABOVE_METHODS)
set_target_properties(hdsim_api PROPERTIES EXPORT_NAME api POSITION_INDEPENDENT_CODE ON)
target_link_libraries(hdsim_api
  PUBLIC hdsim_methods fmt::fmt Boost::headers
  PRIVATE Iconv::Iconv OpenMP::OpenMP_CXX SQLite::SQLite3 Threads::Threads tomlplusplus::tomlplusplus ZLIB::ZLIB
    pugixml::pugixml ${HDSIM_LIBZIP} ${CMAKE_DL_LIBS})

# A project that builds hdsim from source finds <hdsim/hdsim.h> here.
configure_file(hdsim.h include/hdsim/hdsim.h COPYONLY)
target_include_directories(hdsim_api INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_BINARY_DIR}/include>)
install(FILES hdsim.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/hdsim)
hdsim_install_headers(
  frontends/api/api.h frontends/api/audit.h frontends/api/describe.h frontends/api/fit.h
  frontends/api/run.h frontends/api/session.h frontends/api/solve.h frontends/api/stores.h
  frontends/api/summarise.h engine/run/workers.h
  engine/cluster/submit_report.h engine/measures/check_types.h
  engine/registry/method.h engine/registry/method_entry.h engine/registry/method_traits.h
  engine/registry/option_binder.h engine/registry/registry.h engine/registry/scorer.h
  scenarios/files/data_file_options.h scenarios/generators/generator.h
  support/values/argument_names.h support/values/options.h support/values/value.h)
install(TARGETS hdsim_api EXPORT hdsimApiTargets)
install(EXPORT hdsimApiTargets NAMESPACE hdsim:: DESTINATION ${package_folder})
