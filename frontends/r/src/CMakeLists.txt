# The folder hdsim holds links to the project's sources, which R CMD build replaces with copies.
cmake_minimum_required(VERSION 3.22)
project(hdsim_r LANGUAGES CXX)

# Each entry is CMake's name, then the package on Debian and Ubuntu, then that on Fedora.
set(missing "")
foreach(entry Eigen3:libeigen3-dev:eigen3-devel Boost:libboost-dev:boost-devel fmt:libfmt-dev:fmt-devel
    tomlplusplus:libtomlplusplus-dev:tomlplusplus-devel SQLite3:libsqlite3-dev:sqlite-devel
    ZLIB:zlib1g-dev:zlib-devel pugixml:libpugixml-dev:pugixml-devel OpenMP:libomp-dev:libomp-devel)
  string(REPLACE ":" ";" entry ${entry})
  list(POP_FRONT entry library debian fedora)
  find_package(${library} QUIET)
  if(NOT ${library}_FOUND)
    string(APPEND missing "  ${library}: install ${debian} on Debian or Ubuntu, or ${fedora} on Fedora\n")
  endif()
endforeach()
find_library(HDSIM_LIBZIP zip)
if(NOT HDSIM_LIBZIP)
  string(APPEND missing "  libzip: install libzip-dev on Debian or Ubuntu, or libzip-devel on Fedora\n")
endif()
if(missing)
  message(FATAL_ERROR "hdsim needs system libraries that were not found:\n${missing}")
endif()

find_program(ccache ccache)
if(ccache)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${ccache})
endif()
include(GNUInstallDirs)
set(HDSIM_API ON)
add_subdirectory(hdsim EXCLUDE_FROM_ALL)

file(GLOB sources *.cpp)
add_library(hdsim_r MODULE ${sources})
set_target_properties(hdsim_r PROPERTIES OUTPUT_NAME hdsim PREFIX "" UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0
  CXX_VISIBILITY_PRESET hidden LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/package)
target_include_directories(hdsim_r SYSTEM PRIVATE ${R_INCLUDE})
# cpp11 brings an old copy of fmt, which must not hide the system's.
target_compile_options(hdsim_r PRIVATE -O1 -Wall -Wextra "-idirafter${CPP11_INCLUDE}")
# No other package in the R process must meet this one's copies of Eigen's and fmt's functions.
target_link_options(hdsim_r PRIVATE LINKER:--exclude-libs,ALL -s)
hdsim_link_front_end(hdsim_r)
if(TARGET hdsim_methods_baseline)
  add_custom_command(TARGET hdsim_r POST_BUILD COMMAND ${CMAKE_COMMAND} -E copy_directory
    ${PROJECT_BINARY_DIR}/hdsim/hdsim-kernels ${PROJECT_BINARY_DIR}/package/hdsim-kernels)
endif()
