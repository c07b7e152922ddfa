cmake_minimum_required(VERSION 3.22)
project(hdsim_example LANGUAGES CXX)

# With -DHDSIM_REPOSITORY=URL the library is fetched and built; otherwise an installed one is found.
if(HDSIM_REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(hdsim GIT_REPOSITORY ${HDSIM_REPOSITORY} GIT_TAG origin/HEAD)
  FetchContent_MakeAvailable(hdsim)
else()
  find_package(hdsim 0.1 REQUIRED)
endif()

add_executable(example example.cpp)
target_link_libraries(example PRIVATE hdsim::methods)
