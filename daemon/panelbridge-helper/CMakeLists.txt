panelbridge_program(panelbridge-helper pb_platform)
install(TARGETS panelbridge-helper DESTINATION ${CMAKE_INSTALL_LIBEXECDIR}/panelbridge)
