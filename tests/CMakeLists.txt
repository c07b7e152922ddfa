add_library(hdsim_plain STATIC support/plain.cpp)
hdsim_configure(hdsim_plain)
target_link_libraries(hdsim_plain PUBLIC hdsim_methods)

if(HDSIM_BENCHMARKS)
  find_package(benchmark REQUIRED)
  add_executable(hdsim_benchmarks benchmarks/benchmarks.cpp benchmarks/kernels.cpp)
  hdsim_configure(hdsim_benchmarks)
  target_link_libraries(hdsim_benchmarks PRIVATE hdsim_api hdsim_plain benchmark::benchmark)
endif()

if(HDSIM_TESTS)
  find_package(Catch2 REQUIRED)
  file(GLOB sources CONFIGURE_DEPENDS methods/*.cpp scenarios/*.cpp engine/*.cpp reports/*.cpp frontends/*.cpp)
  add_executable(hdsim_tests ${sources} support/catch_main.cpp support/fixtures.cpp
    support/plain_scorer.cpp support/random_study.cpp)
  hdsim_configure(hdsim_tests)
  hdsim_precompile(hdsim_tests support/catch.h)
  add_dependencies(hdsim_tests hdsim)
  set_source_files_properties(support/catch_main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
    SKIP_PRECOMPILE_HEADERS ON)
  # The time goes in the libraries, so the tests themselves are built for a quick compile.
  target_compile_options(hdsim_tests PRIVATE -O0)
  target_compile_definitions(hdsim_tests PRIVATE
    HDSIM_SOURCE_DIR="${PROJECT_SOURCE_DIR}" HDSIM_BINARY_DIR="${PROJECT_BINARY_DIR}")
  target_link_libraries(hdsim_tests PRIVATE hdsim_api hdsim_plain
    $<IF:$<VERSION_LESS:${Catch2_VERSION},3>,Catch2::Catch2,Catch2::Catch2WithMain>)
  add_test(NAME hdsim_tests COMMAND hdsim_tests)
endif()

if(HDSIM_FUZZERS)
  # Instrumented code is slow to compile, so only what the parsers need is built.
  set(folders support/base support/values support/system methods/core methods/data methods/kernels methods/families
    scenarios/files scenarios/generators scenarios/own_code scenarios/study)
  list(TRANSFORM folders REPLACE ".+" "${PROJECT_SOURCE_DIR}/\\0/*.cpp")
  file(GLOB sources CONFIGURE_DEPENDS ${folders})
  set(others engine/cluster/slurm_commands engine/entries/own_result engine/entries/protocol
    engine/measures/error_moments engine/measures/groups engine/measures/measure_entry
    engine/measures/estimate_measures engine/measures/test_measures engine/measures/discovery_measures
    engine/measures/mishap_measures engine/measures/replicate_view engine/measures/report_names
    engine/measures/roc engine/measures/set_measures engine/measures/targets engine/registry/method_traits
    engine/plan/schedule engine/run/precision
    engine/store/outcome frontends/cli/sbatch_options reports/study/restyle)
  list(TRANSFORM others REPLACE ".+" "${PROJECT_SOURCE_DIR}/\\0.cpp")
  hdsim_embed_studies(embedded)
  add_library(hdsim_parsers STATIC ${sources} ${others} ${embedded})
  hdsim_configure(hdsim_parsers)
  find_package(tomlplusplus REQUIRED)
  find_package(ZLIB REQUIRED)
  find_package(pugixml REQUIRED)
  target_include_directories(hdsim_parsers PUBLIC ${PROJECT_SOURCE_DIR})
  target_link_libraries(hdsim_parsers
    PUBLIC Eigen3::Eigen fmt::fmt Boost::headers OpenMP::OpenMP_CXX tomlplusplus::tomlplusplus ZLIB::ZLIB
      pugixml::pugixml ${HDSIM_LIBZIP})
  file(GLOB targets CONFIGURE_DEPENDS fuzz/*.cpp)
  foreach(source IN LISTS targets)
    get_filename_component(parser ${source} NAME_WE)
    add_executable(fuzz_${parser} fuzz/${parser}.cpp)
    hdsim_configure(fuzz_${parser})
    target_link_libraries(fuzz_${parser} PRIVATE hdsim_parsers)
    # Some parsers share a file with code that needs the whole engine, which the linker must drop.
    target_link_options(fuzz_${parser} PRIVATE -fsanitize=fuzzer LINKER:--gc-sections,-z,start-stop-gc)
  endforeach()
endif()
