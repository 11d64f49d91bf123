# It runs as root, so it takes only its own two files from pb_platform, and none of its libraries.
panelbridge_program(panelbridge-helper pb_base)
panelbridge_sources(panelbridge-helper ${PROJECT_SOURCE_DIR}/lib/platform/root_helper.cpp
                    ${PROJECT_SOURCE_DIR}/lib/platform/usb_host.cpp)
install(TARGETS panelbridge-helper DESTINATION ${CMAKE_INSTALL_LIBEXECDIR}/panelbridge)
