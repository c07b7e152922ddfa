add_library(hdsim_plain STATIC support/plain.cpp)
hdsim_configure(hdsim_plain)
target_link_libraries(hdsim_plain PUBLIC hdsim_methods)

if(HDSIM_BENCHMARKS)
  find_package(benchmark REQUIRED)
  add_executable(hdsim_benchmarks benchmarks/benchmarks.cpp)
  hdsim_configure(hdsim_benchmarks)
  target_link_libraries(hdsim_benchmarks PRIVATE hdsim_engine hdsim_plain benchmark::benchmark)
endif()

if(HDSIM_TESTS)
  find_package(Catch2 REQUIRED)
  file(GLOB sources CONFIGURE_DEPENDS methods/*.cpp scenarios/*.cpp engine/*.cpp reports/*.cpp cli/*.cpp)
  add_executable(hdsim_tests ${sources} support/fixtures.cpp support/catch_main.cpp)
  hdsim_configure(hdsim_tests)
  add_dependencies(hdsim_tests hdsim)
  set_source_files_properties(support/catch_main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  # The time goes in the libraries, so the tests themselves are built for a quick compile.
  target_compile_options(hdsim_tests PRIVATE -O0)
  target_compile_definitions(hdsim_tests PRIVATE
    HDSIM_SOURCE_DIR="${PROJECT_SOURCE_DIR}" HDSIM_BINARY_DIR="${PROJECT_BINARY_DIR}")
  target_link_libraries(hdsim_tests PRIVATE hdsim_reports hdsim_plain
    $<IF:$<VERSION_LESS:${Catch2_VERSION},3>,Catch2::Catch2,Catch2::Catch2WithMain>)
  add_test(NAME hdsim_tests COMMAND hdsim_tests)
endif()
