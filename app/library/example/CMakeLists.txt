cmake_minimum_required(VERSION 3.25)
project(TransectExample LANGUAGES CXX)

find_package(Transect 0.1 REQUIRED)

add_executable(example main.cpp)
target_link_libraries(example PRIVATE Transect::transect)

add_library(curious MODULE curious.cpp)
target_link_libraries(curious PRIVATE Transect::transect)
