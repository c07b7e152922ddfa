cmake_minimum_required(VERSION 3.22)
project(hdsim VERSION 0.1.0 LANGUAGES CXX
  DESCRIPTION "Simulation and benchmarking for high-dimensional inference")

option(HDSIM_PROGRAM "Build the hdsim program and its interface as well as the methods library" ${PROJECT_IS_TOP_LEVEL})
option(HDSIM_API "Build that interface, even without the program" OFF)
option(HDSIM_TESTS "Build the tests" OFF)
option(HDSIM_BENCHMARKS "Build the benchmarks" OFF)
option(HDSIM_FUZZERS "Build the libFuzzer targets (needs Clang)" OFF)
option(HDSIM_NATIVE "Use all of this processor's instructions" ON)
option(HDSIM_UNITY "Compile each subfolder as one unit" ON)
option(HDSIM_WERROR "Treat warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
  endif()
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)

include(CheckCXXCompilerFlag)
include(CheckCXXSymbolExists)
include(GNUInstallDirs)
# Eigen 5 does not count itself compatible with a request for 3.4.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "hdsim needs Eigen 3.4 or later, and found ${Eigen3_VERSION}")
endif()
find_package(Boost 1.71 REQUIRED CONFIG)
find_package(fmt REQUIRED)
find_package(OpenMP REQUIRED)
find_package(Threads REQUIRED)
if(HDSIM_NATIVE)
  check_cxx_compiler_flag(-march=native HDSIM_HAS_MARCH_NATIVE)
  set(CMAKE_REQUIRED_FLAGS -march=native)
  check_cxx_symbol_exists(__AVX512F__ cstddef HDSIM_HAS_AVX512)
  unset(CMAKE_REQUIRED_FLAGS)
endif()

function(hdsim_configure target)
  # No -ffast-math: the code must see its NaNs. Nothing reads errno after a square root.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -fno-math-errno
    -fno-semantic-interposition $<$<BOOL:${HDSIM_WERROR}>:-Werror>)
  if(HDSIM_NATIVE AND HDSIM_HAS_MARCH_NATIVE)
    target_compile_options(${target} PRIVATE -march=native)
  endif()
  # Only the methods gain from -O3, which doubles the time to compile.
  if(NOT target MATCHES "^hdsim_methods")
    target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O2>)
  endif()
  # Eigen's sums must not depend on the thread count or on the cache sizes of a cluster's nodes.
  target_compile_definitions(${target} PRIVATE EIGEN_DONT_PARALLELIZE EIGEN_NO_CPUID
    HDSIM_VERSION="${PROJECT_VERSION}")
  # GCC 12 warns wrongly about sums of strings.
  target_compile_options(${target} PRIVATE
    "$<$<CXX_COMPILER_ID:GNU>:-Wno-restrict;-Wno-stringop-overflow;-Wno-stringop-overread>")
  # And about its own AVX-512 intrinsics.
  if((HDSIM_NATIVE AND HDSIM_HAS_AVX512) OR target MATCHES "v4$")
    target_compile_options(${target} PRIVATE
      "$<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized;-Wno-uninitialized;-Wno-array-bounds>")
  endif()
  # Eigen is slow to parse, so each subfolder compiles as one unit.
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${HDSIM_UNITY} UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    get_filename_component(folder ${source} DIRECTORY)
    string(REPLACE "${PROJECT_SOURCE_DIR}/" "" group "${folder}")
    string(REPLACE "/" "_" group "${group}")
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP "${group}")
  endforeach()
endfunction()

# Parses the standard library, Eigen and these headers once for all of a target's units. A compiler
# cache cannot keep what was built that way, so a build that has one goes without.
function(hdsim_precompile target)
  if(NOT CMAKE_CXX_COMPILER_LAUNCHER)
    target_precompile_headers(${target} PRIVATE <Eigen/Cholesky> <fmt/format.h> <fmt/ranges.h> <algorithm>
      <filesystem> <fstream> <functional> <map> <memory> <mutex> <optional> <set> <span> <thread>
      <unordered_map> <variant> ${ARGN})
  endif()
endfunction()

# Links a front end. Where there are shared methods they come first, so the static ones go unused.
function(hdsim_link_front_end target)
  if(TARGET hdsim_methods_baseline)
    target_link_libraries(${target} PRIVATE hdsim_methods_baseline)
    set_target_properties(${target} PROPERTIES BUILD_WITH_INSTALL_RPATH ON
      INSTALL_RPATH "$ORIGIN/hdsim-kernels;$ORIGIN/../${CMAKE_INSTALL_LIBDIR}/hdsim-kernels")
  endif()
  target_link_libraries(${target} PRIVATE hdsim_api)
endfunction()

# Generates the source file that holds the bundled studies, and puts its path in this variable.
function(hdsim_embed_studies variable)
  set(scenarios ${PROJECT_SOURCE_DIR}/scenarios)
  file(GLOB_RECURSE studies CONFIGURE_DEPENDS ${scenarios}/studies/*)
  set(embedded ${CMAKE_CURRENT_BINARY_DIR}/embedded_files.cpp)
  add_custom_command(OUTPUT ${embedded} DEPENDS ${scenarios}/embed.cmake ${studies} VERBATIM
    COMMAND ${CMAKE_COMMAND} -DFOLDER=${scenarios}/studies -DOUTPUT=${embedded} -P ${scenarios}/embed.cmake)
  set_source_files_properties(${embedded} PROPERTIES
    COMPILE_OPTIONS -Wno-overlength-strings SKIP_UNITY_BUILD_INCLUSION ON SKIP_PRECOMPILE_HEADERS ON)
  set(${variable} ${embedded} PARENT_SCOPE)
endfunction()

# Installs these headers, which are then promised stable. tests/system/install checks that they
# include no others.
function(hdsim_install_headers)
  foreach(header IN LISTS ARGN)
    get_filename_component(folder ${header} DIRECTORY)
    install(FILES ${PROJECT_SOURCE_DIR}/${header} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/hdsim/${folder})
  endforeach()
endfunction()

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/hdsim)
add_subdirectory(methods)
if(HDSIM_PROGRAM OR HDSIM_API)
  add_subdirectory(frontends/api)
endif()
if(HDSIM_PROGRAM)
  add_subdirectory(frontends/cli)
endif()
if(HDSIM_TESTS OR HDSIM_BENCHMARKS OR HDSIM_FUZZERS)
  enable_testing()
  add_subdirectory(tests)
endif()
