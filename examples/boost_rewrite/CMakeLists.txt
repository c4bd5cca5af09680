cmake_minimum_required(VERSION 3.25)
project(boost_rewrite CXX)

find_package(approxgen REQUIRED)
find_package(Boost REQUIRED)

add_executable(followers main.cpp influence.cpp)
target_link_libraries(followers PRIVATE Boost::headers)
approxgen_rewrite(TARGET followers SOURCE influence.cpp FUNCTION influence VARIANT sample:rate=5)

enable_testing()
add_test(NAME followers COMMAND followers)
