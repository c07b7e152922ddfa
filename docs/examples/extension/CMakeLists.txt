cmake_minimum_required(VERSION 3.22)
project(hdsim_extension LANGUAGES CXX)

find_package(hdsim 0.1 REQUIRED COMPONENTS api)

add_executable(extension extension.cpp)
target_link_libraries(extension PRIVATE hdsim::api)
