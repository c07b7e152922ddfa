# One library holds all that lies between the methods and the front ends.
find_package(Iconv REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(ZLIB REQUIRED)

hdsim_embed_studies(embedded)
set(folders support/values support/system scenarios engine reports frontends/api)
list(TRANSFORM folders REPLACE ".+" "${PROJECT_SOURCE_DIR}/\\0/*.cpp")
file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folders})
add_library(hdsim_api STATIC ${sources} ${embedded})
add_library(hdsim::api ALIAS hdsim_api)
hdsim_configure(hdsim_api)
hdsim_precompile(hdsim_api)
set_target_properties(hdsim_api PROPERTIES EXPORT_NAME api POSITION_INDEPENDENT_CODE ON)
target_link_libraries(hdsim_api
  PUBLIC hdsim_methods fmt::fmt Boost::headers
  PRIVATE Iconv::Iconv OpenMP::OpenMP_CXX SQLite::SQLite3 Threads::Threads tomlplusplus::tomlplusplus ZLIB::ZLIB
    ${CMAKE_DL_LIBS})

hdsim_install_headers(frontends/api/api.h)
install(TARGETS hdsim_api EXPORT hdsimApiTargets)
install(EXPORT hdsimApiTargets NAMESPACE hdsim:: DESTINATION ${package_folder})
