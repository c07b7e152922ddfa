find_package(SQLite3 REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(hdsim_engine STATIC ${sources})
hdsim_configure(hdsim_engine)
target_link_libraries(hdsim_engine
  PUBLIC hdsim_scenarios
  PRIVATE SQLite::SQLite3 ZLIB::ZLIB Threads::Threads OpenMP::OpenMP_CXX)
