# All but main.cpp is a library, for the tests.
file(GLOB_RECURSE panelctl_sources CONFIGURE_DEPENDS panelctl/*.cpp)
list(FILTER panelctl_sources EXCLUDE REGEX "/main\\.cpp$")
add_library(pb_panelctl STATIC)
panelbridge_sources(pb_panelctl ${panelctl_sources})
target_include_directories(pb_panelctl PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(pb_panelctl PUBLIC pb_control PkgConfig::stb)

add_executable(panelctl panelctl/main.cpp)
target_link_libraries(panelctl PRIVATE pb_panelctl CLI11::CLI11)
install(TARGETS panelctl)
