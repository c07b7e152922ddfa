file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(hdsim_reports STATIC ${sources})
hdsim_configure(hdsim_reports)
target_link_libraries(hdsim_reports PUBLIC hdsim_engine)
